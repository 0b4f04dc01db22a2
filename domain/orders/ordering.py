"""Placing orders."""

from decimal import Decimal
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.books.fields import (
    Discount,
    Price,
    Title,
)
from stackroom.domain.core import wording
from stackroom.domain.core.fields import (
    Code,
    Count,
    OrderRef,
)
from stackroom.domain.core.magnitudes import far_amount
from stackroom.domain.core.messages import (
    Decision,
    Names,
    Refusal,
    warned,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.encumbrance import (
    encumbering,
    encumbrance_for,
)
from stackroom.domain.orders.exchange import (
    CurrencyCode,
    Exchange,
    Rate,
    exchange_for,
    far_rate,
    negative_amount,
)
from stackroom.domain.orders.fields import (
    NewOrderNumber,
    PayingFund,
    PostingYear,
    VendorCode,
)
from stackroom.domain.orders.ledger import PostingEvent, Share, check_year_open, opening_for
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
    FUNDS,
    ORDERS,
    Request,
    RequestRef,
    Terms,
    Wanted,
)
from stackroom.domain.orders.requests import find_waiting
from stackroom.domain.orders.wanted import Describing, duplicate_warnings
from stackroom.domain.suppliers.records import SUPPLIERS

FromRequest = Annotated[
    Code,
    Meta(description="The number of a request to fill. It supplies any details left out here."),
]
CopiesToOrder = Annotated[
    Count, Meta(description="How many copies to order. By default as many as were requested, or 1.")
]


def with_price(terms: Terms, exchange: Exchange, price: Decimal) -> Terms:
    if price < 0:
        raise negative_amount("price")
    if terms.discount is not None and not 0 <= terms.discount <= 100:
        message = f"discount is a percentage from 0 to 100, not {terms.discount:f}"
        raise Refusal("invalid", message, "discount")
    return replace(terms, price=exchange.convert(price, "price"), foreign=exchange.foreign(price))


def _needs(field: str) -> Refusal:
    message = (
        f"{wording.command('PlaceOrder')} needs {wording.field(field)}, or a request that has one"
    )
    return Refusal("invalid", message, field)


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
    vendor: VendorCode
    title: Title | None = None
    fund: PayingFund | None = None
    price: Price | None = None
    copies: CopiesToOrder | None = None
    discount: Discount | None = None
    order: NewOrderNumber | None = None
    request: FromRequest | None = None
    currency: CurrencyCode | None = None
    rate: Rate | None = None
    shares: FundShares = ()
    overdraw: Overdraw = False
    fiscal_year: PostingYear | None = None

    def decide(self, state: State) -> Decision:
        request = find_waiting(state, self.request, self.date) if self.request else None
        if request is None and self.title is None:
            raise _needs("title")
        wanted = self.describe(state, request.wanted if request else Wanted(title=""))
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
        requested = request.price if request else None
        return warned(
            event,
            *duplicate_warnings(state, wanted),
            far_amount(currency(state), "price", terms.price, requested, "the request's price"),
            far_rate(state, terms.foreign, self.date) if self.rate else None,
            *overdrafts(state, event),
        )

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
        opening = opening_for(state, self.date, self.fiscal_year)
        shares = in_year(portions_for(state, fund, self.shares, self.date), opening)
        copies = self.copies or (request.copies if request else 1)
        exchange = exchange_for(state, self.date, self.currency, self.rate)
        return with_price(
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
