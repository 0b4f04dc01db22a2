"""Other ways to run the circulation part of the history, each a program of its own."""
