"""Stock-taking and merging."""

import pytest

pytestmark = pytest.mark.slow


def test_a_shelf_is_checked_and_the_missing_book_is_found_out(librarian):
    librarian.opens("Stock-take")
    librarian.fills_in({"First call number": "TJ9", "Last call number": "TJ10"})
    librarian.presses("Check these shelves")
    librarian.scans("39009")
    librarian.is_told("Ingots")
    librarian.presses("See what is missing or misplaced")
    librarian.sees("Jigs")
    librarian.does_not_see("Ingots")


def test_a_reader_who_was_entered_twice_is_merged(librarian):
    librarian.opens("Records", "Merge doubles")
    librarian.presses("Compare", beside="Twice, Ed")
    librarian.presses("Keep this", "Merge them")
    librarian.opens("Records", "Merge doubles")
    librarian.sees("No two people look alike")
