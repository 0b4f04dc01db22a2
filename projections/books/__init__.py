"""Projections for the catalogue."""
