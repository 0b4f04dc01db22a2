"""Receiving an order, and undoing a receipt that was wrong."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import BOOKS
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Amount, Count, Money, OrderRef
from stackroom.domain.core.magnitudes import far_amount
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.charges import (
    ChargeEvent,
    Invoicing,
    Purchase,
    charge_warnings,
    cost_in_words,
    make_charge,
)
from stackroom.domain.orders.encumbrance import (
    cost_of,
    encumbering,
    encumbrance_for,
    find_outstanding,
)
from stackroom.domain.orders.exchange import negative_amount
from stackroom.domain.orders.fields import Comment, Cost, OrderNumber
from stackroom.domain.orders.ledger import PostingEvent, Share, check_year_open, move, netted
from stackroom.domain.orders.paying import overdrafts
from stackroom.domain.orders.records import (
    CHARGES,
    ON_VOUCHER,
    ORDERS,
    VOUCHERS,
    Charge,
    Order,
    Terms,
)

CopiesReceived = Annotated[
    Count, Meta(description="How many copies arrived. By default, all that are still to come.")
]


def charge_for_order(
    state: State,
    command: Invoicing,
    order: int,
    terms: Terms,
    cost: Amount,
    item: str | None = None,
) -> Charge:
    if cost < 0:
        raise negative_amount("cost")
    purchase = Purchase(
        vendor=terms.vendor,
        fund=terms.fund,
        shares=terms.shares,
        order=order,
        description=item,
        quoted=terms.foreign,
    )
    return make_charge(state, command, purchase, cost, "cost")


def copies_in_words(copies: int) -> str:
    return "1 copy" if copies == 1 else f"{copies} copies"


class OrderReceived(ChargeEvent):
    name = "ReceiveOrder"
    order: OrderRef
    copies: int
    cost: Money
    encumbrance: tuple[Share, ...] = ()  # For the copies still to come.

    def sentence(self, names: Names) -> str:
        return (
            f"Received {copies_in_words(self.copies)} of {names(self.order)} "
            f"for {cost_in_words(self.charge, names)} on invoice {self.charge.invoice}."
        )


class ReceiveOrder(Invoicing):
    """Receive copies: release their encumbrance and charge their cost. They are then in process.

    The invoice is taken to be in the order's currency unless another is given.
    """

    example = "--order 1 --invoice A-17 --cost 38.25"
    order: OrderNumber
    cost: Cost
    copies: CopiesReceived | None = None

    def decide(self, state: State) -> Decision:
        order = find_outstanding(state, self.order, self.date)
        copies = self.copies or order.outstanding
        if copies > order.outstanding:
            raise Refusal(
                "invalid",
                f"{ORDERS.describe(order)} has only {copies_in_words(order.outstanding)} "
                "outstanding; to take more, "
                f"raise its copies with {wording.command('ChangeOrder')}",
                "copies",
            )
        charge = charge_for_order(state, self, order.serial, order.terms, self.cost)
        left = encumbrance_for(state, order.terms, order.outstanding - copies)
        entries = netted(encumbering(order.encumbrance, left), charge.entries())
        event = OrderReceived(
            order=order.serial,
            copies=copies,
            cost=charge.amount,
            encumbrance=left,
            charge=charge,
            entries=entries,
            date=self.date,
        )
        expected = cost_of(state, order.terms, copies)
        ordered = f"the order's price for {copies_in_words(copies)}"
        return warned(
            event,
            far_amount(currency(state), "cost", charge.amount, expected, ordered),
            *charge_warnings(state, charge, self.date, order.terms.foreign),
            *overdrafts(state, event),
        )


class ReceiptUndone(PostingEvent):
    name = "UndoReceipt"
    order: OrderRef
    copies: int
    charge: Charge
    encumbrance: tuple[Share, ...] = ()
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        return (
            f"Undid the receipt of {copies_in_words(self.copies)} of {names(self.order)} "
            f"on invoice {self.charge.invoice}."
        )

    def reverses(self, earlier: Event) -> bool:
        return isinstance(earlier, OrderReceived) and earlier.charge.serial == self.charge.serial


def _to_mend() -> str:
    return f"to mend a mistake in the receipt or its order, use {wording.verb('correct')}"


class UndoReceipt(Command):
    """Undo an order's last receipt: withdraw its charge and put its copies back on order.

    To mend a mistyped cost, invoice number or date, use `stackroom correct` instead.
    """

    example = "--order 1 --comment 'Wrong edition, sent back'"
    order: OrderNumber
    comment: Comment | None = None

    def decide(self, state: State) -> Decision:
        order = ORDERS.find_to_change(state, self.order, self.date)
        if not order.receipts:
            message = f"{ORDERS.describe(order)} has no receipt to undo; check the number"
            raise Refusal("invalid", message, "order")
        receipt = order.receipts[-1]
        self._check_unshelved(state, order, receipt.copies)
        charge = self._unvouchered_charge(state, receipt.charge)
        check_year_open(state, self.date)
        # No copies go back on order if it was cancelled, or is an item of a standing order.
        awaited = (
            0 if order.cancelled or order.standing_order else order.outstanding + receipt.copies
        )
        encumbrance = encumbrance_for(state, order.terms, awaited)
        entries = netted(
            move(charge.shares, "invoiced", "available"),
            encumbering(order.encumbrance, encumbrance),
        )
        event = ReceiptUndone(
            order=order.serial,
            copies=receipt.copies,
            charge=charge,
            encumbrance=encumbrance,
            comment=self.comment,
            entries=entries,
            date=self.date,
        )
        return warned(event, *overdrafts(state, event))

    def _check_unshelved(self, state: State, order: Order, copies: int) -> None:
        for serial in order.books[order.received - copies :]:
            book = BOOKS.get(state, serial)
            if not book.deleted:
                message = (
                    f"this receipt was shelved as {BOOKS.describe(book)}; {_to_mend()}, "
                    "or if the book went back, delete it first"
                )
                raise Refusal("in-use", message, "order")
            not_before(self.date, book.deleted, f"{BOOKS.describe(book)} was deleted")

    def _unvouchered_charge(self, state: State, serial: int) -> Charge:
        if on := state.get(ON_VOUCHER, serial):
            voucher = VOUCHERS.get(state, on)
            raise Refusal(
                "already-paid" if voucher.paid else "in-use",
                f"this receipt is on voucher {voucher.code}, which is {voucher.status}; "
                f"{_to_mend()}, or if the copies went back, "
                f"enter the vendor's credit note with {wording.command('RecordInvoice')}",
                "order",
            )
        not_before(self.date, state.changed(ON_VOUCHER, serial), "its voucher was voided")
        return state.need(CHARGES, serial).charge
