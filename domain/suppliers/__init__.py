"""Vendors and publishers, and the countries that they and their journals come from."""
