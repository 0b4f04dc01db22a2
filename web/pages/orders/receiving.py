"""A delivery and its invoice, checked against the vendor's orders."""

from collections import Counter
from decimal import Decimal
from typing import Any

from stackroom.domain.core.errors import quoted
from stackroom.domain.core.filing import natural, words
from stackroom.web.access import Problem
from stackroom.web.checking import (
    NO_OBJECTIONS,
    Objections,
    Proposal,
    typed_number,
    undo_link,
)
from stackroom.web.pages.orders.awaited import AwaitedLine, lines_of, open_orders
from stackroom.web.routing import get, post
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

PATH = "/orders/receive"
MOST_ORDERS = 150  # A form has only so many fields.
LARGE_DIFFERENCE = Decimal("0.2")
_INVOICE = ("invoice", "total", "tax", "postage", "discount", "currency", "rate")


def start(visit: Visit) -> Answer:
    order = visit.find("order", visit.query["order"]) if visit.query["order"] else None
    if vendor := order.record["vendor"] if order else visit.query.text("vendor"):
        return _show(visit, _vendor(visit, vendor))
    counts = Counter(row["vendor"] for row in open_orders(visit))
    suppliers = visit.report("suppliers").rows
    vendors = [(row, counts[row["supplier"]]) for row in suppliers if row["supplier"] in counts]
    return visit.page("orders/vendors", vendors=vendors)


def receive(visit: Visit) -> Answer:
    vendor = _vendor(visit, visit.form["vendor"])
    following = visit.url("/orders/shelve", vendor=vendor["supplier"])
    if visit.site.entered.get(visit.form_id):
        visit.notify(Notice("note", "that form was entered already, so nothing more was done"))
        return visit.redirect(following)
    keys = set(visit.form.all("line"))
    orders = {key.partition(".")[2] for key in keys}
    rows = [row for row in _in_order(visit, vendor) if row["order"] in orders]
    ticked = [line for line in lines_of(visit, vendor["supplier"], rows) if line.key in keys]
    if len(ticked) < len(keys):
        stale = "some of these orders have changed meanwhile; check the list, and send it again"
        return _show(visit, vendor, Objections([stale]))
    if mistakes := _mistakes(visit, ticked):
        return _show(visit, vendor, Objections(mistakes))
    proposal = _proposal(visit, vendor["supplier"], ticked)
    outcome = proposal.enter(visit)
    if isinstance(outcome, Objections):
        return _show(visit, vendor, outcome)
    if outcome.generation:
        undo = undo_link(visit, outcome.generation)
        visit.notify(Notice("done", _summary(visit, proposal), link=undo))
    return visit.redirect(following)


def _vendor(visit: Visit, code: str) -> dict[str, Any]:
    if shown := visit.find("supplier", code):
        return shown.record
    raise Problem(404, f"there is no vendor {quoted(code)}; choose one under Orders")


def _in_order(visit: Visit, vendor: dict[str, Any]) -> list[dict[str, Any]]:
    return sorted(open_orders(visit, vendor["supplier"]), key=lambda row: natural(row["order"]))


def _copies(visit: Visit, line: AwaitedLine) -> int:
    """Zero if what was typed is not a number of copies that the line has."""
    copies = typed_number(visit.form[f"copies.{line.key}"])
    return int(copies) if copies and copies % 1 == 0 and 0 < copies <= line.copies else 0


def _mistakes(visit: Visit, ticked: list[AwaitedLine]) -> list[str]:
    form = visit.form
    if not ticked:
        return ["tick the titles that came, or that are on the invoice"]
    mistakes = [
        f"{line.title}: give a number of copies from 1 to {line.copies}"
        for line in ticked
        if not _copies(visit, line)
    ]
    if "no_invoice" in form:
        if any(form.text(name) for name in _INVOICE):
            mistakes.append("an invoice has been typed in; enter it, or empty its boxes")
        return mistakes + [f"{line.title} has come already" for line in ticked if line.has_come]
    if not (form.text("invoice") and form.text("total")):
        mistakes.append("give the invoice's number and its total, or receive without an invoice")
    charged = [line for line in ticked if line.to_pay_for(_copies(visit, line))]
    if not charged and not mistakes:
        mistakes.append("these copies were invoiced in advance; receive them without an invoice")
    return mistakes + [
        f"{line.title}: give its amount as a number like 12.50"
        for line in charged
        if (amount := typed_number(form[f"amount.{line.key}"])) is None or amount < 0
    ]


def _proposal(visit: Visit, vendor: str, ticked: list[AwaitedLine]) -> Proposal:
    form, proposal, charged = visit.form, Proposal(), []
    day, has_invoice = form.text("date"), "no_invoice" not in form
    for line in ticked:
        copies = _copies(visit, line)
        if not line.has_come and not (has_invoice and form["in_advance"]):
            proposal.add("ReceiveOrder", line.title, order=line.order, copies=copies, date=day)
        if has_invoice and (paid_for := line.to_pay_for(copies)):
            amount = form[f"amount.{line.key}"].strip()
            charged.append({"order": line.order, "copies": paid_for, "amount": amount})
            proposal.doubts += filter(None, [_difference(visit, line, copies, Decimal(amount))])
    if has_invoice:
        stated = {name: text for name in _INVOICE if (text := form.text(name))}
        proposal.add("EnterInvoice", vendor=vendor, lines=charged, date=day, **stated)
    return proposal


def _difference(visit: Visit, line: AwaitedLine, copies: int, amount: Decimal) -> str | None:
    ordered = line.price_of(copies)
    is_comparable = (visit.form.text("currency") or line.currency).upper() == line.currency
    if not is_comparable or abs(amount - ordered) <= ordered * LARGE_DIFFERENCE:
        return None
    how_many = counted(line.to_pay_for(copies), "copy", "copies")
    return f"{line.title} is charged at {amount}, but the order's price for {how_many} is {ordered}"


def _summary(visit: Visit, proposal: Proposal) -> str:
    copies = sum(each["copies"] for each in proposal.commands if each["type"] == "ReceiveOrder")
    received = f"Received {counted(copies, 'copy', 'copies')}"
    if "no_invoice" in visit.form:
        return f"{received}, with no invoice."
    invoice = f"invoice {visit.form.text('invoice')} for {visit.form.text('total')}"
    return f"{received}, and entered {invoice}." if copies else f"Entered {invoice}."


def _show(visit: Visit, vendor: dict[str, Any], objections: Objections = NO_OBJECTIONS) -> Answer:
    sent, rows = visit.picks.sent, _in_order(visit, vendor)
    wanted = set(words(sent["q"]))
    rows = [x for x in rows if wanted <= {*words(f"{x['order']} {x['title']} {x['author'] or ''}")}]
    rows.sort(key=lambda row: row["order"] != sent["order"])
    lines = lines_of(visit, vendor["supplier"], rows[:MOST_ORDERS])
    asked_for = [line.key for line in lines if line.order == sent["order"]]
    # An order with copies of both kinds is opened either to receive or to enter an invoice.
    preselected = asked_for[:1] if "vendor" in visit.query else asked_for[-1:]
    return visit.page(
        "orders/receive",
        objections.status,
        objections=objections,
        vendor=vendor,
        lines=lines,
        ticked=visit.form.all("line") if visit.form.pairs else preselected,
        left_out=max(0, len(rows) - MOST_ORDERS),
    )


ROUTES = [get(PATH, start, "staff"), post(PATH, receive)]
