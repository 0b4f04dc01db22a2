"""What borrowers owe, and why."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, TypeAlias

from msgspec.structs import replace

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.allocation import entries_of
from stackroom.domain.circulation.calendar import calendar_in
from stackroom.domain.circulation.fines import (
    POSTINGS,
    Entry,
    FinePosting,
    Lateness,
    PostingKind,
    lateness,
)
from stackroom.domain.circulation.records import LOANS, Loan
from stackroom.domain.core.fields import Day, Money, PersonRef
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

FineKind: TypeAlias = Literal["still-out", "fine", "replacement", "fee"]
_CHARGE_KINDS: dict[PostingKind, FineKind] = {"fine": "fine", "replacement": "replacement"}


def borrower(person: Person) -> str:
    return f"{person.name} ({person.code})"


def _loans(cut: Cut) -> Iterator[tuple[int, Loan, Lateness]]:
    calendar = calendar_in(cut.state)
    for book, loan in cut.state.scan(LOANS):
        yield book, loan, lateness(cut.state, loan, cut.date, calendar)


def _owed(cut: Cut) -> dict[int, int]:
    owed = defaultdict[int, int](int)
    for key, posting in cut.state.scan(POSTINGS):
        owed[key[0]] += posting.amount
    return {person: amount for person, amount in owed.items() if amount}


class FineRow(Row):
    person: PersonRef
    name: str
    owed: Money
    accruing: Money


def fines(cut: Cut, options: Options) -> list[FineRow]:
    """What each person owes, and what is accruing on books still out. A credit is below zero."""
    owed, accruing = _owed(cut), defaultdict[int, int](int)
    for _, loan, late in _loans(cut):
        if late.fine:
            accruing[loan.person] += late.fine
    people = (PEOPLE.get(cut.state, person) for person in {*owed, *accruing})
    return [
        FineRow(
            person=person.serial,
            name=person.name,
            owed=owed.get(person.serial, 0),
            accruing=accruing[person.serial],
        )
        for person in sorted(people, key=lambda person: (natural(person.code), person.serial))
    ]


def _unpaid(entries: list[Entry]) -> Iterator[tuple[Entry, int]]:
    """Each charge with the amount still unpaid. Payments go to the oldest first."""
    found = defaultdict[int, int](int)
    for book, kind, posting in entries:
        if kind == "found":
            found[book] -= posting.amount
    left = sum(posting.amount for _, _, posting in entries)
    for entry in reversed(entries):
        book, kind, posting = entry
        taken_off = min(found[book], posting.amount) if kind == "replacement" else 0
        found[book] -= taken_off
        if (amount := min(left, posting.amount - taken_off)) > 0:
            left -= amount
            yield entry, amount


class FineDueRow(Row):
    borrower: str
    person: PersonRef
    accession: str | None
    title: str  # For a fee, its reason.
    kind: FineKind
    due: Day | None
    ended: Day | None  # When the book was returned, renewed or lost.
    days_late: int | None
    amount: Money


def fines_due(cut: Cut, options: Options) -> list[FineDueRow]:
    """By borrower: overdue books still out, and unpaid fines, replacement charges and fees."""

    def row(person: int, serial: int, kind: FineKind, charge: FinePosting) -> FineDueRow:
        book, is_out = BOOKS.get(cut.state, serial) if serial else None, kind == "still-out"
        return FineDueRow(
            borrower=borrower(PEOPLE.get(cut.state, person)),
            person=person,
            accession=book.code if book else None,
            title=book.label if book else charge.reason or "",
            kind=kind,
            due=charge.due,
            ended=None if is_out else charge.day,
            days_late=charge.days_late if is_out else charge.days_late or None,
            amount=charge.amount,
        )

    rows = []
    for book, loan, late in _loans(cut):
        if loan.due < cut.date:
            so_far = FinePosting(
                day=cut.date, amount=late.fine, due=loan.due, days_late=late.days_late
            )
            rows.append(row(loan.person, book, "still-out", so_far))
    for person in _owed(cut):
        for (book, kind, posting), amount in _unpaid(entries_of(cut.state, person)):
            unpaid = replace(posting, amount=amount)
            rows.append(row(person, book, _CHARGE_KINDS.get(kind, "fee"), unpaid))
    return sorted(
        rows,
        key=lambda row: (
            title_key(row.borrower),
            row.person,
            row.ended or Day.min,
            natural(row.accession or ""),
        ),
    )


REPORTS = [
    Report(
        "fines",
        "Fines",
        Options,
        FineRow,
        fines,
        totals=("owed", "accruing"),
        unlinking_changes="rows",
    ),
    Report(
        "fines-due",
        "Fines due",
        Options,
        FineDueRow,
        fines_due,
        group="borrower",
        unprinted=("person",),
        totals=("amount",),
        unlinking_changes="rows",
    ),
]
