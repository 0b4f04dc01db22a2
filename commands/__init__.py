"""The write path: parse values, detect duplicate submissions, decide and commit."""
