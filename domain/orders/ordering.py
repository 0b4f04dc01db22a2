"""Placing, changing and cancelling orders."""

from decimal import Decimal
from typing import Annotated

from msgspec import UNSET, Meta, UnsetType
from msgspec.structs import replace

from stackroom.domain.books.fields import Discount, Requester, Year
from stackroom.domain.core.fields import (
    Amount,
    Code,
    Count,
    FundRef,
    Money,
    OrderRef,
    SupplierRef,
    Text,
)
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Names,
    Refusal,
    amended,
    warned,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.encumbrance import (
    check_outstanding,
    encumbering,
    encumbrance_for,
)
from stackroom.domain.orders.exchange import CurrencyCode, Exchange, Rate, exchange_for
from stackroom.domain.orders.ledger import PostingEvent, Share, check_year_open
from stackroom.domain.orders.paying import (
    FundShares,
    Overdraw,
    check_covered,
    find_fund,
    overdrafts,
    portions_for,
)
from stackroom.domain.orders.records import (
    FUNDS,
    ORDERS,
    Order,
    Request,
    RequestRef,
    Terms,
    Wanted,
)
from stackroom.domain.orders.requests import find_waiting
from stackroom.domain.orders.wanted import Describing, duplicate_warnings, requester_named
from stackroom.domain.suppliers.records import SUPPLIERS

NextOrder = Annotated[Code, Meta(description="Left out, it is the next number.")]
Price = Annotated[Amount, Meta(description="Of one copy, before the discount.")]
FromRequest = Annotated[
    Code, Meta(description="A request to fill. It supplies whatever is left out here.")
]


def _priced(terms: Terms, exchange: Exchange, price: Decimal) -> Terms:
    if price < 0:
        raise Refusal("invalid", "price cannot be negative; a credit is a RecordInvoice", "price")
    if terms.discount is not None and not 0 <= terms.discount <= 100:
        message = f"discount is a percentage from 0 to 100, not {terms.discount:f}"
        raise Refusal("invalid", message, "discount")
    return replace(terms, price=exchange.convert(price, "price"), foreign=exchange.foreign(price))


def _needs(field: str) -> Refusal:
    return Refusal("invalid", f"PlaceOrder needs {field}, or a request that has one", field)


class OrderPlaced(PostingEvent):
    name = "PlaceOrder"
    order: OrderRef
    code: str
    wanted: Wanted
    terms: Terms
    encumbrance: tuple[Share, ...]
    request: RequestRef | None = None

    def sentence(self, names: Names) -> str:
        amount = names.money(sum(share.amount for share in self.encumbrance))
        return (
            f"Placed {names(self.order)} with {names(self.terms.vendor)}, "
            f"encumbering {amount} of {names(self.terms.fund)}."
        )


class PlaceOrder(Describing):
    """Order a title and encumber its cost. Warns if it may be held or on order already.

    It needs a title, a fund and a price, each given here or taken from a request.
    """

    example = "--title 'Cold Atoms' --vendor V1 --fund PHYS --price 40.00"
    vendor: Code
    title: Text | None = None
    fund: Code | None = None
    price: Price | None = None
    copies: Annotated[Count, Meta(description="Left out, 1.")] | None = None
    discount: Discount | None = None
    order: NextOrder | None = None
    request: FromRequest | None = None
    currency: CurrencyCode | None = None
    rate: Rate | None = None
    shares: FundShares = ()
    overdraw: Overdraw = False

    def decide(self, state: State) -> Decision:
        request = find_waiting(state, self.request, self.date) if self.request else None
        if request is None and self.title is None:
            raise _needs("title")
        wanted = self.describe(state, request.wanted if request else Wanted(""))
        terms = self._terms(state, request)
        code = ORDERS.code_or_next(state, self.order, self.date)
        check_year_open(state, self.date)
        encumbrance = encumbrance_for(state, terms, terms.copies)
        entries = encumbering((), encumbrance)
        check_covered(state, entries, overdraw=self.overdraw)
        event = OrderPlaced(
            order=new_serial(state),
            code=code,
            wanted=wanted,
            terms=terms,
            encumbrance=encumbrance,
            request=request.serial if request else None,
            entries=entries,
            date=self.date,
        )
        return warned(event, *duplicate_warnings(state, wanted), *overdrafts(state, event))

    def _terms(self, state: State, request: Request | None) -> Terms:
        fund_code, price = self.fund, self.price
        if fund_code is None and request and request.fund:
            fund_code = FUNDS.get(state, request.fund).code
        # A request's price is in the library's own currency.
        if price is None and request and request.price is not None and not self.currency:
            price = Decimal(currency(state).text(request.price))
        if fund_code is None or price is None:
            raise _needs("price" if fund_code else "fund")
        vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor").serial
        fund = find_fund(state, fund_code, self.date).serial
        shares = portions_for(state, fund, self.shares, self.date)
        copies = self.copies or (request.copies if request else 1)
        exchange = exchange_for(state, self.date, self.currency, self.rate)
        return _priced(
            Terms(
                vendor=vendor,
                fund=fund,
                shares=shares,
                price=0,
                copies=copies,
                discount=self.discount,
            ),
            exchange,
            price,
        )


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


class ChangeOrder(Command):
    """Change an order's description, or the terms of the copies still to come.

    Once a book is shelved, its own record is changed with ChangeBook.
    """

    example = "--order 1 --price 44.00 --copies 3"
    order: Code
    vendor: Code | UnsetType = UNSET
    fund: Code | UnsetType = UNSET
    price: Price | UnsetType = UNSET
    copies: Annotated[Count, Meta(description="Those received included.")] | UnsetType = UNSET
    discount: Discount | UnsetType | None = UNSET
    currency: CurrencyCode | None = None
    rate: Rate | None = None
    shares: FundShares = ()
    overdraw: Overdraw = False
    title: Text | UnsetType = UNSET
    author: Text | UnsetType | None = UNSET
    edition: Text | UnsetType | None = UNSET
    volume: Text | UnsetType | None = UNSET
    publisher: Text | UnsetType | None = UNSET
    place: Text | UnsetType | None = UNSET
    year: Year | UnsetType | None = UNSET
    isbn: Text | UnsetType | None = UNSET
    lccn: Text | UnsetType | None = UNSET
    requester: Requester | UnsetType | None = UNSET
    cost_code: Code | UnsetType | None = UNSET
    transmittal_letter: Code | UnsetType | None = UNSET
    notes: Text | UnsetType | None = UNSET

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
        return warned(event, *overdrafts(state, event))

    def _terms(self, state: State, order: Order) -> Terms:
        terms = order.terms
        if self.vendor is not UNSET:
            vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor")
            terms = replace(terms, vendor=vendor.serial)
        if self.fund is not UNSET:
            terms = replace(terms, fund=find_fund(state, self.fund, self.date).serial)
        if self.shares or terms.fund != order.terms.fund:
            terms = replace(terms, shares=portions_for(state, terms.fund, self.shares, self.date))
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
        return _priced(terms, exchange_for(state, self.date, code, rate), price)

    def _encumbrance(self, state: State, order: Order, terms: Terms) -> tuple[Share, ...]:
        if order.standing and not order.cancelled:
            return ()
        check_outstanding(order)
        if terms.copies <= order.received:
            raise Refusal(
                "invalid",
                f"{ORDERS.describe(order)} has had {order.received} already; "
                "give more copies than that, or drop the rest with CancelOrder",
                "copies",
            )
        check_year_open(state, self.date)
        return encumbrance_for(state, terms, terms.copies - order.received)


class OrderCancelled(PostingEvent):
    name = "CancelOrder"
    order: OrderRef
    vendor: SupplierRef
    fund: FundRef
    released: Money
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Cancelled {names(self.order)}, releasing {names.money(self.released)}."


class CancelOrder(Command):
    """Cancel the copies still to come and release their encumbrance, or end a standing order."""

    example = "--order 1 --comment 'No longer needed'"
    order: Code
    comment: Text | None = None

    def decide(self, state: State) -> OrderCancelled:
        order = ORDERS.find_to_change(state, self.order, self.date)
        if order.cancelled or not order.standing:
            check_outstanding(order)
        check_year_open(state, self.date)
        return OrderCancelled(
            order=order.serial,
            vendor=order.terms.vendor,
            fund=order.terms.fund,
            released=order.encumbered,
            comment=self.comment,
            entries=encumbering(order.encumbrance),
            date=self.date,
        )
