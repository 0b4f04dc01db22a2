"""What an order sets aside from its funds."""

from decimal import Decimal
from fractions import Fraction

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.money import round_half_up
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.exchange import check_size
from stackroom.domain.orders.ledger import Entry, Share, move, netted
from stackroom.domain.orders.paying import split
from stackroom.domain.orders.records import ORDERS, Order, Terms


def cost_of(state: State, terms: Terms, copies: int) -> int:
    """Price times copies less the discount, at the order's own rate, rounded once."""
    price = Fraction(terms.price)
    if foreign := terms.foreign:
        price = Fraction(foreign.amount) * Fraction(foreign.rate) * 10 ** currency(state).places
    payable = 1 - Fraction(terms.discount or Decimal(0)) / 100
    return check_size(round_half_up(price * copies * payable), "price")


def encumbrance_for(state: State, terms: Terms, outstanding: int) -> tuple[Share, ...]:
    return split(cost_of(state, terms, outstanding), terms.shares) if outstanding else ()


def encumbrance_of(state: State, order: Order) -> tuple[Share, ...]:
    """A copy is encumbered until it is invoiced or cancelled."""
    return encumbrance_for(state, order.terms, order.uninvoiced)


def prepayment_warning(order: Order) -> str | None:
    """For an order that is being cancelled."""
    if not order.prepaid:
        return None
    return (
        f"{ORDERS.describe(order)} was invoiced in advance, and that charge stays; "
        f"ask the vendor for a credit note, and enter it with {wording.command('EnterInvoice')}"
    )


def encumbering(old: tuple[Share, ...], new: tuple[Share, ...] = ()) -> tuple[Entry, ...]:
    """The entries that release one encumbrance and set another aside."""
    return netted(move(old, "encumbered", "available"), move(new, "available", "encumbered"))


def find_outstanding(state: State, code: str, day: Day) -> Order:
    """An order of which copies are still to come, for a command that changes it."""
    order = ORDERS.find_to_change(state, code, day)
    check_outstanding(order)
    return order


def check_outstanding(order: Order) -> None:
    described = ORDERS.describe(order)
    if order.cancelled:
        message = (
            f"{described} was cancelled on {order.cancelled}; "
            f"open it again with {wording.command('ReopenOrder')}, "
            f"or take back a mistaken cancellation with {wording.verb('undo')}"
        )
        raise Refusal("cancelled", message, "order")
    if order.standing:
        message = (
            f"{described} is a standing order; "
            f"enter its items with {wording.command('ReceiveStandingItem')}"
        )
        raise Refusal("invalid", message, "order")
    if not order.outstanding:
        raise Refusal(
            "duplicate",
            f"{described} was received in full on {order.receipts[-1].date}; "
            f"to mend a mistake in the order or its receipt, use {wording.verb('correct')}, "
            f"or if the copies went back, {wording.command('UndoReceipt')}",
            "order",
        )
