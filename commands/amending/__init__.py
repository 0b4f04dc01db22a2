"""Working out what an undo or a correction must change. The projections then apply it."""
