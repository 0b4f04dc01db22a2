"""Journals: their issues, reminders, routing, subscriptions and holdings."""
