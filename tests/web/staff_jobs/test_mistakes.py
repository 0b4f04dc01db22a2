"""Taking back what should not have been entered."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def confirm(librarian, button="Undo"):
    librarian.fills_in({"Reason for this change": "A slip"})
    librarian.presses(button)


def test_a_scan_is_undone(librarian):
    librarian.opens("Lend")
    librarian.scans("0230", "39004")
    librarian.presses("Undo")
    librarian.finds("dynamos")
    librarian.sees("On the shelf", beside="Dynamos")


def test_an_edit_is_undone(librarian):
    librarian.finds("gaskets", "Gaskets")
    librarian.presses("Edit")
    librarian.fills_in({"Title": "Baskets"})
    librarian.presses("Change book", "Undo")
    confirm(librarian)
    expect(librarian.main.get_by_role("heading", level=1)).to_have_text("Gaskets")


def test_a_deleted_book_is_restored(librarian):
    librarian.finds("hinges", "Hinges")
    librarian.presses("More", "Delete book", "Delete book")
    librarian.finds("hinges")
    librarian.presses("look among deleted records", "Restore")
    confirm(librarian, "Restore")
    librarian.finds("hinges")
    librarian.sees("On the shelf", beside="Hinges")


def test_an_import_is_undone(librarian, tmp_path):
    (tmp_path / "wrong.csv").write_text("Title,Author\nWrong Valves,Nobody\nWrong Vices,Nobody\n")
    librarian.tries_to_import(tmp_path / "wrong.csv")
    librarian.presses("Import")
    librarian.sees("2 added")
    librarian.opens("History")
    librarian.presses("Undo all of it", beside="wrong.csv")
    confirm(librarian)
    librarian.finds("wrong")
    librarian.sees("Nothing matches")


def test_the_payment_of_a_fine_is_undone(librarian):
    librarian.finds("slow", "Slow, Di")
    librarian.presses("Return", "Take payment", "Take payment")
    librarian.does_not_see("Owes")
    librarian.presses("Undo")
    confirm(librarian)
    librarian.sees("Owes 1.50")  # Six days at 0.25.
