"""Everything that is computed from the log, and can be thrown away."""
