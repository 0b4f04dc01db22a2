"""The library's words and rules. No I/O, clock or randomness, and no import of a sibling."""
