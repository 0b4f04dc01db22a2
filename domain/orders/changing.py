"""Changing, cancelling and reopening orders."""

from decimal import Decimal
from typing import Annotated

from msgspec import UNSET, Meta, UnsetType
from msgspec.structs import replace

from stackroom.domain.books.fields import (
    Author,
    CostCode,
    Discount,
    Edition,
    Isbn,
    Lccn,
    Place,
    Price,
    Publisher,
    Requester,
    Title,
    TransmittalLetter,
    Volume,
    Year,
)
from stackroom.domain.core import wording
from stackroom.domain.core.fields import (
    Count,
    FundRef,
    Money,
    OrderRef,
    SupplierRef,
)
from stackroom.domain.core.magnitudes import far_amount
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Names,
    Refusal,
    amended,
    not_before,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.encumbrance import (
    check_outstanding,
    encumbering,
    encumbrance_of,
    prepayment_warning,
)
from stackroom.domain.orders.exchange import CurrencyCode, Rate, exchange_for, far_rate
from stackroom.domain.orders.fields import (
    Comment,
    OrderNotes,
    OrderNumber,
    PayingFund,
    VendorCode,
    VendorNote,
)
from stackroom.domain.orders.ledger import PostingEvent, Share, check_year_open
from stackroom.domain.orders.ordering import with_price
from stackroom.domain.orders.paying import (
    FundShares,
    Overdraw,
    check_covered,
    find_fund,
    in_year,
    overdrafts,
    portions_for,
)
from stackroom.domain.orders.records import (
    FOLLOW_UPS,
    ORDERS,
    Order,
    Terms,
    Wanted,
)
from stackroom.domain.orders.wanted import requester_named
from stackroom.domain.suppliers.records import SUPPLIERS

CopiesInAll = Annotated[
    Count, Meta(description="How many copies are ordered in all, including any already received.")
]


class OrderChanged(PostingEvent):
    name = "ChangeOrder"
    order: OrderRef
    wanted: Wanted
    terms: Terms
    encumbrance: tuple[Share, ...]

    def sentence(self, names: Names) -> str:
        amount = names.money(sum(share.amount for share in self.encumbrance))
        now = f", which now encumbers {amount}" if self.entries else ""
        return f"Changed {names(self.order)}{now}."


def _prepayment_stays(order: Order) -> str | None:
    if not order.prepaid:
        return None
    return (
        f"{ORDERS.describe(order)} was invoiced in advance, and that charge stays on its old fund; "
        f"to move it, {wording.verb('undo')} this change and {wording.verb('correct')} the order"
    )


class ChangeOrder(Command):
    """Change an order's description, or the terms of the copies still to come.

    Once a book is shelved, its own record is changed with `ChangeBook`. To mend a mistake in
    copies that have been received, use `stackroom correct`.
    """

    example = "--order 1 --price 44.00 --copies 3"
    order: OrderNumber
    vendor: VendorCode | UnsetType = UNSET
    fund: PayingFund | UnsetType = UNSET
    price: Price | UnsetType = UNSET
    copies: CopiesInAll | UnsetType = UNSET
    discount: Discount | UnsetType | None = UNSET
    currency: CurrencyCode | None = None
    rate: Rate | None = None
    shares: FundShares = ()
    overdraw: Overdraw = False
    title: Title | UnsetType = UNSET
    author: Author | UnsetType | None = UNSET
    edition: Edition | UnsetType | None = UNSET
    volume: Volume | UnsetType | None = UNSET
    publisher: Publisher | UnsetType | None = UNSET
    place: Place | UnsetType | None = UNSET
    year: Year | UnsetType | None = UNSET
    isbn: Isbn | UnsetType | None = UNSET
    lccn: Lccn | UnsetType | None = UNSET
    requester: Requester | UnsetType | None = UNSET
    cost_code: CostCode | UnsetType | None = UNSET
    transmittal_letter: TransmittalLetter | UnsetType | None = UNSET
    notes: OrderNotes | UnsetType | None = UNSET
    vendor_note: VendorNote | UnsetType | None = UNSET

    def decide(self, state: State) -> Decision:
        order = ORDERS.find_to_change(state, self.order, self.date)
        requester = order.wanted.requester
        if self.requester is not UNSET:
            requester = requester_named(state, self, self.requester)
        wanted = amended(order.wanted, self, requester=requester)
        terms, encumbrance = self._terms(state, order), order.encumbrance
        if terms != order.terms:
            encumbrance = self._encumbrance(state, order, terms)
        entries = encumbering(order.encumbrance, encumbrance)
        check_covered(state, entries, overdraw=self.overdraw)
        event = OrderChanged(
            order=order.serial,
            wanted=wanted,
            terms=terms,
            encumbrance=encumbrance,
            entries=entries,
            date=self.date,
        )
        old = order.terms
        return warned(
            event,
            far_amount(currency(state), "price", terms.price, old.price, "the old price"),
            far_rate(state, terms.foreign, self.date, old.foreign) if self.rate else None,
            _prepayment_stays(order) if terms.shares != old.shares else None,
            *overdrafts(state, event),
        )

    def _terms(self, state: State, order: Order) -> Terms:
        terms = order.terms
        if self.vendor is not UNSET:
            vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor")
            terms = replace(terms, vendor=vendor.serial)
        if self.fund is not UNSET:
            terms = replace(terms, fund=find_fund(state, self.fund, self.date).serial)
        if self.shares or terms.fund != order.terms.fund:
            portions = portions_for(state, terms.fund, self.shares, self.date)
            terms = replace(terms, shares=in_year(portions, terms.shares[0].opening))
        if self.copies is not UNSET:
            terms = replace(terms, copies=self.copies)
        if self.discount is not UNSET:
            terms = replace(terms, discount=self.discount)
        return self._repriced(state, terms)

    def _repriced(self, state: State, terms: Terms) -> Terms:
        """The order keeps its currency and its rate unless others are given."""
        own, was = currency(state), terms.foreign
        code, rate = (self.currency or (was.currency if was else own.code)).upper(), self.rate
        same_currency = code == (was.currency if was else own.code)
        if same_currency and was and rate is None:
            rate = was.rate
        if self.price is not UNSET:
            price = self.price
        elif same_currency:
            price = was.amount if was else Decimal(own.text(terms.price))
        else:
            raise Refusal("invalid", f"give the price in {code} with that currency", "price")
        return with_price(terms, exchange_for(state, self.date, code, rate), price)

    def _encumbrance(self, state: State, order: Order, terms: Terms) -> tuple[Share, ...]:
        if order.standing and not order.cancelled:
            return ()
        check_outstanding(order)
        if terms.copies <= order.received:
            raise Refusal(
                "invalid",
                f"{ORDERS.describe(order)} has had {order.received} already; "
                "give more copies than that, "
                f"or drop the rest with {wording.command('CancelOrder')}",
                "copies",
            )
        if terms.vendor != order.terms.vendor and order.invoiced != order.received:
            raise Refusal(
                "in-use",
                f"{ORDERS.describe(order)} has copies that its vendor has sent but not invoiced, "
                "or invoiced but not sent; cancel it and place a new order",
                "vendor",
            )
        check_year_open(state, self.date)
        return encumbrance_of(state, replace(order, terms=terms))


class OrderCancelled(PostingEvent):
    name = "CancelOrder"
    order: OrderRef
    vendor: SupplierRef
    fund: FundRef
    released: Money
    comment: str | None = None
    encumbrance: tuple[Share, ...] = ()  # For copies that came and await their invoice.

    def sentence(self, names: Names) -> str:
        return f"Cancelled {names(self.order)}, releasing {names.money(self.released)}."


class CancelOrder(Command):
    """Cancel the copies still to come and release their encumbrance, or end a standing order."""

    example = "--order 1 --comment 'No longer needed'"
    order: OrderNumber
    comment: Comment | None = None

    def decide(self, state: State) -> Decision:
        order = ORDERS.find_to_change(state, self.order, self.date)
        if order.cancelled or not order.standing:
            check_outstanding(order)
            check_year_open(state, self.date)  # Ending a standing order posts nothing.
        kept = encumbrance_of(state, replace(order, cancelled=self.date))
        event = OrderCancelled(
            order=order.serial,
            vendor=order.terms.vendor,
            fund=order.terms.fund,
            released=order.encumbered - sum(share.amount for share in kept),
            encumbrance=kept,
            comment=self.comment,
            entries=encumbering(order.encumbrance, kept),
            date=self.date,
        )
        return warned(event, prepayment_warning(order))


class OrderReopened(PostingEvent):
    name = "ReopenOrder"
    order: OrderRef
    vendor: SupplierRef
    encumbrance: tuple[Share, ...] = ()
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        amount = names.money(sum(share.amount for share in self.encumbrance))
        return f"Reopened {names(self.order)}, which now encumbers {amount}."


class ReopenOrder(Command):
    """Put a cancelled order back on order, and encumber its copies again.

    To take back a cancellation that was a mistake, use `stackroom undo` instead.
    """

    example = "--order 1 --comment 'The vendor has found a copy'"
    order: OrderNumber
    comment: Comment | None = None
    overdraw: Overdraw = False

    def decide(self, state: State) -> Decision:
        order = ORDERS.find_to_change(state, self.order, self.date)
        described = ORDERS.describe(order)
        if not order.cancelled:
            raise Refusal("invalid", f"{described} is not cancelled; check the number", "order")
        if order.standing_order:
            message = (
                f"{described} was an item of a standing order; "
                f"if it comes again, use {wording.command('ReceiveStandingItem')}"
            )
            raise Refusal("invalid", message, "order")
        reported = state.changed(FOLLOW_UPS, order.serial)
        not_before(self.date, reported, f"{described} was last claimed or reported on")
        check_year_open(state, self.date)
        encumbrance = encumbrance_of(state, replace(order, cancelled=None))
        entries = encumbering(order.encumbrance, encumbrance)
        check_covered(state, entries, overdraw=self.overdraw)
        event = OrderReopened(
            order=order.serial,
            vendor=order.terms.vendor,
            encumbrance=encumbrance,
            comment=self.comment,
            entries=entries,
            date=self.date,
        )
        return warned(event, *overdrafts(state, event))
