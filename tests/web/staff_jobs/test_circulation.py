"""The loan desk."""

import pytest
from librarian import day
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_a_book_is_lent_renewed_and_returned_by_scanning(librarian):
    librarian.opens("Lend")
    librarian.scans("0042", "39001")
    librarian.sees(day(14), beside="Anvils")
    librarian.opens("Lend")
    librarian.fills_in({"Due, if not by the rule": day(3)})
    librarian.main.get_by_label("Scan a borrower").click()
    librarian.scans("0042", "39002")
    librarian.is_told("Bellows", f"due {day(3)}")
    librarian.opens("Renew")
    librarian.scans("39002")
    librarian.is_told("Renewed", "Bellows")
    librarian.opens("Return")
    librarian.scans("39001", "39002")
    librarian.is_told("Anvils", "Bellows")
    librarian.finds("okafor", "Okafor, Ada")
    librarian.sees("Nothing on loan")


def test_a_book_is_lent_by_name_and_title_and_kept_for_the_next_reader(librarian):
    librarian.opens("Lend")
    librarian.scans("sample")
    librarian.presses("Sample, Bo")
    librarian.scans("crucibles")
    librarian.presses("Lend Crucibles")
    librarian.is_told("Crucibles", "Sample, Bo")
    librarian.finds("crucibles", "Crucibles")
    librarian.presses("Place hold")
    librarian.picks("Person", "muller", "Müller, Zoë")
    librarian.presses("Place hold")
    librarian.opens("Return")
    librarian.scans("39003")
    librarian.is_told("hold shelf", "Müller, Zoë")


def test_a_fine_is_taken_at_the_return(librarian):
    librarian.opens("Return")
    librarian.scans("39005")
    librarian.presses("Take payment")
    expect(librarian.box("Amount")).to_have_value("1.00")  # Four days at 0.25.
    librarian.presses("Take payment")
    librarian.finds("tardy", "Tardy, Cy")
    librarian.sees("1.00")
    librarian.does_not_see("Owes")


def test_a_book_is_borrowed_from_another_library(librarian):
    librarian.opens("Lend", "From other libraries")
    librarian.picks("Reader", "muller", "Müller, Zoë")
    librarian.fills_in({"Title": "Rare Earths", "Library asked": "Sample College"})
    librarian.presses("Record the request")
    librarian.fills_in({"Due at the lender": day(30)})
    librarian.presses("It has arrived", "Lend it")
    librarian.sees(f"due from the reader {day(30)}")
    librarian.presses("The reader has returned it", "It has been sent back")
    librarian.sees("Nothing is requested or borrowed")
