"""Projections that move what one record had to the record that it is merged into."""
