"""Who a journal's payment goes to, and the likely mistakes in one."""

from collections.abc import Iterator

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal, not_before
from stackroom.domain.core.registers import MERGED_INTO
from stackroom.domain.core.state import State
from stackroom.domain.journals.agency import suppliers_for
from stackroom.domain.journals.payment_records import Payment, PaymentDetails, payments_for
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.suppliers.records import SUPPLIERS


def payee_for(state: State, payment: Payment, day: Day) -> int:
    """The supplier named, or else the vendor of the period paid for, or else the publisher."""
    then, details = state.as_of(day), payment.details
    journal = JOURNALS.get(then, payment.journal)
    for serial in (details.supplier, *suppliers_for(then, journal, _day_paid_for(details))):
        if serial:
            not_before(day, state.changed(MERGED_INTO, serial), "its supplier was merged")
        if serial and not SUPPLIERS.get(state, serial).deleted:
            return serial
    raise Refusal(
        "invalid",
        f"{JOURNALS.describe(journal)} has no vendor or publisher to pay on {day}; "
        f"give it one with {wording.command('ChangeJournal')}",
        "fund",
    )


def _day_paid_for(details: PaymentDetails) -> Day:
    """With no year, a main payment is for the last period, and any other for the one running."""
    if details.year:
        return Day(details.year, 7, 1)
    return Day.max if details.kind == "main" else details.document_date


def doubts(state: State, payment: Payment, payee: int | None) -> Iterator[str]:
    """Warnings about a new payment, from the journal's earlier ones."""
    new = payment.details
    for other in payments_for(state, payment.journal):
        old = other.details
        same_invoice = new.invoice and new.invoice.casefold() == (old.invoice or "").casefold()
        same_year = new.year and new.year == old.year
        if old.kind == new.kind and (same_invoice or (same_year and new.kind == "main")):
            what = f"invoice {old.invoice}" if same_invoice else old.year
            yield (
                f"{what} was already entered on {other.added}, as payment {other.code}; "
                f"if this repeats it, use {wording.verb('undo')}"
            )
        adds_to_it = same_year and old.kind == "main" != new.kind and not new.supplier
        if adds_to_it and other.payee and payee not in (None, other.payee):
            yield (
                f"the payment for {old.year} went to another supplier, "
                f"{SUPPLIERS.get(state, other.payee).label}; if this belongs there too, "
                f"use {wording.verb('correct')} to give {wording.field('supplier')}"
            )
