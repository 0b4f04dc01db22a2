"""After a delivery: shelving each book, printing its labels, and preparing the voucher."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from stackroom.web.checking import undo_link
from stackroom.web.routing import get, post
from stackroom.web.site import Notice, NoticeLink
from stackroom.web.visit import Answer, Visit

PATH = "/orders/shelve"
MOST_SHOWN = 50


@dataclass(frozen=True)
class Arrival:
    order: dict[str, Any]
    copies: int  # Received, and not yet shelved.
    held: dict[str, Any] | None  # A book in the catalogue that has the same ISBN.


def show(visit: Visit, refusal: str | None = None) -> Answer:
    vendor, first = visit.picks.sent.text("vendor"), visit.picks.sent["order"]
    rows = visit.report("on-order", vendor=vendor).rows
    rows = [row for row in rows if row["status"] in ("in-process", "part-received")]
    rows.sort(key=lambda row: row["order"] != first)
    arrivals = [_arrival(visit, row["order"]) for row in rows[:MOST_SHOWN]]
    charges = visit.report("invoices", vendor=vendor).rows if vendor else []
    owed = [Decimal(row["total"]) for row in charges if row["voucher"] is None]
    return visit.page(
        "orders/shelve",
        422 if refusal else 200,
        refusal=refusal,
        vendor=visit.find("supplier", vendor) if vendor else None,
        arrivals=[each for each in arrivals if each.copies],
        left_out=max(0, len(rows) - MOST_SHOWN),
        shelved=visit.report("shelved", since=visit.outline.as_of).rows,
        owed=sum(owed) if owed else None,
    )


def _arrival(visit: Visit, code: str) -> Arrival:
    order = visit.library.show("order", code, latest=0, **visit.cut).record
    copies = sum(each["copies"] for each in order["receipts"]) - len(order["books"])
    is_new = order["isbn"] and not order["books"]
    held = visit.library.search(isbn=order["isbn"]).rows if is_new else []
    return Arrival(order, copies, held[0] if held else None)


def shelve(visit: Visit) -> Answer:
    """With a barcode this shelves one copy, and without one all that have come."""
    form = visit.form
    outcome = visit.do(
        "ShelveOrder",
        order=form["order"],
        call_number=form.text("call_number"),
        copy_of=form.text("copy_of"),
        barcodes=[barcode] if (barcode := form.text("barcode")) else [],
    )
    if outcome.refused:
        return show(visit, outcome.refused[0].message)
    if outcome.generation:
        undo = undo_link(visit, outcome.generation)
        visit.notify(*(Notice("done", each.message, link=undo) for each in outcome.listing))
    visit.notify(*(Notice("note", each.message) for each in outcome.warnings))
    return visit.redirect(visit.url(PATH, vendor=form["vendor"], order=form["order"]))


def undo_receipt(visit: Visit) -> Answer:
    code = visit.form["order"]
    outcome = visit.do("UndoReceipt", order=code)
    visit.notify_outcome(outcome)
    rows = visit.report("on-order").rows if outcome.generation else []
    if any(row["order"] == code and row["uninvoiced"] < row["outstanding"] for row in rows):
        stays = "its invoice stays, as paid in advance. If that was a mistake too, undo it"
        history = NoticeLink("The order's history", visit.record_url("order", code))
        visit.notify(Notice("note", stays, link=history))
    return visit.redirect(visit.url(PATH, vendor=visit.form["vendor"]))


ROUTES = [get(PATH, show, "staff"), post(PATH, shelve), post(f"{PATH}/undo", undo_receipt)]
