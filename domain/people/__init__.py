"""Readers and staff. Their details are encrypted in the log, so that they can be forgotten."""
