"""Reports on books."""
