"""The event log, the tables and the keys. Knows nothing of books."""
