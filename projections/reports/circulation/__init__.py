"""Reports on circulation."""
