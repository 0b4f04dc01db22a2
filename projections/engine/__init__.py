"""Applies events to tables, and keeps those tables up to date with the log."""
