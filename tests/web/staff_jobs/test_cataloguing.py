"""Adding, mending and labelling books."""

import pytest
from catalogue_servers import OPTICS_13
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_a_book_is_catalogued_from_its_isbn_and_labelled(librarian, zebra):
    librarian.opens("Add by ISBN", "Switch one on")
    librarian.fills_in({"Address": f"z3950://{zebra}", "Name": "Union"})
    librarian.presses("Add it")
    librarian.opens("Add by ISBN")
    librarian.scans(OPTICS_13)
    librarian.sees("Found in Union")
    librarian.sees_no_fault()
    librarian.presses("Order it")
    librarian.sees_no_fault()
    librarian.page.go_back()
    librarian.presses("Add this book")
    librarian.fills_in({"Barcode": "39101"})
    librarian.presses("Add it")
    assert "QC" in (label := librarian.prints("Print the spine label")) and "793.5" in label
    librarian.finds("neutron", "Neutron optics")
    librarian.sees("Example, Ada", "39101")


def test_a_second_copy_is_listed_with_the_first(librarian):
    librarian.finds("kilns", "Kilns")
    librarian.presses("Add a copy")
    librarian.fills_in({"Barcode": "39102"})
    librarian.presses("Add book")
    assert "TJ" in librarian.prints("Print label")
    librarian.finds("kilns")
    librarian.sees("2 of 2 on the shelf")


def test_a_typing_mistake_is_mended(librarian):
    librarian.finds("nozels", "Nozels")
    librarian.presses("Edit")
    librarian.fills_in({"Title": "Nozzles"})
    librarian.presses("Change book")
    expect(librarian.main.get_by_role("heading", level=1)).to_have_text("Nozzles")


def test_subjects_are_given_by_name(librarian):
    librarian.finds("magnets", "Magnets")
    librarian.presses("Edit")
    expect(librarian.box("Subjects 1")).to_have_value("Tools")
    librarian.picks("Subjects 1", "Magnetism", "New subject")
    librarian.presses("Change book", "Magnetism")
    librarian.sees("Wright, Wil", beside="Magnets")
