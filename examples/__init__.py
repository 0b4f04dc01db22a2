"""Sample input, and the story of the demonstration library. Every record is fictional."""
