"""Projections for orders and the budget."""
