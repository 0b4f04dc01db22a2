"""Projections for journals."""
