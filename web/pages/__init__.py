"""Each module is a part of the site, and lists its `ROUTES`."""
