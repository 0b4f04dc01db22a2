"""Vendors and publishers."""
