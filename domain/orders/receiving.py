"""Receiving an order, and undoing a receipt that was wrong."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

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
    given,
    not_before,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.core.wording import noun_for
from stackroom.domain.library import currency
from stackroom.domain.orders.charge_records import CHARGES, ON_VOUCHER, VOUCHERS, Charge
from stackroom.domain.orders.charges import (
    Invoicing,
    Purchase,
    charge_warnings,
    cost_in_words,
    make_charge,
)
from stackroom.domain.orders.encumbrance import (
    cost_of,
    encumbering,
    encumbrance_of,
    find_outstanding,
)
from stackroom.domain.orders.exchange import CurrencyCode, Rate, negative_amount
from stackroom.domain.orders.fields import (
    Comment,
    Cost,
    InvoiceNumber,
    Line,
    OrderNumber,
    Postage,
    PostingYear,
)
from stackroom.domain.orders.ledger import PostingEvent, Share, check_year_open, move, netted
from stackroom.domain.orders.paying import overdrafts
from stackroom.domain.orders.records import ORDERS, Order, Receipt, Terms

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
    return f"{copies} {noun_for(copies, 'copy', 'copies')}"


def order_warnings(state: State, order: Order, charge: Charge, copies: int) -> Iterator[str | None]:
    """The likely mistakes in a charge for some copies of an order."""
    if charge.amount > 0 and order.billings and copies > order.uninvoiced:
        yield invoiced_already(state, order)
    expected = cost_of(state, order.terms, copies)
    ordered = f"the order's price for {copies_in_words(copies)}"
    yield far_amount(currency(state), "cost", charge.amount, expected, ordered)


def invoiced_already(state: State, order: Order) -> str:
    numbers = (state.need(CHARGES, each.charge).code for each in order.charged if each.charge)
    return (
        f"{ORDERS.describe(order)} was already charged on invoice "
        f"{', '.join(dict.fromkeys(numbers))}, and this is charged as well; "
        f"if it is for the same copies, take it back with {wording.verb('undo')}"
    )


class OrderReceived(PostingEvent):
    name = "ReceiveOrder"
    order: OrderRef
    copies: int
    cost: Money
    charge: Charge | None  # None if the invoice comes separately.
    encumbrance: tuple[Share, ...] = ()  # For the copies still to be invoiced.

    def sentence(self, names: Names) -> str:
        received = f"Received {copies_in_words(self.copies)} of {names(self.order)}"
        if self.charge is None:
            return f"{received}, with no invoice."
        return (
            f"{received} for {cost_in_words(self.charge, names)} on invoice {self.charge.invoice}."
        )


class ReceiveOrder(Command, kw_only=True):
    """Receive copies: release their encumbrance and charge their cost. They are then in process.

    The invoice is taken to be in the order's currency unless another is given. Leave out `invoice`
    and `cost` if the copies were paid for in advance, or if the invoice will be entered later with
    `EnterInvoice`. They then stay encumbered until they are invoiced.
    """

    example = "--order 1 --invoice A-17 --cost 38.25"
    order: OrderNumber
    invoice: InvoiceNumber | None = None
    cost: Cost | None = None
    copies: CopiesReceived | None = None
    line: Line | None = None
    postage: Postage | None = None
    currency: CurrencyCode | None = None
    rate: Rate | None = None
    fiscal_year: PostingYear | None = None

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
        charge = self._charge(state, order)
        receipt = Receipt(charge=charge.serial if charge else None, date=self.date, copies=copies)
        left = encumbrance_of(state, replace(order, receipts=(*order.receipts, receipt)))
        event = OrderReceived(
            order=order.serial,
            copies=copies,
            cost=charge.amount if charge else 0,
            encumbrance=left,
            charge=charge,
            entries=netted(
                encumbering(order.encumbrance, left), charge.entries() if charge else ()
            ),
            date=self.date,
        )
        if charge is None:
            return event
        return warned(
            event,
            *order_warnings(state, order, charge, copies),
            *charge_warnings(state, charge, self.date, order.terms.foreign),
            *overdrafts(state, event),
        )

    def _charge(self, state: State, order: Order) -> Charge | None:
        if self.invoice is not None and self.cost is not None:
            invoicing = Invoicing(**given(self, Invoicing))
            return charge_for_order(state, invoicing, order.serial, order.terms, self.cost)
        details = self.line, self.postage, self.currency, self.rate, self.fiscal_year
        if any(each is not None for each in (self.invoice, self.cost, *details)):
            raise Refusal(
                "invalid",
                f"a charge needs both {wording.field('invoice')} and {wording.field('cost')}; "
                "if the invoice comes separately, give only the order and its copies",
                "cost" if self.invoice else "invoice",
            )
        return None


class ReceiptUndone(PostingEvent):
    name = "UndoReceipt"
    order: OrderRef
    copies: int
    charge: Charge | None
    encumbrance: tuple[Share, ...] = ()
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        on = f" on invoice {self.charge.invoice}" if self.charge else ""
        return f"Undid the receipt of {copies_in_words(self.copies)} of {names(self.order)}{on}."

    def reverses(self, earlier: Event) -> bool:
        if not isinstance(earlier, OrderReceived) or earlier.order != self.order:
            return False
        return (earlier.charge and earlier.charge.serial) == (self.charge and self.charge.serial)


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
        charge = self._unvouchered_charge(state, receipt.charge) if receipt.charge else None
        check_year_open(state, self.date)
        # No copies go back on order if it was cancelled, or is an item of a standing order.
        ended = self.date if order.standing_order else order.cancelled
        encumbrance = encumbrance_of(
            state, replace(order, receipts=order.receipts[:-1], cancelled=ended)
        )
        entries = netted(
            move(charge.shares if charge else (), "invoiced", "available"),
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
