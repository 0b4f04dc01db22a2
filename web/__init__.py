"""The desk in a browser and the HTTP API, over the same `Library` and renderers."""
