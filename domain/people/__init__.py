"""Readers and staff. Who they are is sealed in the log, so that they can be forgotten."""
