"""The 80-column card decks of JURN and of the Book Control Program. See docs/decks.md."""
