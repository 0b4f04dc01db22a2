"""From a scanned ISBN to a label, an order or a journal."""

import pytest
from catalogue_servers import GAZETTE_ISSN, OPTICS_10, OPTICS_13, UNKNOWN_ISBN
from local_servers import free_port

pytestmark = pytest.mark.slow

SECTION = "/settings/look-up"


def link(page, start):
    return next(each for each in page.links if each.startswith(start))


def press(web, how, address, **typed):
    form = web.get(SECTION).form(f"{SECTION}/on", address="")
    return web.post(f"{SECTION}/{how}", form | typed | {"address": address})


@pytest.fixture
def desk(web, zebra):
    press(web, "on", f"z3950://{zebra}", name="Union")
    return web


def test_a_scan_leads_to_the_record_the_label_and_then_another_copy(desk, library):
    page = desk.get(link(desk.get(f"/look-up?q={OPTICS_13}"), "/look-up/book?record"))
    form = page.form("/look-up/book") | {"barcode": "39001"}
    assert form["call_number"] == "QC793.5 .E93 1999"
    desk.post("/look-up/book", form)
    labels = desk.post("/look-up/book", form)  # Sent twice, it is done once.
    assert library.outline().generation == 1
    label = link(labels, "/reports/spine-labels?").replace("=pdf", "=json")
    assert [row["accession"] for row in desk.client.get(label).json()["rows"]] == ["1"]

    again = desk.get(f"/look-up?q={OPTICS_10}")
    assert (
        "Found in" not in again.text
        and "Found in Union" in desk.get(link(again, "/look-up?q")).text
    )
    copy = link(again, "/look-up/book?copy_of")
    assert "39001" in desk.send(copy, barcode="39001").text
    desk.send(copy, barcode="39002")
    second = library.show("book", "2").record
    assert (second["copy_number"], second["barcode"]) == (2, "39002")


@pytest.mark.parametrize("is_on", [True, False])
def test_with_no_record_the_book_is_typed_in_and_keeps_its_isbn(web, library, zebra, is_on):
    if is_on:
        press(web, "on", f"http://{zebra}")
    page = web.get(f"/look-up?q={UNKNOWN_ISBN}")
    assert ("No other catalogue is switched on" in page.text) != is_on
    assert "Give a call number" in web.send(link(page, "/look-up/book?isbn"), title="Tables").text
    assert library.show("book", "1").record["isbn"] == UNKNOWN_ISBN


def test_an_order_starts_from_a_record_and_may_add_its_vendor(desk, clerk):
    clerk.enters("AddFund fund=F name=Physics\nAllocateFund fund=F amount=50")
    order = link(desk.get(f"/look-up?to=order&q={OPTICS_13}"), "/look-up/order")
    typed = {"vendor": "Sample Books", "_choice.vendor.0": "\tSample Books", "fund": "Physics"}
    refused = desk.send(order, price="60", **typed)
    assert refused.status == 422
    desk.post("/look-up/order", refused.form("/look-up/order") | {"price": "40"})
    assert clerk.reads("budget", "encumbered") == ["40.00"]
    assert clerk.reads("suppliers", "name") == ["Sample Books"]


def test_an_issn_starts_a_journal_and_leads_to_its_pattern(desk, clerk):
    form = desk.get(f"/look-up?q={GAZETTE_ISSN}").form("/look-up/journal")
    assert desk.post("/look-up/journal", form).response.url.path == "/do/set-pattern"
    assert clerk.reads("journals", "title") == ["Example gazette"]
    assert "In this library already" in desk.get(f"/look-up?q={GAZETTE_ISSN}").text


def test_an_issn_with_no_record_is_kept_for_subscribing(web):
    page = web.get(link(web.get(f"/look-up?q={GAZETTE_ISSN}"), "/journals/subscribe"))
    assert page.form("/journals/subscribe")["issn"] == GAZETTE_ISSN


def test_sources_are_added_tested_ordered_and_switched_off(desk, zebra):
    down = f"z3950://127.0.0.1:{free_port()}/books"
    assert "not the address of a source" in press(desk, "on", "books").text
    press(desk, "on", down, name="Shut")
    assert "refused the connection" in press(desk, "test", down).text
    assert "Union answered a search" in press(desk, "test", f"z3950://{zebra}").text
    assert "Ask Shut" in desk.get(f"/look-up?q={OPTICS_13}").text
    press(desk, "earlier", down)
    page = desk.get(f"/look-up?q={OPTICS_13}")
    assert "Shut refused the connection" in page.text and "Found in Union" in page.text
    press(desk, "off", down)
    assert "Shut" not in desk.get(f"/look-up?q={OPTICS_13}").text


def test_a_slip_or_a_stale_page_gets_a_message(desk):
    assert "is not an ISBN" in desk.get("/look-up?q=978123456").text
    assert "wrong check digit" in desk.get("/look-up?q=9781234567810").text
    assert "look it up again" in desk.get("/look-up/book?record=gone").text
    assert desk.get("/look-up?q=optics&first=9").status == 200
