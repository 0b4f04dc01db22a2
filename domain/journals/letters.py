"""Reminder letters: the library's wording, and what each letter says."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from string import Template
from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Day, Note, SupplierRef, Text
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.messages import Command, Event, Names, Refusal, not_before
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.core.wording import noun_for
from stackroom.domain.journals.agency import agency_for, suppliers_for
from stackroom.domain.journals.payment_records import PaymentDetails, payments_for
from stackroom.domain.journals.queue import Due
from stackroom.domain.library import identity
from stackroom.domain.suppliers.records import SUPPLIERS, Supplier, postal_address

PLACEHOLDERS = ("issues", "library", "supplier", "reference", "date")
ORDINALS = {1: "First", 2: "Second", 3: "Third and last"}
# A payment that names no year is taken to cover issues this long after it.
MONTHS_PAID_AHEAD = 15


class ReminderWording(Value):
    subject: str
    body: str


STANDARD = ReminderWording(
    subject="Issues not received (our ref. $reference)",
    body="""Dear Sir or Madam,

The following issues have not reached us.

$issues

Please send them, or tell us when we may expect them, quoting our reference $reference. \
If they are already on their way, please disregard this letter.

Yours faithfully,


Periodicals Section
$library""",
)


class Letterhead(Value):
    name: str
    address: str | None
    email: str | None


class Letter(Value):
    """Word for word, so that nothing entered later can change it."""

    letter: int
    to: SupplierRef
    address: tuple[str, ...]
    email: str | None
    subject: str
    text: str
    sender: Letterhead


class SentLetter(Value):
    date: Day
    letter: Letter


WORDING = Table("reminder-wording", int, ReminderWording)
LETTERS = Table("reminder-letter", int, SentLetter, story=1)
LAST_LETTER = Table("last-reminder-letter", int, int, role="counter")


def letter_wording(state: State) -> ReminderWording:
    return state.get(WORDING, 0) or STANDARD


def compose(state: State, dues: Sequence[Due], day: Day, first_number: int) -> list[Letter]:
    """One letter for each addressee, in the order of their names."""
    by_supplier: dict[int, list[Due]] = {}
    for due in dues:
        if due.to:
            by_supplier.setdefault(due.to, []).append(due)
    suppliers = (SUPPLIERS.get(state, serial) for serial in by_supplier)
    filed = sorted(suppliers, key=lambda supplier: (title_key(supplier.label), supplier.code))
    return [
        _letter(state, supplier, by_supplier[supplier.serial], day, number)
        for number, supplier in enumerate(filed, first_number)
    ]


def _letter(state: State, to: Supplier, dues: list[Due], day: Day, number: int) -> Letter:
    entries = groupby(dues, lambda due: _heading(state, to, due))
    blocks = ("\n".join(_entry(state, to, heading, list(its))) for (_, heading), its in entries)
    library = identity(state)
    values = {
        "issues": "\n\n".join(blocks),
        "library": library.name,
        "supplier": to.label,
        "reference": "/".join(filter(None, (to.details.file_number, f"R{number}"))),
        "date": day.isoformat(),
    }
    words = letter_wording(state)
    subject, text = (Template(each).substitute(values) for each in (words.subject, words.body))
    sender = Letterhead(name=library.name, address=library.address, email=library.email)
    address = postal_address(state, to)
    return Letter(
        letter=number,
        to=to.serial,
        address=address,
        email=to.details.email,
        subject=subject,
        text=text,
        sender=sender,
    )


def _heading(state: State, to: Supplier, due: Due) -> tuple[int, tuple[str, ...]]:
    """The journal, and the lines that say what the issue was called and how it was ordered."""
    journal, dated = due.journal, due.standing.issue.date
    cover, agency = journal.titled_on(dated), agency_for(state, journal, dated)
    lines = [cover.title + (f" (ISSN {cover.issn})" if cover.issn else "")]
    usual_number = to.details.subscription_number(journal.details.delivery)
    if number := agency.subscription_number or usual_number:
        lines.append(f"  Subscription no. {number}")
    if agency.vendor and agency.vendor != to.serial:
        lines.append(f"  Ordered through {SUPPLIERS.get(state, agency.vendor).label}")
    if due.lapsed:
        lines.append(f"  Our records show that the subscription expired on {due.lapsed}")
    return journal.serial, tuple(lines)


def _entry(state: State, to: Supplier, heading: tuple[str, ...], dues: list[Due]) -> Iterator[str]:
    yield from heading
    journal = dues[0].journal
    suppliers = (None, to.serial, *suppliers_for(state, journal, dues[0].standing.issue.date))
    for payment in payments_for(state, journal.serial):
        is_theirs = payment.payee in suppliers
        if is_theirs and any(_covers(payment.details, due.standing.issue.date) for due in dues):
            verb = "Credited" if payment.details.kind == "credit-note" else "Paid"
            yield f"  {verb}: {payment.details.in_words}"
    for due in dues:
        yield f"  - {' '.join(_claim(state, to, due))}"


def _covers(payment: PaymentDetails, issue_date: Day) -> bool:
    if payment.year:
        return payment.year == issue_date.year
    return issue_date <= add_months(payment.document_date, MONTHS_PAID_AHEAD) and (
        payment.document_date.year <= issue_date.year
    )


def _claim(state: State, to: Supplier, due: Due) -> Iterator[str]:
    standing, issue = due.standing, due.standing.issue
    lacking = len(standing.lacking)
    short = f", {lacking} more {noun_for(lacking, 'copy', 'copies')}" if lacking else ""
    yield f"{issue.cited} ({issue.season or issue.date}){short}."
    yield f"{ORDINALS.get(due.reminder, 'Further')} reminder."
    for sent in standing.reminders:
        if sent.to:
            whom = "you" if sent.to == to.serial else SUPPLIERS.get(state, sent.to).label
            yield f"We wrote to {whom} on {sent.date}."
    for answer in standing.responses:
        promise = f", by {answer.promised}" if answer.promised else ""
        yield f"Answer of {answer.date}: {answer.response.replace('-', ' ')}{promise}."


class ReminderWordingSet(Event):
    name = "SetReminderWording"
    subject: str
    body: str

    def sentence(self, names: Names) -> str:
        return "Changed the wording of reminder letters."


Subject = Annotated[Text, Meta(description="The letter's subject line.")]
Body = Annotated[Note, Meta(description="The letter's text, with $issues where the list goes.")]


class SetReminderWording(Command):
    """Set the wording of reminder letters. A field that is cleared returns to the standard.

    $issues, $library, $supplier, $reference and $date are filled in; $$ is a dollar sign.
    """

    example = "--subject 'Claim $reference from $library'"
    subject: Subject | UnsetType | None = UNSET
    body: Body | UnsetType | None = UNSET

    def decide(self, state: State) -> ReminderWordingSet:
        not_before(self.date, state.changed(WORDING, 0), "the wording was last set")
        old = letter_wording(state)
        subject = old.subject if self.subject is UNSET else self.subject or STANDARD.subject
        body = old.body if self.body is UNSET else self.body or STANDARD.body
        _check_placeholders("subject", subject, PLACEHOLDERS[1:])
        _check_placeholders("body", body, PLACEHOLDERS)
        if "issues" not in Template(body).get_identifiers():
            raise Refusal(
                "invalid",
                f"{wording.field('body')} needs $issues, where the missing issues go",
                "body",
            )
        return ReminderWordingSet(subject=subject, body=body, date=self.date)


def _check_placeholders(field: str, text: str, allowed: tuple[str, ...]) -> None:
    template = Template(text)
    unknown = [name for name in template.get_identifiers() if name not in allowed]
    if unknown or not template.is_valid():
        found = f"${unknown[0]}" if unknown else "a $ with no name after it"
        choices = ", ".join(f"${name}" for name in allowed)
        raise Refusal(
            "invalid",
            f"{wording.field(field)} has {found}; use {choices}, or $$ for a dollar sign",
            field,
        )
