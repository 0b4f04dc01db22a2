"""A whole invoice, entered at once and checked against its total."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Amount, Money, SupplierRef
from stackroom.domain.core.messages import Command, Decision, Names, Refusal, warned
from stackroom.domain.core.money import Currency
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State, Value
from stackroom.domain.core.wording import noun_for
from stackroom.domain.orders.charge_records import Charge, lines_of_invoice
from stackroom.domain.orders.charges import (
    Purchase,
    charge_warnings,
    check_new_line,
    paying_portions,
)
from stackroom.domain.orders.encumbrance import encumbering, encumbrance_of
from stackroom.domain.orders.exchange import CurrencyCode, Exchange, Rate, exchange_for
from stackroom.domain.orders.fields import InvoiceNumber, PostingYear, VendorCode
from stackroom.domain.orders.invoice_lines import (
    InvoiceLines,
    StatedLine,
    copies_paid_for,
    copies_refunded,
    purchase_of,
    stated,
)
from stackroom.domain.orders.ledger import Entry, PostingEvent, Share, check_year_open, netted
from stackroom.domain.orders.paying import overdrafts, split
from stackroom.domain.orders.receiving import invoiced_already, order_warnings
from stackroom.domain.orders.records import ORDERS, Billing, Order
from stackroom.domain.orders.spreading import LineCost, converted, spread
from stackroom.domain.suppliers.records import SUPPLIERS

InvoiceTotal = Annotated[
    Amount, Meta(description="The total that the invoice states. It is negative for a credit note.")
]
Tax = Annotated[Amount, Meta(description="Tax that is added to the lines.")]
InvoicePostage = Annotated[
    Amount, Meta(description="Postage and other extras that are added to the lines.")
]
InvoiceDiscount = Annotated[
    Amount, Meta(description="A discount on the whole invoice, as an amount and not a percentage.")
]


class ChargedLine(Value):
    charge: Charge
    copies: int = 0
    encumbrance: tuple[Share, ...] = ()  # What its order still has afterwards.


class InvoiceEntered(PostingEvent):
    name = "EnterInvoice"
    vendor: SupplierRef
    invoice: str
    total: Money
    lines: tuple[StatedLine, ...]
    charged: tuple[ChargedLine, ...]

    def sentence(self, names: Names) -> str:
        paper = "credit note" if self.total < 0 else "invoice"
        lines = f"{len(self.lines)} {noun_for(len(self.lines), 'line')}"
        return (
            f"Entered {paper} {self.invoice} from {names(self.vendor)} "
            f"for {names.money(self.total)}, in {lines}."
        )


@contextmanager
def _about_line(number: int) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        field = "date" if refusal.field == "date" else "lines"
        raise Refusal(refusal.code, f"invoice line {number}: {refusal.message}", field) from None


def check_new_invoice(state: State, vendor: int, invoice: str) -> None:
    for row in lines_of_invoice(state, vendor, invoice):
        if row.charge.invoice.casefold() == invoice.casefold():
            raise Refusal(
                "duplicate",
                f"invoice {invoice} from {SUPPLIERS.describe(SUPPLIERS.get(state, vendor))} was "
                f"entered, whole or in part, on {row.date}; to change it, use "
                f"{wording.verb('correct')}, or {wording.verb('undo')} it and enter it again",
                "invoice",
            )


class EnterInvoice(Command):
    """Enter a whole invoice or credit note. Its lines and extras must add up to its total.

    Tax, postage and discount are spread over the lines by amount. A line for an order releases the
    encumbrance of its copies, whether they have come or are paid for in advance. It does not
    receive them: use `ReceiveOrder` for that, with no invoice.
    """

    example = "--vendor V1 --invoice A-20 --lines '45.00:1;30.00::PHYS' --postage 5 --total 80"
    vendor: VendorCode
    invoice: InvoiceNumber
    total: InvoiceTotal
    lines: InvoiceLines
    tax: Tax | None = None
    postage: InvoicePostage | None = None
    discount: InvoiceDiscount | None = None
    currency: CurrencyCode | None = None
    rate: Rate | None = None
    fiscal_year: PostingYear | None = None

    def decide(self, state: State) -> Decision:
        vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor").serial
        check_new_invoice(state, vendor, self.invoice)
        check_year_open(state, self.date)
        lines, purchases = [], []
        for number, line in enumerate(self.lines, 1):
            with _about_line(number):
                lines.append(stated(state, line, self.date))
                purchases.append(purchase_of(state, lines[-1], vendor, self.date))
        billing = _Billing(state)
        for as_stated, charge in zip(lines, self._charges(state, purchases), strict=True):
            with _about_line(len(billing.charged) + 1):
                check_new_line(state, charge, self.date)
                billing.add(as_stated, charge)
        event = InvoiceEntered(
            vendor=vendor,
            invoice=self.invoice,
            total=sum(line.charge.total for line in billing.charged),
            lines=tuple(lines),
            charged=tuple(billing.charged),
            entries=netted(billing.entries),
            date=self.date,
        )
        general = (
            warning
            for line, purchase in zip(billing.charged, purchases, strict=True)
            for warning in charge_warnings(state, line.charge, self.date, purchase.quoted)
        )
        return warned(event, *billing.warnings, *dict.fromkeys(general), *overdrafts(state, event))

    def _exchange(self, state: State, purchases: Sequence[Purchase]) -> Exchange:
        """The invoice is taken to be in the currency of its orders."""
        prices = [purchase.quoted for purchase in purchases if purchase.order]
        if not self.currency and len({price and price.currency for price in prices}) > 1:
            message = "its orders are in different currencies; give the invoice's currency"
            raise Refusal("invalid", message, "currency")
        quoted = next(filter(None, prices), None)
        return exchange_for(state, self.date, self.currency, self.rate, quoted)

    def _costs(self, money: Currency) -> list[LineCost]:
        amounts = []
        for number, line in enumerate(self.lines, 1):
            with _about_line(number):
                amounts.append(money.minor(line.amount))
        tax = money.minor(self.tax or Decimal(0), "tax")
        postage = money.minor(self.postage or Decimal(0), "postage")
        discount = money.minor(self.discount or Decimal(0), "discount")
        if discount < 0 < sum(amounts):
            raise Refusal("invalid", "the discount is taken off; give it with no sign", "discount")
        total, found = money.minor(self.total, "total"), sum(amounts) + tax + postage - discount
        if found != total:
            extras = {"plus tax": tax, "plus postage": postage, "less discount": discount}
            steps = "".join(f", {how} {money.text(x)}" for how, x in extras.items() if x)
            result = f", which makes {money.text(found)}" if steps else ""
            raise Refusal(
                "invalid",
                f"the lines come to {money.text(sum(amounts))}{steps}{result}, but the total is "
                f"{money.text(total)}; look for the difference of {money.text(abs(total - found))}",
                "total",
            )
        return spread(amounts, tax=tax, postage=postage, discount=discount)

    def _charges(self, state: State, purchases: Sequence[Purchase]) -> Iterator[Charge]:
        exchange = self._exchange(state, purchases)
        as_stated = self._costs(exchange.stated)
        for at, cost in enumerate(converted(as_stated, exchange)):
            purchase = purchases[at]
            portions = paying_portions(state, purchase, self.date, self.fiscal_year)
            yield Charge(
                serial=new_serial(state) + at,
                vendor=purchase.vendor,
                fund=purchase.fund,
                invoice=self.invoice,
                amount=cost.total - cost.postage,
                shares=split(cost.total, portions),
                postage=cost.postage,
                postage_shares=split(cost.postage, portions),
                foreign=exchange.foreign(Decimal(exchange.stated.text(as_stated[at].total))),
                line=str(at + 1),
                order=purchase.order,
                journal=purchase.journal,
                description=purchase.description,
                tax=cost.tax,
                discount=cost.discount,
            )


class _Billing:
    """Charges the lines in turn. An order that has several sees the effect of the earlier ones."""

    def __init__(self, state: State) -> None:
        self.charged: list[ChargedLine] = []
        self.entries: list[Entry] = []
        self.warnings: list[str] = []
        self._state = state
        self._orders: dict[int, Order] = {}

    def add(self, line: StatedLine, charge: Charge) -> None:
        self.entries += charge.entries()
        if line.order is None:
            self.charged.append(ChargedLine(charge=charge))
            return
        order = self._orders.get(line.order) or ORDERS.get(self._state, line.order)
        copies = copies_paid_for(order, line)
        self._warn(order, charge, copies)
        if line.amount < 0:
            earlier = {each.charge.serial: each.charge for each in self.charged}
            copies = -copies_refunded(self._state, order, charge, earlier)
        billed = replace(
            order, billings=(*order.billings, Billing(charge=charge.serial, copies=copies))
        )
        left = encumbrance_of(self._state, billed)
        self._orders[line.order] = replace(billed, encumbrance=left)
        self.entries += encumbering(order.encumbrance, left)
        self.charged.append(ChargedLine(charge=charge, copies=copies, encumbrance=left))

    def _warn(self, order: Order, charge: Charge, copies: int) -> None:
        found: list[str | None] = []
        if copies:
            found += order_warnings(self._state, order, charge, copies)
        elif charge.amount > 0 and order.serial in self._orders:
            found.append(f"{ORDERS.describe(order)} is on an earlier line too; check its number")
        elif charge.amount > 0:
            found.append(invoiced_already(self._state, order))
        self.warnings += (f"invoice line {charge.line}: {each}" for each in found if each)
