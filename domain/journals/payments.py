"""Entering payment documents, and posting those that name a fund."""

from decimal import Decimal
from typing import Annotated

from msgspec import UNSET, Meta, UnsetType
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Amount, Code, Day, JournalRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    amended,
    given,
    warned,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.payees import doubts, payee_for
from stackroom.domain.journals.payment_records import (
    PAYMENTS,
    Mode,
    Payment,
    PaymentDetails,
    PaymentKind,
    PaymentRef,
    payments_for,
)
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.library import currency
from stackroom.domain.orders.charge_records import Charge
from stackroom.domain.orders.charges import Invoicing, charge_without_order
from stackroom.domain.orders.exchange import CurrencyCode, Rate, exchange_for
from stackroom.domain.orders.ledger import PostingEvent
from stackroom.domain.orders.paying import overdrafts
from stackroom.domain.suppliers.records import SUPPLIERS

PaymentCode = Annotated[Code, Meta(description="The library's own number for the payment.")]
NewPaymentCode = Annotated[
    Code, Meta(description="The library's own number for the payment. By default, the next one.")
]
Paid = Annotated[Amount, Meta(description="The amount, in the payment's currency.")]
Kind = Annotated[
    PaymentKind, Meta(description="Whether it is the main payment, a further one or a refund.")
]
Currency = Annotated[
    CurrencyCode, Meta(description="The payment's currency, if it is not the library's.")
]
HowPaid = Annotated[Mode, Meta(description="How the payment was made.")]
Number = Annotated[Code, Meta(description="The number of the cheque, draft or note.")]
DocumentDate = Annotated[Day, Meta(description="The date on the cheque, draft or note.")]
Despatched = Annotated[Day, Meta(description="The day on which the payment was sent.")]
Year = Annotated[int, Meta(ge=1000, le=2999, description="The year of the issues paid for.")]
Fund = Annotated[Code, Meta(description="The code of a fund to charge.")]
Payee = Annotated[
    Code,
    Meta(
        description="The code of the supplier who is paid, or who refunds. By default, the vendor "
        "for that year, or else the publisher."
    ),
]
Invoice = Annotated[Code, Meta(description="The supplier's invoice number.")]


class PaymentEvent(PostingEvent):
    payment: PaymentRef
    journal: JournalRef
    details: PaymentDetails
    charge: Charge | None

    def posting(self, names: Names) -> str:
        charge = self.charge
        return f", and posted {names.money(charge.total)} to {names(charge.fund)}" if charge else ""


def _checked(state: State, payment: Payment, day: Day) -> PaymentDetails:
    details = payment.details
    if details.amount <= 0:
        raise Refusal(
            "invalid",
            "amount must be more than 0; for a refund give the kind credit-note",
            "amount",
        )
    stated = exchange_for(state, day, details.currency, Decimal(1)).stated
    amount = Decimal(stated.text(stated.minor(details.amount)))
    details = replace(details, amount=amount, currency=stated.code)
    for other in payments_for(state, payment.journal):
        if other.serial != payment.serial and _identity(other.details) == _identity(details):
            raise Refusal(
                "duplicate",
                f"this was entered on {other.added} as payment {other.code}; "
                "change that one, or give the number of this one's cheque, draft or note in "
                + wording.field("number"),
                "number",
            )
    return details


def _identity(details: PaymentDetails) -> tuple[object, ...]:
    if details.number:
        return details.kind, details.number.casefold()
    return details.kind, details.invoice, details.amount, details.currency, details.document_date


def _charge(
    state: State, payment: Payment, fund: str | None, rate: Decimal | None, day: Day
) -> Charge | None:
    if fund is None:
        if rate is not None:
            raise Refusal("invalid", "a rate is used only to post; give a fund too", "rate")
        return None
    journal, details = JOURNALS.get(state.as_of(day), payment.journal), payment.details
    invoicing = Invoicing(
        invoice=details.invoice or details.number or f"payment {payment.code}",
        # A supplement may come on the invoice that it adds to.
        line=f"payment {payment.code}" if details.kind == "supplementary" else None,
        currency=details.currency,
        rate=rate,
        date=day,
    )
    return charge_without_order(
        state,
        invoicing,
        payee_for(state, payment, day),
        fund,
        -details.amount if details.kind == "credit-note" else details.amount,
        journal=journal.serial,
        description=journal.label,
    )


def _posting(state: State, event: PaymentEvent, *warnings: str) -> Decision:
    if event.charge is None:
        return warned(event, *warnings)
    posted = replace(event, entries=event.charge.entries())
    return warned(posted, *warnings, *overdrafts(state, posted))


class PaymentAdded(PaymentEvent):
    name = "AddJournalPayment"
    code: str

    def sentence(self, names: Names) -> str:
        return (
            f"Entered {names(self.payment)} for {names(self.journal)}: "
            f"{self.details.in_words}{self.posting(names)}."
        )


class AddJournalPayment(Command):
    """Enter a payment or credit note for a subscription. Reminders quote it."""

    example = "--journal J1 --amount 310.00 --mode cheque --number 40112 --year 2025 --fund SERIALS"
    journal: JournalCode
    amount: Paid
    payment: NewPaymentCode | None = None
    kind: Kind = "main"
    currency: Currency | None = None
    mode: HowPaid | None = None
    number: Number | None = None
    document_date: DocumentDate | None = None
    despatched: Despatched | None = None
    year: Year | None = None
    invoice: Invoice | None = None
    fund: Fund | None = None
    rate: Rate | None = None
    supplier: Payee | None = None

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find(state, self.journal, self.date)
        code = PAYMENTS.code_or_next(state, self.payment, self.date)
        decided = {
            "currency": self.currency or currency(state).code,
            "document_date": self.document_date or self.date,
            "supplier": self.supplier and SUPPLIERS.find(state, self.supplier, self.date).serial,
        }
        details = PaymentDetails(**given(self, PaymentDetails, **decided))
        # A charge takes the next serial, so the payment takes the one after.
        serial = new_serial(state) + bool(self.fund)
        payment = Payment(
            journal=journal.serial, details=details, serial=serial, code=code, added=self.date
        )
        payment = replace(payment, details=_checked(state, payment, self.date))
        charge = _charge(state, payment, self.fund, self.rate, self.date)
        event = PaymentAdded(
            payment=serial,
            journal=journal.serial,
            details=payment.details,
            charge=charge,
            code=code,
            date=self.date,
        )
        return _posting(state, event, *doubts(state, payment, charge.vendor if charge else None))


class PaymentChanged(PaymentEvent):
    name = "ChangeJournalPayment"

    def sentence(self, names: Names) -> str:
        return f"Changed {names(self.payment)} to {self.details.in_words}{self.posting(names)}."


class ChangeJournalPayment(Command):
    """Change a payment document, note its despatch, or post it to a fund."""

    example = "--payment 1 --despatched 2024-11-20"
    payment: PaymentCode
    amount: Paid | UnsetType = UNSET
    kind: Kind | UnsetType = UNSET
    currency: Currency | UnsetType = UNSET
    mode: HowPaid | UnsetType | None = UNSET
    number: Number | UnsetType | None = UNSET
    document_date: DocumentDate | UnsetType = UNSET
    despatched: Despatched | UnsetType | None = UNSET
    year: Year | UnsetType | None = UNSET
    invoice: Invoice | UnsetType | None = UNSET
    fund: Fund | None = None
    rate: Rate | None = None

    def decide(self, state: State) -> Decision:
        old = PAYMENTS.find_to_change(state, self.payment, self.date)
        new = replace(old, details=amended(old.details, self))
        new = replace(new, details=_checked(state, new, self.date))
        if old.fund and self.fund:
            raise Refusal(
                "duplicate",
                f"payment {old.code} is posted already; leave out {wording.field('fund')}",
                "fund",
            )
        if old.fund and _in_ledger(old.details) != _in_ledger(new.details):
            raise Refusal("in-use", _already_posted(old), "amount")
        charge = _charge(state, new, self.fund, self.rate, self.date)
        event = PaymentChanged(
            payment=old.serial,
            journal=old.journal,
            details=new.details,
            charge=charge,
            date=self.date,
        )
        return _posting(state, event)


def _in_ledger(details: PaymentDetails) -> tuple[object, ...]:
    return details.kind, details.amount, details.currency, details.invoice


def _already_posted(payment: Payment) -> str:
    return (
        f"payment {payment.code} is in the budget ledger; "
        f"if it was entered wrongly, use {wording.verb('correct')} or {wording.verb('undo')}, "
        "and if the price has changed, add a credit note or a supplementary payment"
    )


class PaymentDeleted(Event):
    name = "DeleteJournalPayment"
    payment: PaymentRef
    journal: JournalRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.payment)} for {names(self.journal)}."


class DeleteJournalPayment(Command):
    """Remove a payment document that has not been posted to a fund."""

    example = "--payment 1"
    payment: PaymentCode

    def decide(self, state: State) -> PaymentDeleted:
        payment = find_to_delete(state, PAYMENTS, self.payment, self.date)
        if payment.fund:
            raise Refusal("in-use", _already_posted(payment), "payment")
        return PaymentDeleted(payment=payment.serial, journal=payment.journal, date=self.date)
