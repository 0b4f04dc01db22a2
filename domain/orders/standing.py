"""Standing orders: a vendor sends each item of a series as it is published."""

from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Count, OrderRef, Text
from stackroom.domain.core.magnitudes import far_amount
from stackroom.domain.core.messages import Decision, Event, Names, Refusal, given, warned
from stackroom.domain.core.money import apportion
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.merging import check_not_merged_since
from stackroom.domain.orders.charges import ChargeEvent, Invoicing, charge_warnings, cost_in_words
from stackroom.domain.orders.encumbrance import check_outstanding
from stackroom.domain.orders.exchange import CurrencyCode, Rate
from stackroom.domain.orders.fields import (
    Cost,
    InvoiceNumber,
    Line,
    NewOrderNumber,
    PayingFund,
    Postage,
    PostingYear,
    VendorCode,
)
from stackroom.domain.orders.ledger import opening_for
from stackroom.domain.orders.paying import FundShares, find_fund, in_year, overdrafts, portions_for
from stackroom.domain.orders.receiving import charge_for_order
from stackroom.domain.orders.records import ORDERS, STANDING_ITEMS, Order, Terms, Wanted
from stackroom.domain.orders.wanted import Describing, duplicate_warnings
from stackroom.domain.suppliers.records import SUPPLIERS

SeriesTitle = Annotated[Text, Meta(description="The title of the series.")]
CopiesOfEach = Annotated[
    Count, Meta(description="How many copies of each item the vendor is to send.")
]
StandingOrderNumber = Annotated[
    Code, Meta(description="The number of the standing order that the item came on.")
]
ItemTitle = Annotated[
    Text, Meta(description="The item's own title. By default, the title of the series.")
]
ItemCopies = Annotated[
    Count,
    Meta(
        description="How many copies arrived. By default, as many as the standing order asks for."
    ),
]


class StandingOrderPlaced(Event):
    name = "PlaceStandingOrder"
    order: OrderRef
    code: str
    wanted: Wanted
    terms: Terms

    def sentence(self, names: Names) -> str:
        return f"Placed standing {names(self.order)} with {names(self.terms.vendor)}."


class PlaceStandingOrder(Describing):
    """Order every item of a series as it appears. Nothing is encumbered. `CancelOrder` ends it."""

    example = "--title 'Advances in Optics' --vendor V1 --fund PHYS"
    title: SeriesTitle
    vendor: VendorCode
    fund: PayingFund
    copies: CopiesOfEach = 1
    order: NewOrderNumber | None = None
    shares: FundShares = ()

    def decide(self, state: State) -> Decision:
        code = ORDERS.code_or_next(state, self.order, self.date)
        vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor").serial
        fund = find_fund(state, self.fund, self.date).serial
        shares = portions_for(state, fund, self.shares, self.date)
        wanted = self.describe(state, Wanted(title=self.title))
        terms = Terms(vendor=vendor, fund=fund, shares=shares, price=0, copies=self.copies)
        event = StandingOrderPlaced(
            order=new_serial(state), code=code, wanted=wanted, terms=terms, date=self.date
        )
        return warned(event, *duplicate_warnings(state, wanted))


class StandingItemReceived(ChargeEvent):
    name = "ReceiveStandingItem"
    standing_order: OrderRef
    order: OrderRef
    code: str
    wanted: Wanted
    terms: Terms

    def sentence(self, names: Names) -> str:
        return (
            f"Received {names(self.order)} on standing {names(self.standing_order)} "
            f"for {cost_in_words(self.charge, names)} on invoice {self.charge.invoice}."
        )


def _last_price(state: State, standing: Order) -> int | None:
    """The price of one copy of the latest item that was charged for and kept."""
    serials = [serial for (_, serial), _ in state.scan(STANDING_ITEMS, standing.serial)]
    items = (ORDERS.get(state, serial) for serial in reversed(serials))
    return next((item.terms.price for item in items if item.receipts and item.terms.price), None)


class ReceiveStandingItem(Describing):
    """Receive an item on a standing order. It gets its own order number, for `ShelveOrder`.

    It takes the standing order's description, except for the fields given here.
    """

    example = "--standing-order 2 --volume 14 --invoice A-18 --cost 95.00"
    standing_order: StandingOrderNumber
    invoice: InvoiceNumber
    cost: Cost
    title: ItemTitle | None = None
    copies: ItemCopies | None = None
    order: NewOrderNumber | None = None
    line: Line | None = None
    postage: Postage | None = None
    currency: CurrencyCode | None = None
    rate: Rate | None = None
    fiscal_year: PostingYear | None = None

    def decide(self, state: State) -> Decision:
        standing = self._standing_order(state)
        check_not_merged_since(state, standing, self.date)
        if not (self.title or self.volume):
            message = (
                f"{wording.command('ReceiveStandingItem')} needs {wording.field('title')} "
                f"or {wording.field('volume')}, to say which item came"
            )
            raise Refusal("invalid", message, "title")
        code = ORDERS.code_or_next(state, self.order, self.date)
        wanted = self.describe(state, standing.wanted)
        copies = self.copies or standing.terms.copies
        opening = opening_for(state, self.date, self.fiscal_year)
        shares = in_year(standing.terms.shares, opening)
        terms = replace(standing.terms, copies=copies, discount=None, shares=shares)
        # The charge takes the next serial, and the item's order the one after it.
        serial = new_serial(state) + 1
        item = ", ".join(filter(None, (wanted.title, wanted.volume)))
        invoicing = Invoicing(**given(self, Invoicing))
        charge = charge_for_order(state, invoicing, serial, terms, self.cost, item)
        terms = replace(terms, price=apportion(charge.amount, [1] * copies)[0], foreign=None)
        event = StandingItemReceived(
            standing_order=standing.serial,
            order=serial,
            code=code,
            wanted=wanted,
            terms=terms,
            charge=charge,
            entries=charge.entries(),
            date=self.date,
        )
        last = _last_price(state, standing)
        return warned(
            event,
            far_amount(currency(state), "price", terms.price, last, "that of the last item"),
            *charge_warnings(state, charge, self.date),
            *overdrafts(state, event),
        )

    def _standing_order(self, state: State) -> Order:
        """The standing order as it was on the day, since items may be entered in any order."""
        serial = ORDERS.find(state, self.standing_order, self.date, "standing_order").serial
        order = ORDERS.get(state.as_of(self.date), serial)
        if not order.standing:
            message = (
                f"{ORDERS.describe(order)} is not a standing order; "
                f"use {wording.command('ReceiveOrder')}"
            )
            raise Refusal("invalid", message, "standing_order")
        if order.cancelled:
            check_outstanding(order)
        return order
