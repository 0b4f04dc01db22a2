"""From an order to its payment."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def order(librarian, vendor, fund, prices):
    librarian.opens("Settings", "Funds")
    librarian.fills_in({"Name": fund, "Money for this year": "500"})
    librarian.presses("Add the fund")
    librarian.opens("Orders", "Place an order")
    librarian.picks("Vendor", vendor, "New supplier")
    librarian.picks("Fund", fund[:4], fund)
    for row, (title, price) in enumerate(prices.items(), 1):
        librarian.fills_in({f"Title {row}": title, f"Price each {row}": price})
    librarian.presses("Place the order")
    librarian.sees(*prices)


def tick_what_came(librarian, vendor, titles):
    librarian.opens("Orders", "Delivery or invoice", vendor)
    for title in titles:
        librarian.main.get_by_role("checkbox", name=title).check()


def test_three_books_are_ordered_received_on_one_invoice_and_paid_for(librarian):
    prices = {"Prisms": "20", "Quartz": "30", "Rivets": "55.50"}
    order(librarian, "Harbour Books", "Physics", prices)
    tick_what_came(librarian, "Harbour Books", prices)
    librarian.fills_in({"Invoice number": "A-17", "Postage": "4", "Total on the invoice": "190.50"})
    librarian.presses("Receive and enter the invoice")
    librarian.sees("makes 109.50, but the total is 190.50")
    librarian.fills_in({"Total on the invoice": "109.50"})
    librarian.presses("Receive and enter the invoice")

    librarian.fills_in({"Call number of Prisms": "QC385", "Barcode of Prisms": "39201"})
    librarian.sees_no_fault()
    librarian.presses("Shelve Prisms")
    assert "385" in librarian.prints("Spine labels")
    librarian.presses("Prepare voucher", "Approve")
    librarian.main.get_by_placeholder("Cheque").fill("7001")
    librarian.presses("Pay", beside="Harbour Books")
    librarian.sees("109.50", beside="7001")
    librarian.opens("Today")
    librarian.sees("390.50", beside="Physics")


def test_a_receipt_is_undone(librarian):
    order(librarian, "Dock Books", "Chemistry", {"Solvents": "12"})
    tick_what_came(librarian, "Dock Books", ["Solvents"])
    librarian.presses("Receive without an invoice", "Undo the receipt of Solvents")
    librarian.opens("Orders")
    expect(librarian.main.get_by_role("group", name="On order")).to_contain_text("Solvents")
