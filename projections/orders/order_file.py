"""The order file: requests, orders and what has become of them."""

from msgspec.structs import replace

from stackroom.domain.books.stored_marc import keep_marc
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Tables
from stackroom.domain.orders.changing import OrderCancelled, OrderChanged, OrderReopened
from stackroom.domain.orders.claims import (
    LateOrdersClaimed,
    OrderClaim,
    OrderClaimed,
    VendorReported,
)
from stackroom.domain.orders.descriptions import CATALOGUE_RECORDS, OrderDescribed
from stackroom.domain.orders.invoices import InvoiceEntered
from stackroom.domain.orders.ledger import Action, Posting, PostingEvent
from stackroom.domain.orders.ordering import OrderPlaced
from stackroom.domain.orders.policy import OrderPolicySet
from stackroom.domain.orders.receiving import OrderReceived, ReceiptUndone
from stackroom.domain.orders.records import (
    AWAITED,
    DEALT_WITH,
    FOLLOW_UPS,
    OPEN_TITLES,
    ORDERS,
    POLICY,
    REQUESTS,
    SHELVED,
    STANDING_ITEMS,
    Billing,
    FollowUp,
    Order,
    Policy,
    Receipt,
    Request,
    title_keys,
)
from stackroom.domain.orders.requests import BookRequested, RequestDeclined
from stackroom.domain.orders.shelving import OrderShelved
from stackroom.domain.orders.standing import StandingItemReceived, StandingOrderPlaced
from stackroom.projections.books.book_master import enter_book
from stackroom.projections.engine.projection import Projection
from stackroom.projections.orders.budget_ledger import post

projection = Projection()


def _index(tables: Tables, order: Order) -> None:
    tables.put(DEALT_WITH, order.terms.vendor, True)
    if order.outstanding:
        tables.put(AWAITED, (order.terms.vendor, order.serial), True)
    if order.is_open:
        for key in title_keys(order.wanted):
            tables.put(OPEN_TITLES, (key, order.serial), True)


def _update(tables: Tables, old: Order, new: Order) -> None:
    tables.delete(AWAITED, (old.terms.vendor, old.serial))
    for key in title_keys(old.wanted):
        tables.delete(OPEN_TITLES, (key, old.serial))
    tables.put(ORDERS.records, new.serial, new)
    _index(tables, new)


def _open(
    tables: Tables, event: OrderPlaced | StandingOrderPlaced | StandingItemReceived, **rest: object
) -> Order:
    day = event.date
    order = Order(
        wanted=event.wanted,
        terms=event.terms,
        sent=day,
        serial=event.order,
        code=event.code,
        added=day,
    )
    order = replace(order, **rest)
    ORDERS.add(tables, order)
    _index(tables, order)
    return order


def _post(
    tables: Tables, event: PostingEvent, action: Action, order: Order, comment: str | None = None
) -> None:
    vendor = order.terms.vendor
    post(
        tables,
        Posting(
            date=event.date,
            action=action,
            entries=event.entries,
            comment=comment,
            order=order.serial,
            vendor=vendor,
        ),
    )


@projection.on(OrderPolicySet)
def policy_set(event: OrderPolicySet, tables: Tables) -> None:
    tables.put(
        POLICY, 0, Policy(require_approval=event.require_approval, claim_days=event.claim_days)
    )


@projection.on(BookRequested)
def requested(event: BookRequested, tables: Tables) -> None:
    request = Request(
        wanted=event.wanted,
        copies=event.copies,
        fund=event.fund,
        price=event.price,
        serial=event.request,
        code=event.code,
        added=event.date,
    )
    REQUESTS.add(tables, request)


@projection.on(RequestDeclined)
def declined(event: RequestDeclined, tables: Tables) -> None:
    REQUESTS.update(tables, event.request, status="declined", comment=event.comment)


@projection.on(OrderPlaced)
def placed(event: OrderPlaced, tables: Tables) -> None:
    _post(tables, event, "order", _open(tables, event, encumbrance=event.encumbrance))
    if event.request:
        REQUESTS.update(tables, event.request, status="ordered", order=event.order)


@projection.on(StandingOrderPlaced)
def standing_placed(event: StandingOrderPlaced, tables: Tables) -> None:
    _open(tables, event, standing=True)


@projection.on(StandingItemReceived)
def item_received(event: StandingItemReceived, tables: Tables) -> None:
    receipt = Receipt(charge=event.charge.serial, date=event.date, copies=event.terms.copies)
    _open(tables, event, receipts=(receipt,), standing_order=event.standing_order)
    tables.put(STANDING_ITEMS, (event.standing_order, event.order), True)


@projection.on(OrderChanged)
def changed(event: OrderChanged, tables: Tables) -> None:
    old = ORDERS.get(tables, event.order)
    sent = old.sent if event.terms.vendor == old.terms.vendor else event.date
    new = replace(
        old, wanted=event.wanted, terms=event.terms, encumbrance=event.encumbrance, sent=sent
    )
    _update(tables, old, new)
    _post(tables, event, "change", new)


@projection.on(OrderCancelled)
def cancelled(event: OrderCancelled, tables: Tables) -> None:
    _cancel(tables, event)


def _cancel(tables: Tables, event: OrderCancelled | VendorReported) -> None:
    order = ORDERS.get(tables, event.order)
    _update(tables, order, replace(order, cancelled=event.date, encumbrance=event.encumbrance))
    _post(tables, event, "cancellation", order, event.comment)


@projection.on(OrderReopened)
def reopened(event: OrderReopened, tables: Tables) -> None:
    order = ORDERS.get(tables, event.order)
    _update(tables, order, replace(order, cancelled=None, encumbrance=event.encumbrance))
    _followed_up(
        tables, event.order, event.vendor, event.date, report=None, promised=None, comment=None
    )
    _post(tables, event, "reopening", order, event.comment)


@projection.on(InvoiceEntered)
def invoiced(event: InvoiceEntered, tables: Tables) -> None:
    for line in event.charged:
        if line.charge.order:
            order = ORDERS.get(tables, line.charge.order)
            billings = (*order.billings, Billing(charge=line.charge.serial, copies=line.copies))
            _update(tables, order, replace(order, billings=billings, encumbrance=line.encumbrance))


@projection.on(OrderReceived)
def received(event: OrderReceived, tables: Tables) -> None:
    order = ORDERS.get(tables, event.order)
    receipts = (
        *order.receipts,
        Receipt(
            charge=event.charge.serial if event.charge else None,
            date=event.date,
            copies=event.copies,
        ),
    )
    _update(tables, order, replace(order, receipts=receipts, encumbrance=event.encumbrance))


@projection.on(ReceiptUndone)
def receipt_undone(event: ReceiptUndone, tables: Tables) -> None:
    order = ORDERS.get(tables, event.order)
    new = replace(
        order,
        receipts=order.receipts[:-1],
        books=order.books[: order.received - event.copies],
        encumbrance=event.encumbrance,
        cancelled=event.date if order.standing_order else order.cancelled,
    )
    _update(tables, order, new)


@projection.on(OrderDescribed)
def described(event: OrderDescribed, tables: Tables) -> None:
    tables.put(CATALOGUE_RECORDS, event.order, event.record)
    ORDERS.update(tables, event.order)  # So that the order's next step cannot be dated before this.


@projection.on(OrderShelved)
def shelved(event: OrderShelved, tables: Tables) -> None:
    order = ORDERS.get(tables, event.order)
    books = (*order.books, *(new.book for new in event.books))
    _update(tables, order, replace(order, books=books))
    for new in event.books:
        enter_book(tables, new, event.date)
        tables.put(SHELVED, (event.date, new.book), event.order)
    if event.marc:
        keep_marc(tables, event.books[0].book, event.marc)


def _followed_up(tables: Tables, order: int, vendor: int, day: Day, **news: object) -> None:
    old = tables.get(FOLLOW_UPS, order)
    known = old if old and old.vendor == vendor else FollowUp(vendor=vendor)
    tables.put(FOLLOW_UPS, order, replace(known, last=day, **news))


@projection.on(VendorReported)
def vendor_reported(event: VendorReported, tables: Tables) -> None:
    news = {"report": event.report, "promised": event.promised, "comment": event.comment}
    _followed_up(tables, event.order, event.vendor, event.date, **news)
    if event.cancel:
        _cancel(tables, event)


def _claimed(tables: Tables, claim: OrderClaim, day: Day) -> None:
    _followed_up(tables, claim.order, claim.vendor, day, claims=claim.claim)


@projection.on(OrderClaimed)
def claimed(event: OrderClaimed, tables: Tables) -> None:
    _claimed(tables, event.sent, event.date)


@projection.on(LateOrdersClaimed)
def all_claimed(event: LateOrdersClaimed, tables: Tables) -> None:
    for claim in event.claims:
        _claimed(tables, claim, event.date)
