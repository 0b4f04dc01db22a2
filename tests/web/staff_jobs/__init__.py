"""Each job of a librarian, done in a browser, in one library that began as an empty folder."""
