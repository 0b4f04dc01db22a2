"""An order of several titles from one vendor and one fund."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from stackroom.web.checking import (
    NO_OBJECTIONS,
    Objections,
    Proposal,
    typed_number,
    undo_link,
)
from stackroom.web.pages.orders.order_rows import OrderLine, line_for, lines_sent, look_up
from stackroom.web.routing import get, post
from stackroom.web.site import Notice, NoticeLink
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

PATH = "/orders/new"
FEWEST_ROWS, SPARE_ROWS, MOST_ROWS = 4, 2, 100
SUGGESTIONS_SHOWN = 30
_TERMS = ("discount", "currency", "rate", "vendor_note", "overdraw")


def start(visit: Visit) -> Answer:
    request = _waiting(visit, visit.query["request"])
    if request is None:
        return _show(visit, lines_sent(visit), visit.query.text("fund"))
    return _show(visit, [line_for(request)], request["fund"])


def send(visit: Visit) -> Answer:
    """Only the last button places the order. Enter, as after a scan, fills in the rows."""
    vendor = visit.picks.code("vendor", "supplier", add=True)
    fund, lines = visit.picks.code("fund", "fund", add=True), lines_sent(visit)
    if visit.site.entered.get(visit.form_id):
        used = "this form has placed an order already; send it again only to place another"
        return _show(visit, lines, fund, Objections([used]))
    request = _waiting(visit, visit.form["suggestion"])
    if request and all(line.request != request["request"] for line in lines):
        lines.append(line_for(request))
    untitled = [line for line in lines if line.isbn and not line.title]
    failures = [failure for line in untitled if (failure := look_up(visit, line))]
    # A title that has only now been looked up must be seen before it is ordered.
    is_to_place = "place" in visit.form or "overrule" in visit.form
    if untitled or visit.picks.unsettled or not is_to_place:
        return _show(visit, lines, fund, Objections(failures))
    if lacking := _lacking(vendor, fund, lines):
        return _show(visit, lines, fund, Objections(lacking))
    outcome = _proposal(visit, vendor, fund, lines).enter(visit)
    if isinstance(outcome, Objections):
        return _show(visit, lines, fund, outcome)
    if outcome.generation:
        _keep_records(visit, lines, outcome.generation)
        undo = undo_link(visit, outcome.generation)
        done = f"Ordered {counted(len(lines), 'title')}. Now print or mail the purchase order."
        visit.notify(Notice("done", done, link=undo), *_about_address(visit, vendor))
    return visit.redirect(visit.url("/reports/purchase-orders", vendor=vendor))


def _waiting(visit: Visit, code: str) -> dict[str, Any] | None:
    shown = visit.find("request", code) if code else None
    return shown.record if shown and shown.record["status"] == "waiting" else None


def _lacking(vendor: str | None, fund: str | None, lines: list[OrderLine]) -> list[str]:
    needs = {"choose a vendor": vendor, "choose a fund": fund, "give at least one title": lines}
    lacking = [message for message, given in needs.items() if not given]
    for number, line in enumerate(lines, 1):
        if not line.title:
            lacking.append(f"row {number} needs a title")
        elif not line.price:
            lacking.append(f"{line.title} needs a price; an estimate will do")
    return lacking


def _proposal(
    visit: Visit, vendor: str | None, fund: str | None, lines: list[OrderLine]
) -> Proposal:
    proposal = Proposal()
    if allocation := visit.form.text("allocation"):
        proposal.add("AllocateFund", "Money for the fund", fund=fund, amount=allocation)
    terms = {name: text for name in _TERMS if (text := visit.form.text(name))}
    for line in lines:
        wanted = line.order_fields(visit)
        proposal.add("PlaceOrder", line.title, vendor=vendor, fund=fund, **terms, **wanted)
    return proposal


def _about_address(visit: Visit, vendor: str | None) -> list[Notice]:
    """A vendor that was added in place has only a name."""
    record = visit.library.show("supplier", str(vendor), latest=0).record
    if record["address"] or record["email"]:
        return []
    letter = visit.url("/reports/purchase-orders", vendor=vendor)
    form = NoticeLink("Add one", visit.url("/do/change-supplier", supplier=vendor, _back=letter))
    return [Notice("note", f"{record['name']} has no address or e-mail address yet", link=form)]


def _keep_records(visit: Visit, lines: list[OrderLine], generation: int) -> None:
    """Keep each record that was looked up with its order, to catalogue the book from."""
    placed = visit.library.audit(generation=generation, type="PlaceOrder").rows
    for line, entry in zip(lines, placed, strict=True):
        if found := line.found(visit):
            outcome = visit.library.enter_found(
                found, "DescribeOrder", operator=visit.operator, order=entry["data"]["order"]
            )
            visit.notify(*(Notice("note", f"{line.title}: {x.message}") for x in outcome.refused))


def _show(
    visit: Visit, lines: list[OrderLine], fund: str | None, objections: Objections = NO_OBJECTIONS
) -> Answer:
    funds = visit.report("budget").rows
    taken = {line.request for line in lines}
    waiting = visit.report("requests", status="waiting").rows
    spare = min(max(FEWEST_ROWS - len(lines), SPARE_ROWS), MOST_ROWS - len(lines))
    return visit.page(
        "orders/new",
        objections.status,
        objections=objections,
        form_id=None if visit.site.entered.get(visit.form["_id"]) else visit.form["_id"],
        lines=[*lines, *(OrderLine() for _ in range(spare))],
        fund=fund,
        funds=funds,
        chosen=next((row for row in funds if row["fund"] == fund), None),
        cost=_cost(visit, lines, funds),
        suggestions=[row for row in waiting if row["request"] not in taken][:SUGGESTIONS_SHOWN],
    )


def _cost(visit: Visit, lines: list[OrderLine], funds: list[dict[str, Any]]) -> Decimal | None:
    """What the rows come to. None if that cannot be told yet, or depends on an exchange rate."""
    discount = typed_number(visit.form.text("discount") or "0")
    if discount is None or visit.form.text("currency") or not lines:
        return None
    cent, total = Decimal(funds[0]["balance"] if funds else "0.00"), Decimal(0)
    for line in lines:
        price, copies = typed_number(line.price), typed_number(line.copies or "1")
        if price is None or copies is None or not 0 <= discount <= 100:
            return None
        total += (price * copies * (1 - discount / 100)).quantize(cent, ROUND_HALF_UP)
    return total


ROUTES = [get(PATH, start, "staff"), post(PATH, send)]
