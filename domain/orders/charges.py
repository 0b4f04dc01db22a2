"""Invoice lines and credit notes, with an order or without."""

from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Amount, Code, Text
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State, Value
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.orders.exchange import CurrencyCode, Rate, exchange_for
from stackroom.domain.orders.ledger import PostingEvent, check_year_open
from stackroom.domain.orders.paying import FundShares, overdrafts, portions_for, split
from stackroom.domain.orders.records import (
    CHARGES,
    FUNDS,
    INVOICE_LINES,
    Charge,
    Foreign,
    Portion,
)
from stackroom.domain.suppliers.records import SUPPLIERS

Line = Annotated[
    Code, Meta(description="The line's number, to tell it from a like one on the same invoice.")
]
Postage = Annotated[
    Amount, Meta(description="Postage and other charges. They are added, and totalled apart.")
]


class ChargeEvent(PostingEvent, kw_only=True):
    charge: Charge


class Invoicing(Command, kw_only=True):
    """Lends its fields to every command that enters a line of an invoice."""

    invoice: Code
    line: Line | None = None
    postage: Postage | None = None
    currency: CurrencyCode | None = None
    rate: Rate | None = None


class Purchase(Value):
    """What a charge is for, and who bears it."""

    vendor: int
    fund: int
    shares: tuple[Portion, ...]
    order: int | None = None
    journal: int | None = None
    description: str | None = None
    quoted: Foreign | None = (
        None  # The order's price, whose currency the invoice is taken to be in.
    )


def make_charge(
    state: State, command: Invoicing, purchase: Purchase, amount: Decimal, field: str = "amount"
) -> Charge:
    """Takes the next serial. Refuses a closed year and a line that was entered before."""
    exchange = exchange_for(state, command.date, command.currency, command.rate, purchase.quoted)
    stated_postage = command.postage or Decimal(0)
    postage = exchange.convert(stated_postage, "postage")
    exchange.stated.minor(amount, field)
    # The total is what the vendor is paid, so that is what is rounded.
    total = exchange.convert(amount + stated_postage, field)
    charge = Charge(
        serial=new_serial(state),
        vendor=purchase.vendor,
        fund=purchase.fund,
        invoice=command.invoice,
        amount=total - postage,
        shares=split(total, purchase.shares),
        postage=postage,
        postage_shares=split(postage, purchase.shares),
        foreign=exchange.foreign(amount + stated_postage),
        line=command.line,
        order=purchase.order,
        journal=purchase.journal,
        description=purchase.description,
    )
    check_year_open(state, command.date)
    _check_new_line(state, charge, command)
    return charge


def _check_new_line(state: State, charge: Charge, command: Invoicing) -> None:
    key = charge.line_key()
    if serial := state.get(INVOICE_LINES, key):
        vendor = SUPPLIERS.describe(SUPPLIERS.get(state, charge.vendor))
        raise Refusal(
            "duplicate",
            f"this line of invoice {charge.invoice} from {vendor} was entered on "
            f"{state.need(CHARGES, serial).date}; if it is another line, give its number as line",
            "invoice",
        )
    undone = state.changed(INVOICE_LINES, key)
    not_before(command.date, undone, f"this line of invoice {charge.invoice} was undone")


def charge_without_order(
    state: State,
    command: Invoicing,
    vendor: int,
    fund: str,
    amount: Decimal,
    *,
    journal: int | None = None,
    description: str | None = None,
    shares: FundShares = (),
) -> Charge:
    serial = FUNDS.find(state, fund, command.date).serial
    portions = portions_for(state, serial, shares, command.date)
    purchase = Purchase(
        vendor=vendor, fund=serial, shares=portions, journal=journal, description=description
    )
    return make_charge(state, command, purchase, amount)


def cost_in_words(charge: Charge, names: Names) -> str:
    foreign = charge.foreign
    stated = f" ({foreign.currency} {foreign.amount:f} at {foreign.rate:f})" if foreign else ""
    return names.money(charge.total) + stated


class InvoiceRecorded(ChargeEvent):
    name = "RecordInvoice"

    def sentence(self, names: Names) -> str:
        charge = self.charge
        paper = "credit note" if charge.total < 0 else "invoice"
        return (
            f"Recorded {paper} {charge.invoice} from {names(charge.vendor)} "
            f"for {cost_in_words(charge, names)} on {names(charge.fund)}."
        )


class RecordInvoice(Invoicing):
    """Charge a fund with no order: a periodical, binding, postage, or a credit note."""

    example = "--vendor V1 --fund SERIALS --invoice S-204 --amount 310.00 --journal J1"
    vendor: Code
    fund: Code
    amount: Annotated[Amount, Meta(description="Negative for a credit note.")] | None = None
    journal: Code | None = None
    description: Text | None = None
    shares: FundShares = ()

    def decide(self, state: State) -> Decision:
        if self.amount is None and self.postage is None:
            raise Refusal("invalid", "RecordInvoice needs amount, postage or both", "amount")
        vendor = SUPPLIERS.find(state, self.vendor, self.date, "vendor").serial
        journal = JOURNALS.find(state, self.journal, self.date).serial if self.journal else None
        charge = charge_without_order(
            state,
            self,
            vendor,
            self.fund,
            self.amount or Decimal(0),
            journal=journal,
            description=self.description,
            shares=self.shares,
        )
        event = InvoiceRecorded(charge=charge, entries=charge.entries(), date=self.date)
        return warned(event, *overdrafts(state, event))
