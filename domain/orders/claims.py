"""Following an order up: the vendor's reports, and claims for what is late."""

from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Code, Day, FundRef, OrderRef, SupplierRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.state import State, Value
from stackroom.domain.orders.encumbrance import (
    check_outstanding,
    encumbering,
    encumbrance_of,
    find_outstanding,
    prepayment_warning,
)
from stackroom.domain.orders.fields import Comment, OrderNumber
from stackroom.domain.orders.ledger import PostingEvent, Share, check_year_open
from stackroom.domain.orders.records import (
    AWAITED,
    FOLLOW_UPS,
    ORDERS,
    Order,
    VendorReport,
    follow_up,
    policy,
)
from stackroom.domain.suppliers.records import SUPPLIERS

ENDS_THE_ORDER = ("sold", "cancelled")


Answer = Annotated[VendorReport, Meta(description="What the vendor says about the order.")]
Promised = Annotated[
    Day,
    Meta(description="The date by which the vendor promises delivery. No claim is due until then."),
]
Cancel = Annotated[bool, Meta(description="Also cancel the copies that are still to come.")]
OnlyVendor = Annotated[
    Code, Meta(description="The code of the one vendor to claim from. By default, all vendors.")
]


def expected_by(state: State, order: Order) -> Day:
    """The last day on which the order is not yet late."""
    return follow_up(state, order).promised or add_days(order.sent, policy(state).claim_days)


def claim_due(state: State, order: Order) -> Day:
    """The day of the next claim. A claim, or a report with no promised date, restarts the wait."""
    news = follow_up(state, order)
    if news.promised and news.last and news.promised >= news.last:
        return add_days(news.promised, 1)
    return add_days(news.last or order.sent, policy(state).claim_days + 1)


def _awaited_then(state: State, code: str, day: Day) -> Order:
    """The order as it stood on the day; its copies may have come since."""
    order = ORDERS.get(state.as_of(day), ORDERS.find(state, code, day).serial)
    check_outstanding(order)
    last = state.changed(FOLLOW_UPS, order.serial)
    not_before(day, last, f"{ORDERS.describe(order)} was last claimed or reported on")
    return order


class VendorReported(PostingEvent):
    name = "RecordVendorReport"
    order: OrderRef
    vendor: SupplierRef
    fund: FundRef
    report: VendorReport
    promised: Day | None = None
    cancel: bool = False
    comment: str | None = None
    encumbrance: tuple[Share, ...] = ()  # If it cancels, for copies that await their invoice.

    def sentence(self, names: Names) -> str:
        outcome = f", promised for {self.promised}" if self.promised else ""
        return (
            f"Noted that {names(self.vendor)} reports {names(self.order)} as "
            f"{self.report.replace('-', ' ')}{', and ended it' if self.cancel else outcome}."
        )


class RecordVendorReport(Command):
    """Record what a vendor says of an order. A report of sold or cancelled also cancels it."""

    example = "--order 1 --report not-yet-published --promised 2024-09-01"
    order: OrderNumber
    report: Answer
    promised: Promised | None = None
    cancel: Cancel = False
    comment: Comment | None = None

    def decide(self, state: State) -> Decision:
        order = _awaited_then(state, self.order, self.date)
        cancel = self.cancel or self.report in ENDS_THE_ORDER
        if self.promised and (cancel or self.promised < self.date):
            why = "the order is being cancelled" if cancel else "it is before the report's own date"
            raise Refusal("invalid", f"promised cannot be {self.promised}: {why}", "promised")
        if cancel:
            order = find_outstanding(state, self.order, self.date)
            check_year_open(state, self.date)
        kept = encumbrance_of(state, replace(order, cancelled=self.date)) if cancel else ()
        event = VendorReported(
            order=order.serial,
            vendor=order.terms.vendor,
            fund=order.terms.fund,
            report=self.report,
            promised=self.promised,
            cancel=cancel,
            comment=self.comment,
            encumbrance=kept,
            entries=encumbering(order.encumbrance, kept) if cancel else (),
            date=self.date,
        )
        return warned(event, prepayment_warning(order) if cancel else None)


class OrderClaim(Value):
    order: OrderRef
    vendor: SupplierRef
    claim: int  # The first is 1.


def _next_claim(state: State, order: Order) -> OrderClaim:
    return OrderClaim(
        order=order.serial, vendor=order.terms.vendor, claim=follow_up(state, order).claims + 1
    )


class OrderClaimed(Event):
    name = "ClaimOrder"
    sends = "letter"
    sent: OrderClaim

    def sentence(self, names: Names) -> str:
        sent = self.sent
        return f"Recorded claim {sent.claim} for {names(sent.order)} to {names(sent.vendor)}."


class ClaimOrder(Command):
    """Record a claim for one order, whether or not it is due."""

    example = "--order 1"
    order: OrderNumber

    def decide(self, state: State) -> OrderClaimed:
        order = _awaited_then(state, self.order, self.date)
        return OrderClaimed(sent=_next_claim(state, order), date=self.date)


class LateOrdersClaimed(Event):
    name = "ClaimLateOrders"
    gathers = True
    sends = "letter"
    claims: tuple[OrderClaim, ...]

    def sentence(self, names: Names) -> str:
        return f"Claimed {', '.join(names(claim.order) for claim in self.claims)}."


class ClaimLateOrders(Command):
    """Record as sent every claim that is due; print them first with `report order-claims`."""

    example = "--vendor V1"
    vendor: OnlyVendor | None = None

    def decide(self, state: State) -> LateOrdersClaimed:
        only = SUPPLIERS.find(state, self.vendor, self.date, "vendor") if self.vendor else None
        then = state.as_of(self.date)
        awaited = state.scan(AWAITED, only.serial) if only else state.scan(AWAITED)
        orders = (then.get(ORDERS.records, serial) for (_, serial), _ in awaited)
        claims = tuple(
            _next_claim(state, order)
            for order in orders
            if order and order.outstanding and self._is_due(state, order)
        )
        if not claims:
            message = (
                f"no claim is due on {self.date}; "
                f"to send one early, use {wording.command('ClaimOrder')}"
            )
            raise Refusal("invalid", message)
        return LateOrdersClaimed(claims=claims, date=self.date)

    def _is_due(self, state: State, order: Order) -> bool:
        followed_up_since = (state.changed(FOLLOW_UPS, order.serial) or Day.min) > self.date
        return not followed_up_since and claim_due(state.as_of(self.date), order) <= self.date
