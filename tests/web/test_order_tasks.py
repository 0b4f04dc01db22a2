"""Ordering several titles, receiving them against an invoice, and shelving them."""

import re

import pytest
from catalogue_servers import OPTICS_13

pytestmark = pytest.mark.slow

NEW, RECEIVE, SHELVE = "/orders/new", "/orders/receive", "/orders/shelve"


@pytest.fixture(autouse=True)
def vendor_and_fund(clerk):
    clerk.enters("""
        AddSupplier supplier=V name='Quay Books' kind=vendor
        AddFund fund=A name=Art
        AllocateFund fund=A amount=200
    """)


@pytest.fixture
def ordered(clerk):
    clerk.enters("""
        PlaceOrder title=Ferns vendor=V fund=A price=20
        PlaceOrder title=Mosses vendor=V fund=A price=10 copies=3 discount=10
    """)


def order(web, page=None, **typed):
    usual = {"vendor": "Quay Books", "fund": "Art"}
    return web.post(NEW, (page.form(NEW) if page else web.get(NEW).form(NEW) | usual) | typed)


def receive(web, *lines, page=None, **typed):
    form = (page or web.get(f"{RECEIVE}?vendor=V")).form(RECEIVE)
    return web.post(RECEIVE, form | {"line": list(lines)} | typed)


def consent(page):
    return re.search('name="overrule" value="(.*?)"', page.html)[1]


def test_typed_and_suggested_titles_are_one_order(web, clerk):
    clerk.enters("AddPerson person=P name=Reader\nRequestBook title=Knots requester=P price=7")
    page = order(web, title=["Ferns"], copies=["2"], price=["20"], suggestion="1")
    assert "come to 47.00 USD , and Art has 200.00 left" in page.text
    assert clerk.reads("orders", "title") == []
    done = order(web, page, place="")
    assert done.response.url.path == "/reports/purchase-orders"
    assert "Quay Books has no address" in done.text
    assert "placed an order already" in order(web, page, place="").text
    assert clerk.reads("orders", "title encumbered") == [("Ferns", "40.00"), ("Knots", "7.00")]
    assert clerk.reads("requests", "title") == []


def test_a_vendor_and_a_fund_are_added_in_place(web, clerk):
    new = {"vendor": "Pier", "_picked.vendor": " Pier", "fund": "Maps", "_picked.fund": " Maps"}
    page = order(web, **new, title=["Atlas"], price=["30"], place="")
    assert (page.status, "Atlas:" in page.text) == (422, True)
    assert clerk.reads("budget", "name") == ["Art"]
    order(web, page, allocation="100", place="")
    assert ("Maps", "70.00") in clerk.reads("budget", "name balance")


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"title": ["Ferns", "Oaks"], "price": ["5", "5,o"]}, "Oaks: “Price” must be a number"),
        ({"title": ["Ferns"]}, "Ferns needs a price"),
        ({"isbn": [OPTICS_13]}, "switch on a source"),
        ({}, "at least one title"),
    ],
)
def test_a_faulty_row_is_named_and_nothing_is_ordered(web, clerk, typed, words):
    assert words in order(web, **typed, place="").text
    assert clerk.reads("orders", "title") == []


def test_a_title_that_is_on_order_is_questioned_first(web, clerk, ordered):
    page = order(web, title=["Ferns"], price=["20"], place="")
    assert len(clerk.reads("orders", "title")) == 2
    order(web, page, overrule=consent(page))
    assert len(clerk.reads("orders", "title")) == 3


def test_a_scanned_isbn_is_looked_up_and_its_record_is_used_at_shelving(web, library, zebra):
    switch = web.get("/settings/look-up").form("/settings/look-up/on", address="")
    web.post("/settings/look-up/on", switch | {"address": f"z3950://{zebra}", "name": "Union"})
    page = order(web, isbn=[OPTICS_13], price=["9"], place="")
    assert "record from Union" in page.text
    order(web, page, place="")
    web.post(SHELVE, receive(web, "due.1", no_invoice="").form(SHELVE))
    assert library.show("book", "1").record["call_number"] == "QC793.5 .E93 1999"


def test_an_invoice_starts_from_the_prices_and_ends_at_labels_and_voucher(web, clerk, ordered):
    form = web.get(f"{RECEIVE}?order=2").form(RECEIVE)
    assert (form["line"], form["amount.due.1"], form["amount.due.2"]) == ("due.2", "20.00", "27.00")
    page = receive(web, "due.1", "due.2", invoice="I-1", tax="4.70", postage="3", total="54.70")
    assert "Received 4 copies" in page.text
    page = web.post(SHELVE, page.form(SHELVE, order="2") | {"call_number": "QK5", "barcode": "B1"})
    assert "Mosses 2 copies" in page.text
    labels = next(link for link in page.links if "spine-labels" in link)
    assert "QK5" in web.get(labels.replace("pdf", "csv")).text
    web.post("/do/prepare-voucher", page.form("/do/prepare-voucher"))
    assert clerk.reads("vouchers", "total") == ["54.70"]


def test_a_wrong_total_and_a_far_price_are_shown_before_anything_is_saved(web, clerk, ordered):
    page = receive(web, "due.1", invoice="I-1", total="50", **{"amount.due.1": "55.50"})
    assert "difference of 5.50" in page.text
    assert "charged at 55.50, but the order's price for 1 copy is 20.00" in page.text
    page = receive(web, "due.1", page=page, total="55.50")
    other = {"total": "56", "amount.due.1": "56", "overrule": consent(page)}
    assert receive(web, "due.1", page=page, **other).status == 422
    assert clerk.reads("orders", "status") == ["on-order", "on-order"]
    for _ in range(2):
        receive(web, "due.1", page=page, overrule=consent(page))
    assert clerk.reads("invoices", "order total") == [("1", "55.50")]


def test_part_comes_with_no_invoice_and_is_invoiced_with_the_rest(web, clerk, ordered):
    receive(web, "due.2", no_invoice="", **{"copies.due.2": "1"})
    receive(web, "came.2", "due.2", invoice="I-2", total="27")
    assert clerk.reads("invoices", "total") == ["9.00", "18.00"]
    assert clerk.reads("orders", "outstanding uninvoiced") == [(1, 1), (0, 0)]


def test_an_invoice_comes_first_and_a_receipt_is_undone(web, clerk, ordered):
    receive(web, "due.1", invoice="I-3", total="20", in_advance="yes")
    assert "invoiced in advance;" in receive(web, "due.1", invoice="I-4", total="20").text
    page = receive(web, "due.1", no_invoice="")
    assert "invoice stays" in web.post(f"{SHELVE}/undo", page.form(SHELVE)).text
    assert clerk.reads("orders", "status") == ["on-order", "on-order"]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"copies.due.1": "2"}, "from 1 to 1"),
        ({"amount.due.1": "NaN"}, "a number like 12.50"),
        ({"no_invoice": ""}, "invoice has been typed in"),
        ({"line": "due.9"}, "changed meanwhile"),
    ],
)
def test_a_faulty_delivery_is_not_received(web, clerk, ordered, typed, words):
    assert words in receive(web, "due.1", invoice="I-1", total="20", **typed).text
    assert clerk.reads("orders", "status") == ["on-order", "on-order"]


def test_a_foreign_order_is_invoiced_in_its_own_currency(web, clerk):
    clerk.enters(
        "PlaceOrder title=Koi vendor=V fund=A price=1005 discount=10 currency=JPY rate=0.01"
    )
    assert web.get(f"{RECEIVE}?vendor=V").form(RECEIVE)["amount.due.1"] == "905"
    receive(web, "due.1", invoice="J-1", total="905")
    assert clerk.reads("invoices", "total") == ["9.05"]


def test_orders_are_found_by_the_name_of_their_vendor(web, ordered):
    assert "Ferns 1 Quay Books" in web.get("/orders?q=quay").text


def test_shelving_offers_the_book_that_has_an_orders_isbn(web, clerk):
    clerk.enters(f"""
        AddBook accession=7 title='Optics, first copy' isbn={OPTICS_13} call_number=QC355
        PlaceOrder title=Optics isbn={OPTICS_13} vendor=V fund=A price=20
        ReceiveOrder order=1 invoice=1 cost=20
    """)
    page = web.get(SHELVE).html
    assert 'name="copy_of" value="7"' in page and "Another copy of Optics, first copy" in page
    clerk.enters("DeleteBook accession=7")
    assert "Another copy" not in web.get(SHELVE).html
