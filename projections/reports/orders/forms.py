"""What is sent out about orders: purchase orders, slips, catalogue record orders and claims."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from operator import itemgetter
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core.fields import Code, Day, FundRef, Money, SupplierRef
from stackroom.domain.core.filing import by_code
from stackroom.domain.core.messages import given
from stackroom.domain.core.registers import MERGED_INTO
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.claims import claim_due, expected_by
from stackroom.domain.orders.encumbrance import check_outstanding, cost_of
from stackroom.domain.orders.records import ORDERS, Order, VendorReport, follow_up
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.projections.engine.row_cache import for_each
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.orders.selection import (
    OnlyVendor,
    Reprint,
    Since,
    Vendor,
    already_sent,
    full_title,
    in_code_order,
    matching,
    requester_of,
    vendor_of,
)

OrdersToPrint = Annotated[
    tuple[Code, ...],
    Meta(description="The numbers of the orders to print. By default, those not yet issued."),
]
OrdersToClaim = Annotated[
    tuple[Code, ...],
    Meta(description="The numbers of the orders to claim. By default, those whose claims are due."),
]


class FormOptions(Options):
    orders: OrdersToPrint = ()
    vendor: OnlyVendor | None = None
    since: Since | None = None
    reprint: Reprint = False


def _to_print(
    cut: Cut, options: FormOptions, report: str, item_of: Callable[[Order], str]
) -> list[Order]:
    """The orders named, or else the open orders that no issue of this report has included.

    `item_of` gives what an issue remembers of an order, or "" for one that is never printed.
    """
    if options.orders:
        return [cut.find(ORDERS, code) for code in dict.fromkeys(options.orders)]
    is_vendor = matching(cut, SUPPLIERS, options.vendor)
    passed_over = {"", *already_sent(cut, report, reprint=options.reprint)}
    passed_over |= {_after_merges(cut, item) for item in passed_over}
    return in_code_order(
        order
        for order in ORDERS.all(cut.state)
        if order.is_open
        and order.sent >= (options.since or Day.min)
        and is_vendor(order.terms.vendor)
        and item_of(order) not in passed_over
    )


def _with_vendor(order: Order) -> str:
    """An order that moves to another vendor has to be sent again."""
    return f"{order.serial} {order.terms.vendor}" if order.outstanding or order.standing else ""


def _after_merges(cut: Cut, item: str) -> str:
    """An order need not be sent again because its vendor has been merged into another."""
    order, _, vendor = item.partition(" ")
    if vendor.isdigit() and cut.state.get(MERGED_INTO, int(vendor)) is not None:
        return f"{order} {SUPPLIERS.surviving(cut.state, int(vendor)).serial}"
    return item


def _with_lccn(order: Order) -> str:
    return str(order.serial) if order.wanted.lccn else ""


class TitleRow(Row):
    order: str
    ordered: Day
    author: str | None
    title: str
    edition: str | None
    publisher: str | None
    place: str | None
    year: int | None
    isbn: str | None
    lccn: str | None


def _title_row(order: Order) -> TitleRow:
    title = full_title(order.wanted)
    return TitleRow(
        order=order.code, ordered=order.sent, **given(order.wanted, TitleRow, title=title)
    )


class PurchaseRow(TitleRow):
    vendor: SupplierRef
    to: Vendor
    standing: bool
    cancelled: Day | None
    copies: int  # Those still to come, if any are.
    received: int
    currency: str
    price: Decimal | None
    discount: Decimal | None
    vendor_note: str | None


def _purchase_row(state: State, order: Order) -> PurchaseRow:
    terms, own = order.terms, currency(state)
    price = terms.foreign.amount if terms.foreign else Decimal(own.text(terms.price))
    return PurchaseRow(
        **given(_title_row(order), TitleRow, item=_with_vendor(order)),
        vendor=terms.vendor,
        to=vendor_of(state, terms.vendor),
        standing=order.standing,
        cancelled=order.cancelled,
        copies=order.outstanding or terms.copies,
        received=order.received,
        currency=terms.foreign.currency if terms.foreign else own.code,
        price=None if order.standing else price,
        discount=terms.discount,
        vendor_note=order.wanted.vendor_note,
    )


def purchase_orders(cut: Cut, options: FormOptions) -> Iterator[PurchaseRow]:
    """A letter to each vendor with the orders not yet issued, and reply boxes for each."""
    for order in _to_print(cut, options, "purchase-orders", _with_vendor):
        yield _purchase_row(cut.state, order)


class SlipRow(PurchaseRow):
    fund: FundRef
    estimate: Money
    requester: str | None
    cost_code: str | None
    transmittal_letter: str | None
    notes: str | None


def order_slips(cut: Cut, options: FormOptions) -> Iterator[SlipRow]:
    """Four 3 x 5 slips for each order not yet issued: vendor, on-order, claim and accession."""
    for order in _to_print(cut, options, "order-slips", _with_vendor):
        purchase, wanted = _purchase_row(cut.state, order), order.wanted
        yield SlipRow(
            **given(purchase, PurchaseRow),
            fund=order.terms.fund,
            estimate=cost_of(cut.state, order.terms, purchase.copies),
            requester=requester_of(cut.state, wanted),
            cost_code=wanted.cost_code,
            transmittal_letter=wanted.transmittal_letter,
            notes=wanted.notes,
        )


def catalogue_orders(cut: Cut, options: FormOptions) -> Iterator[TitleRow]:
    """A slip that asks for the catalogue record of each order with an LCCN, not yet issued."""
    for order in _to_print(cut, options, "catalogue-orders", _with_lccn):
        yield replace(_title_row(order), item=_with_lccn(order))


class LateOptions(Options):
    vendor: OnlyVendor | None = None


def _outstanding(cut: Cut, options: LateOptions) -> list[Order]:
    """The orders with copies still to come, by vendor and number."""
    is_vendor = matching(cut, SUPPLIERS, options.vendor)
    listed = [o for o in ORDERS.all(cut.state) if o.outstanding and is_vendor(o.terms.vendor)]
    keys = for_each(cut.state, listed, _by_vendor)
    return [order for _, order in sorted(zip(keys, listed, strict=True), key=itemgetter(0))]


def _by_vendor(state: State, order: Order) -> tuple[str, str]:
    return by_code(SUPPLIERS.get(state, order.terms.vendor)), by_code(order)


class LateRow(Row):
    order: str
    vendor: SupplierRef
    author: str | None
    title: str
    outstanding: int
    ordered: Day
    days_late: int
    report: VendorReport | None
    comment: str | None
    claims: int
    claim_due: Day


def late_orders(cut: Cut, options: LateOptions) -> Iterator[LateRow]:
    """Orders that are past the promised date, or else the time allowed; by vendor."""
    return filter(None, for_each(cut.state, _outstanding(cut, options), _late_row, cut.date))


def _late_row(state: State, order: Order, day: Day) -> LateRow | None:
    days_late = (day - expected_by(state, order)).days
    if days_late <= 0:
        return None
    news = follow_up(state, order)
    return LateRow(
        order=order.code,
        vendor=order.terms.vendor,
        author=order.wanted.author,
        title=full_title(order.wanted),
        outstanding=order.outstanding,
        ordered=order.sent,
        days_late=days_late,
        report=news.report,
        comment=news.comment,
        claims=news.claims,
        claim_due=claim_due(state, order),
    )


class ClaimOptions(LateOptions):
    orders: OrdersToClaim = ()


class ClaimRow(PurchaseRow):
    claim: int


def order_claims(cut: Cut, options: ClaimOptions) -> Iterator[ClaimRow]:
    """A letter to each vendor with the claims that are due, or for the orders named.

    `ClaimLateOrders` or `ClaimOrder` then records them as sent.
    """
    named = [cut.find(ORDERS, code) for code in dict.fromkeys(options.orders)]
    for order in named or _outstanding(cut, options):
        check_outstanding(order)
        if named or claim_due(cut.state, order) <= cut.date:
            claim = follow_up(cut.state, order).claims + 1
            yield ClaimRow(**given(_purchase_row(cut.state, order), PurchaseRow), claim=claim)


REPORTS = [
    Report(
        "purchase-orders",
        "Purchase orders",
        FormOptions,
        PurchaseRow,
        purchase_orders,
        example="--issue -o orders.pdf",
        document="purchase_orders",
    ),
    Report(
        "order-slips",
        "Order slips",
        FormOptions,
        SlipRow,
        order_slips,
        example="--orders 1,2 -o slips.pdf",
        document="order_slips",
    ),
    Report(
        "catalogue-orders",
        "Catalogue record orders",
        FormOptions,
        TitleRow,
        catalogue_orders,
        example="--issue -o records.pdf",
        document="catalogue_orders",
    ),
    Report("late-orders", "Late orders", LateOptions, LateRow, late_orders),
    Report(
        "order-claims",
        "Claims for late orders",
        ClaimOptions,
        ClaimRow,
        order_claims,
        example="-o claims.pdf",
        document="order_claims",
    ),
]
