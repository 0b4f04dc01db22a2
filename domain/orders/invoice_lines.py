"""The lines of a whole invoice: what each is for, and how many copies of an order it pays for."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.fields import (
    Amount,
    Code,
    Count,
    Day,
    FundRef,
    JournalRef,
    OrderRef,
    Text,
)
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State, Value
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.orders.charge_records import CHARGES, Charge
from stackroom.domain.orders.charges import Purchase
from stackroom.domain.orders.encumbrance import check_outstanding
from stackroom.domain.orders.paying import portions_for
from stackroom.domain.orders.receiving import copies_in_words
from stackroom.domain.orders.records import FUNDS, ORDERS, Order
from stackroom.domain.suppliers.records import SUPPLIERS

# A refund in full can fall a little short, through rounding or a bank's fee.
_NEARLY_ALL = Decimal("0.95")


class InvoiceLine(Value):
    amount: Amount
    order: Code | None = None
    fund: Code | None = None
    journal: Code | None = None
    copies: Count | None = None
    description: Text | None = None


InvoiceLines = Annotated[
    tuple[InvoiceLine, ...],
    Meta(
        min_length=1,
        description="Each line's amount, with its order or else its fund: '45.00:12' for order 12, "
        "'30.00::PHYS' for a fund, and '310.00::SERIALS:J1' for a journal.",
    ),
]


class StatedLine(Value):
    """An `InvoiceLine` as its event keeps it."""

    amount: Decimal
    order: OrderRef | None = None
    fund: FundRef | None = None
    journal: JournalRef | None = None
    copies: int | None = None
    description: str | None = None


def stated(state: State, line: InvoiceLine, day: Day) -> StatedLine:
    if bool(line.order) == bool(line.fund):
        raise Refusal("invalid", "it needs either an order or a fund, and not both")
    if line.copies and not line.order:
        raise Refusal("invalid", "only a line for an order has copies")
    return StatedLine(
        amount=line.amount,
        order=ORDERS.find_to_change(state, line.order, day).serial if line.order else None,
        fund=FUNDS.find(state, line.fund, day).serial if line.fund else None,
        journal=JOURNALS.find(state, line.journal, day).serial if line.journal else None,
        copies=line.copies,
        description=line.description,
    )


def purchase_of(state: State, line: StatedLine, vendor: int, day: Day) -> Purchase:
    if line.fund:
        fund, shares, quoted = line.fund, portions_for(state, line.fund, (), day), None
    else:
        assert line.order
        order = ORDERS.get(state, line.order)
        _check_vendor(state, order, vendor)
        fund, shares, quoted = order.terms.fund, order.terms.shares, order.terms.foreign
    return Purchase(
        vendor=vendor,
        fund=fund,
        shares=shares,
        order=line.order,
        journal=line.journal,
        description=line.description,
        quoted=quoted,
    )


def _check_vendor(state: State, order: Order, vendor: int) -> None:
    if order.terms.vendor != vendor:
        other = SUPPLIERS.describe(SUPPLIERS.get(state, order.terms.vendor))
        raise Refusal("invalid", f"{ORDERS.describe(order)} is with {other}; check its number")


def copies_paid_for(order: Order, line: StatedLine) -> int:
    """By default those that have come without an invoice, or else all that are not invoiced.

    A credit, and a further charge for an order that was invoiced in full, pay for none.
    """
    if order.standing or (order.cancelled and not order.receipts and line.amount >= 0):
        check_outstanding(order)
    if line.amount < 0:
        if line.copies:
            raise Refusal("invalid", "a credit has no copies; leave them out")
        return 0
    if line.copies and line.copies > order.uninvoiced:
        raise Refusal(
            "invalid",
            f"{ORDERS.describe(order)} has only {copies_in_words(order.uninvoiced)} not yet "
            f"invoiced; check the number, "
            f"or raise its copies with {wording.command('ChangeOrder')}",
        )
    return line.copies or max(0, order.received - order.invoiced) or order.uninvoiced


def copies_refunded(
    state: State, order: Order, credit: Charge, earlier_lines: Mapping[int, Charge]
) -> int:
    """The copies paid for in advance that a credit takes back, so that they can be invoiced again.

    Unless the order was cancelled, a credit for less than their price is only a reduction.
    """
    if order.cancelled or not order.prepaid:
        return order.prepaid
    last = next(each for each in reversed(order.billings) if each.copies > 0)
    paid = earlier_lines.get(last.charge) or state.need(CHARGES, last.charge).charge
    credited, charged = -_stated_price(credit), _stated_price(paid)
    return order.prepaid if credited * last.copies >= charged * order.prepaid * _NEARLY_ALL else 0


def _stated_price(charge: Charge) -> Decimal:
    """In the invoice's currency, because the rate may have moved before the credit."""
    return Decimal(charge.amount - charge.tax) / (charge.foreign.rate if charge.foreign else 1)
