"""Projections for the loan desk."""
