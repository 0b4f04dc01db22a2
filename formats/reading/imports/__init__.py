"""Turning other systems' records into the commands that add them or bring them up to date."""
