"""After a delivery: shelving each book, printing its labels, and preparing the voucher."""

from decimal import Decimal

from stackroom.projections.reports.orders.at_the_desk import TO_SHELVE
from stackroom.web.checking import undo_link
from stackroom.web.routing import get, post
from stackroom.web.site import Notice, NoticeLink
from stackroom.web.visit import Answer, Visit

PATH = "/orders/shelve"
MOST_SHOWN = 50


def show(visit: Visit, refusal: str | None = None) -> Answer:
    vendor, first = visit.picks.sent.text("vendor"), visit.picks.sent["order"]
    rows = visit.report(TO_SHELVE, vendor=vendor).rows
    rows.sort(key=lambda row: row["order"] != first)
    charges = visit.report("invoices", vendor=vendor).rows if vendor else []
    owed = [Decimal(row["total"]) for row in charges if row["voucher"] is None]
    return visit.page(
        "orders/shelve",
        422 if refusal else 200,
        refusal=refusal,
        vendor=visit.find("supplier", vendor) if vendor else None,
        arrivals=rows[:MOST_SHOWN],
        left_out=max(0, len(rows) - MOST_SHOWN),
        shelved=visit.report("shelved", since=visit.outline.as_of).rows,
        owed=sum(owed) if owed else None,
    )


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
