"""Giving records back, in the forms that other systems take and that import again."""
