"""Messages to suppliers: orders, and claims for late orders and missing issues."""

from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import State
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.domain.journals.reminders import RemindersSent
from stackroom.domain.orders.claims import LateOrdersClaimed, OrderClaim, OrderClaimed
from stackroom.domain.orders.records import ORDERS, Order
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.formats.writing.documents import purchase_orders
from stackroom.formats.writing.pieces import Addressee
from stackroom.history.issuing import again
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.reports.declaration import Cut
from stackroom.projections.reports.journals.reminders import LettersOptions, reminder_letters
from stackroom.projections.reports.orders.forms import ClaimOptions, ClaimRow, order_claims
from stackroom.services.mail.kinds.kind import SIGNATURE, Content, MessageKind, listing_of, living

ORDERS_REPORT = "purchase-orders"
_SAMPLE_ORDER = "Example, Ada\nSample Optics\n1 copy at USD 40.00"
_PLEASE_REPLY = "If there is any that you cannot send now, please reply and say why."


class _ToSupplier(MessageKind):
    """The part is the supplier's serial."""

    def serial(self, event: Event, part: int) -> int | None:
        return part

    def addressee(self, state: State, serial: int) -> Addressee | None:
        supplier = living(SUPPLIERS, state, serial)
        return Addressee(supplier.label, None, supplier.details.email) if supplier else None


class JournalClaimMail(_ToSupplier):
    name, title, entries = "journal-claim", "Reminder for missing issues", ("SendReminders",)
    about = "Goes to a supplier when reminders are sent. Its details are the whole reminder letter."
    body = "$details\n$address"
    sample = Content(
        "Issues not received (our ref. R1)",
        "Dear Sir or Madam,\n\nThe following issues have not reached us.\n\n"
        "Sample Letters\n  - v.5 no.2 (2024-02-01). First reminder.",
    )

    def parts(self, snapshot: Snapshot, position: int, event: Event) -> dict[int, int]:
        assert isinstance(event, RemindersSent)
        return {letter.to: letter.to for letter in event.letters}

    def content(self, snapshot: Snapshot, event: Event, serial: int) -> Content | None:
        assert isinstance(event, RemindersSent)
        letter = next((each for each in event.letters if each.to == serial), None)
        if letter is None:
            return None
        options = LettersOptions(letter=letter.letter)
        listing = listing_of(snapshot, "reminder-letters", lambda x: reminder_letters(x, options))
        return Content(letter.subject, letter.text, listing)


class OrderMail(_ToSupplier):
    name, title, entries = "order", "Purchase order", ("IssueReport",)
    about = "Goes to each vendor when the purchase orders are issued."
    body = (
        "To $name\n\nPlease supply the following, and quote each order number on your invoice. "
        f"{_PLEASE_REPLY}\n\n$details\n\n{SIGNATURE}"
    )
    sample = Content("Purchase order 1", f"Order 1 of 2024-03-01\n{_SAMPLE_ORDER}")

    def parts(self, snapshot: Snapshot, position: int, event: Event) -> dict[int, int]:
        assert isinstance(event, ReportIssued)
        listing = again(snapshot, event)[1] if event.report == ORDERS_REPORT else None
        orders = (_as_issued(snapshot, event, row) for row in (listing.rows if listing else ()))
        return {order.terms.vendor: order.terms.vendor for order in orders}

    def content(self, snapshot: Snapshot, event: Event, serial: int) -> Content | None:
        assert isinstance(event, ReportIssued)

        def still_stands(row: dict[str, Any]) -> bool:
            then = _as_issued(snapshot, event, row)
            now = _with_vendor(snapshot.tables, then.serial, serial)
            return bool(now and then.terms.vendor == serial and now.cancelled == then.cancelled)

        _, listing = again(snapshot, event)
        if not listing or not (rows := list(filter(still_stands, listing.rows))):
            return None
        subject = f"Purchase order {_numbers(rows)}"
        return Content(subject, purchase_orders.as_text(rows), replace(listing, rows=rows))

    def reason_to_hold(self, snapshot: Snapshot, position: int, event: Event) -> str | None:
        assert isinstance(event, ReportIssued)
        for (_, at), earlier in snapshot.tables.scan(ISSUED, ORDERS_REPORT):
            if at < position and set(earlier.items) & set(event.items):
                return f"some of these orders were issued before, in {earlier.reference}"
        return None


def _as_issued(snapshot: Snapshot, issued: ReportIssued, row: dict[str, Any]) -> Order:
    then = snapshot.tables.cut(snapshot.generation(issued.generation).position, issued.as_of)
    return ORDERS.get(then, then.need(ORDERS.codes, row["order"]))


def _with_vendor(state: State, order: int, vendor: int) -> Order | None:
    """The order as it is now, unless it has been undone or has moved to another vendor."""
    now = living(ORDERS, state, order)
    return now if now and now.terms.vendor == SUPPLIERS.surviving(state, vendor).serial else None


def _numbers(rows: list[dict[str, Any]]) -> str:
    return ", ".join(row["order"] for row in rows[:5]) + (" and others" if rows[5:] else "")


class OrderClaimMail(_ToSupplier):
    name, title, entries = "order-claim", "Claim for late orders", ("ClaimOrder", "ClaimLateOrders")
    about = "Goes to a vendor when an order is claimed."
    body = (
        "To $name\n\nWe have not yet received the following. This is a claim, and not a new order. "
        f"{_PLEASE_REPLY}\n\n$details\n\n{SIGNATURE}"
    )
    sample = Content("Claim for order 1", f"Order 1 of 2024-03-01, claim 1\n{_SAMPLE_ORDER}")

    def parts(self, snapshot: Snapshot, position: int, event: Event) -> dict[int, int]:
        return {claim.vendor: claim.vendor for claim in _claims(event)}

    def content(self, snapshot: Snapshot, event: Event, serial: int) -> Content | None:
        def rows(cut: Cut) -> Iterator[ClaimRow]:
            for claim in (each for each in _claims(event) if each.vendor == serial):
                order = _with_vendor(cut.state, claim.order, serial)
                if order and order.outstanding:
                    (row,) = order_claims(cut, ClaimOptions(orders=(order.code,)))
                    yield replace(row, claim=claim.claim)

        listing = listing_of(snapshot, "order-claims", rows)
        if not listing.rows:
            return None
        subject = f"Claim for order {_numbers(listing.rows)}"
        return Content(subject, purchase_orders.as_text(listing.rows), listing)


def _claims(event: Event) -> tuple[OrderClaim, ...]:
    assert isinstance(event, OrderClaimed | LateOrdersClaimed)
    return (event.sent,) if isinstance(event, OrderClaimed) else event.claims
