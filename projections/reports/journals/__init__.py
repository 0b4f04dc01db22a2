"""Reports on journals."""
