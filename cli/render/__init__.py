"""A listing in each output format."""
