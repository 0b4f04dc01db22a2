"""Invoice lines and credit notes, with an order or without."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Amount, Code, Day, Text
from stackroom.domain.core.magnitudes import far_amount, if_mistyped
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
from stackroom.domain.library import currency
from stackroom.domain.orders.charge_records import CHARGES, INVOICE_LINES, Charge, lines_of_invoice
from stackroom.domain.orders.exchange import CurrencyCode, Rate, exchange_for, far_rate
from stackroom.domain.orders.fields import (
    InvoiceNumber,
    Line,
    PayingFund,
    Postage,
    PostingYear,
    VendorCode,
)
from stackroom.domain.orders.ledger import (
    PostingEvent,
    check_year_open,
    opening_for,
    present_balance,
)
from stackroom.domain.orders.paid_before import entered_before, paid_before
from stackroom.domain.orders.paying import FundShares, in_year, overdrafts, portions_for, split
from stackroom.domain.orders.records import FUNDS, Foreign, Portion
from stackroom.domain.suppliers.records import SUPPLIERS

# A charge of this many times a fund's allocation for the year is probably mistyped.
FAR_ABOVE_ALLOCATION = 2

Invoiced = Annotated[
    Amount,
    Meta(description="The amount invoiced, without postage. It is negative for a credit note."),
]
ForJournal = Annotated[
    Code, Meta(description="The code of the journal that the invoice is for, if any.")
]
ForWhat = Annotated[Text, Meta(description="What the invoice is for, such as binding.")]


class ChargeEvent(PostingEvent, kw_only=True):
    charge: Charge


class Invoicing(Command, kw_only=True):
    """The fields shared by the commands that enter a line of an invoice."""

    invoice: InvoiceNumber
    line: Line | None = None
    postage: Postage | None = None
    currency: CurrencyCode | None = None
    rate: Rate | None = None
    fiscal_year: PostingYear | None = None


class Purchase(Value):
    """What a charge is for, and which funds pay it."""

    vendor: int
    fund: int
    shares: tuple[Portion, ...]
    order: int | None = None
    journal: int | None = None
    description: str | None = None
    # The order's price, whose currency the invoice is taken to be in.
    quoted: Foreign | None = None


def paying_portions(
    state: State, purchase: Purchase, day: Day, year: int | None
) -> tuple[Portion, ...]:
    """A charge for an order belongs to the order's fiscal year, unless another is asked for."""
    if purchase.order and year is None:
        return purchase.shares
    return in_year(purchase.shares, opening_for(state, day, year))


def make_charge(
    state: State, command: Invoicing, purchase: Purchase, amount: Decimal, field: str = "amount"
) -> Charge:
    """Make a charge with the next serial. Refuses a closed year and a line entered before."""
    exchange = exchange_for(state, command.date, command.currency, command.rate, purchase.quoted)
    stated_postage = command.postage or Decimal(0)
    postage = exchange.convert(stated_postage, "postage")
    exchange.stated.minor(amount, field)
    # The total is what the vendor is paid, so that is what is rounded.
    total = exchange.convert(amount + stated_postage, field)
    portions = paying_portions(state, purchase, command.date, command.fiscal_year)
    charge = Charge(
        serial=new_serial(state),
        vendor=purchase.vendor,
        fund=purchase.fund,
        invoice=command.invoice,
        amount=total - postage,
        shares=split(total, portions),
        postage=postage,
        postage_shares=split(postage, portions),
        foreign=exchange.foreign(amount + stated_postage),
        line=command.line,
        order=purchase.order,
        journal=purchase.journal,
        description=purchase.description,
    )
    check_year_open(state, command.date)
    charge = _told_from_credited(state, charge)
    check_new_line(state, charge, command.date)
    return charge


def _told_from_credited(state: State, charge: Charge) -> Charge:
    """A line that a credit has cancelled may be entered again, under a line number of its own."""
    if charge.line or charge.total <= 0 or not state.get(INVOICE_LINES, charge.line_key()):
        return charge
    alike = [
        other.total
        for other in (row.charge for row in lines_of_invoice(state, charge.vendor, charge.invoice))
        if (other.fund, other.order, other.journal) == (charge.fund, charge.order, charge.journal)
        and abs(other.stated_total) == charge.stated_total
    ]
    credits = sum(total < 0 for total in alike)
    is_cancelled = 0 < len(alike) - credits <= credits
    return replace(charge, line=f"entry {len(alike) + 1}") if is_cancelled else charge


def check_new_line(state: State, charge: Charge, day: Day) -> None:
    key = charge.line_key()
    if serial := state.get(INVOICE_LINES, key):
        vendor = SUPPLIERS.describe(SUPPLIERS.get(state, charge.vendor))
        raise Refusal(
            "duplicate",
            f"this line of invoice {charge.invoice} from {vendor} was entered on "
            f"{state.need(CHARGES, serial).date}; "
            f"to change it, use {wording.verb('correct')}, "
            f"or if this is another line, give its number as {wording.field('line')}",
            "invoice",
        )
    undone = state.changed(INVOICE_LINES, key)
    not_before(day, undone, f"this line of invoice {charge.invoice} was undone")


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


def charge_warnings(
    state: State, charge: Charge, day: Day, quoted: Foreign | None = None
) -> Iterator[str | None]:
    """The likely mistakes in any line of an invoice. `quoted` is the price on its order."""
    own = currency(state)
    paid = paid_before(state, [charge])
    yield from paid
    yield None if paid else entered_before(state, charge)
    yield far_rate(state, charge.foreign, day, quoted)
    if charge.postage > charge.amount:
        yield far_amount(own, "postage", charge.postage, charge.amount, "the cost of the goods")
    for share in charge.shares:
        allocated = -present_balance(state, share.fund, "allocated", share.opening)
        if 0 < allocated * FAR_ABOVE_ALLOCATION <= abs(share.amount):
            fund = FUNDS.describe(FUNDS.get(state, share.fund))
            yield (
                f"{own.text(abs(share.amount))} is far above the whole allocation of {fund}, "
                f"{own.text(allocated)}; {if_mistyped()}"
            )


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
    """Charge a fund with no order: a periodical, binding, postage, or a credit note.

    For an invoice with several lines, or to pay for an order in advance, use `EnterInvoice`.
    """

    example = "--vendor V1 --fund SERIALS --invoice S-204 --amount 310.00 --journal J1"
    vendor: VendorCode
    fund: PayingFund
    amount: Invoiced | None = None
    journal: ForJournal | None = None
    description: ForWhat | None = None
    shares: FundShares = ()

    def decide(self, state: State) -> Decision:
        if self.amount is None and self.postage is None:
            message = (
                f"{wording.command('RecordInvoice')} needs {wording.field('amount')}, "
                f"{wording.field('postage')} or both"
            )
            raise Refusal("invalid", message, "amount")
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
        return warned(event, *charge_warnings(state, charge, self.date), *overdrafts(state, event))
