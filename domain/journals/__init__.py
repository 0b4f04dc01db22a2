"""Journals: their issues, reminders and routing."""
