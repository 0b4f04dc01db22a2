"""Turning each invoice of an EDIFACT file into an `EnterInvoice`."""

from decimal import Decimal
from typing import NamedTuple

from stackroom.commands.lines import Line, line_from, unreadable
from stackroom.domain.core import wording
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.orders.invoices import check_new_invoice
from stackroom.domain.orders.records import FUNDS, ORDERS, Order
from stackroom.domain.orders.senders import Sender
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.formats.reading.edifact.interchange import read_interchange
from stackroom.formats.reading.edifact.invoices import Invoice, Item, read_invoice
from stackroom.formats.reading.edifact.matching import InvoiceMatcher, is_same_book
from stackroom.formats.reading.input_file import Unreadable


class _Matched(NamedTuple):
    fields: dict[str, str | int]  # Of an `InvoiceLine`.
    lack: str | None = None  # Why it has no fund of its own.
    doubt: str | None = None  # Why its order may be the wrong one.


def invoice_lines(state: State, file: str, text: str) -> list[Line]:
    """A line for each invoice, numbered by its place in the file. A damaged file gives one refusal.

    The commands have no date. An invoice's own is usually before its books were received, and
    may be in a year that has been closed.
    """
    try:
        interchange = read_interchange(text)
        invoices = [read_invoice(message) for message in interchange.messages]
    except Unreadable as fault:
        return [unreadable(file, fault.line, fault.message)]
    reader = _Reader(state, file, interchange.sender)
    return [reader.line(place, invoice) for place, invoice in enumerate(invoices, 1)]


class _Reader:
    def __init__(self, state: State, file: str, sender_name: str) -> None:
        self._state, self._file, self._sender_name = state, file, sender_name
        self._matcher = InvoiceMatcher(state)
        self._senders: dict[tuple[str, ...], Sender] = {}

    def line(self, place: int, invoice: Invoice) -> Line:
        try:
            sender = self._sender(invoice)
            check_new_invoice(self._state, sender.vendor, invoice.number)
        except Refusal as refusal:
            return Line(self._file, place, refusal)
        matched = [self._matched(invoice, item, sender.vendor) for item in invoice.items]
        unmatched = [
            f"line {number} ({_in_words(item)}) {match.lack}"
            for number, (item, match) in enumerate(zip(invoice.items, matched, strict=True), 1)
            if match.lack
        ]
        fund = FUNDS.get(self._state, sender.fund).code if sender.fund else None
        extras = {"tax": invoice.tax, "postage": invoice.charges, "discount": invoice.allowances}
        fields = {
            "type": "EnterInvoice",
            "vendor": SUPPLIERS.get(self._state, sender.vendor).code,
            "invoice": invoice.number,
            "currency": invoice.currency or None,
            "total": _signed(invoice, invoice.total),
            **{name: _signed(invoice, amount) for name, amount in extras.items() if amount},
            "lines": [
                each.fields | {"fund": fund} if each.lack else each.fields for each in matched
            ],
        }
        if unmatched and fund is None:
            return Line(self._file, place, self._unmatched(invoice, unmatched), raw=fields)
        listed = f"invoice {invoice.number}: {'; '.join(unmatched)}; fund {fund} pays for these"
        warnings = [listed] if unmatched else []
        warnings += (
            f"invoice {invoice.number}: line {number} {match.doubt}"
            for number, match in enumerate(matched, 1)
            if match.doubt
        )
        return line_from(fields, self._file, place, warnings=tuple(warnings))

    def _sender(self, invoice: Invoice) -> Sender:
        # An invoice whose own lines do not show its vendor may follow one whose lines did.
        names = tuple(invoice.supplier_names)
        if sender := self._matcher.sender(self._sender_name, invoice) or self._senders.get(names):
            self._senders[names] = sender
            return sender
        known_as = f" ({', '.join(invoice.supplier_names)})" if invoice.supplier_names else ""
        raise Refusal(
            "unknown-record",
            f"invoice {invoice.number} is from the sender {self._sender_name}{known_as}; say which "
            f"vendor that is with {wording.command('SetInvoiceSender')}, and submit the file again",
        )

    def _unmatched(self, invoice: Invoice, unmatched: list[str]) -> Refusal:
        return Refusal(
            "unknown-record",
            f"invoice {invoice.number}: {'; '.join(unmatched)}; add what is missing, or use "
            f"{wording.command('SetInvoiceSender')} to give the sender {self._sender_name} a fund "
            "for such lines, and submit the file again",
        )

    def _matched(self, invoice: Invoice, item: Item, vendor: int) -> _Matched:
        fields: dict[str, str | int] = {"amount": _signed(invoice, item.amount)}
        journal = self._matcher.journal(item, vendor)
        is_credit = Decimal(fields["amount"]) < 0
        order = None if journal and item.issns else self._matcher.order(item, vendor, is_credit)
        if order:
            # For an order that is invoiced in full, the command warns of a further charge.
            if not is_credit and item.quantity >= 1 and self._matcher.uninvoiced(order):
                fields["copies"] = int(item.quantity)
                self._matcher.take(order, int(item.quantity))
            return _Matched(fields | {"order": order.code}, doubt=_doubt(item, order))
        if journal is None:
            fields["description"] = ", ".join(filter(None, (item.title, item.period)))
            return _Matched(fields, "matches no order or subscription")
        fields |= {"journal": journal.code, "description": item.period}
        if fund := self._matcher.fund_of(journal):
            return _Matched(fields | {"fund": FUNDS.get(self._state, fund).code})
        return _Matched(fields, f"is for {JOURNALS.describe(journal)}, which has no fund yet")


def _doubt(item: Item, order: Order) -> str | None:
    """A line may quote a mistyped order number, or one of the vendor's own."""
    if not item.title or is_same_book(item, order):
        return None
    return (
        f"({_in_words(item)}) is charged to {ORDERS.describe(order)}, which has another title; "
        f"if that is the wrong order, {wording.verb('correct')} the invoice"
    )


def _signed(invoice: Invoice, amount: Decimal) -> str:
    """A credit note usually states its amounts without a sign."""
    return f"{-amount if invoice.is_credit and invoice.total > 0 else amount:f}"


def _in_words(item: Item) -> str:
    parts = (
        item.title,
        *(f"ISBN {isbn}" for isbn in item.isbns[:1]),
        *(f"ISSN {issn}" for issn in item.issns[:1]),
        f"order {item.references['LI']}" if item.references.get("LI") else "",
        f"{item.amount:f}",
    )
    return ", ".join(filter(None, parts))
