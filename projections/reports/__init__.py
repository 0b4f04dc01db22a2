"""Reports: pure functions from the tables at a cut to rows."""
