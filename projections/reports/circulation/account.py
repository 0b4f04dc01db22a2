"""One borrower's account."""

from collections.abc import Iterator

from msgspec.structs import replace

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.allocation import entries_of
from stackroom.domain.circulation.blocks import block_on
from stackroom.domain.circulation.calendar import calendar_in
from stackroom.domain.circulation.fines import lateness
from stackroom.domain.circulation.interlibrary_records import open_interlibrary_loans
from stackroom.domain.circulation.records import BORROWED, LOANS, Loan
from stackroom.domain.core.fields import Day, Money
from stackroom.domain.people.finding import card_number
from stackroom.domain.people.records import PEOPLE, PersonNumber
from stackroom.projections.reports.circulation.fines import borrower
from stackroom.projections.reports.circulation.holds import holds
from stackroom.projections.reports.circulation.loans import status_of
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


class AccountOptions(Options):
    person: PersonNumber


class AccountRow(Row):
    borrower: str
    kind: str
    date: Day
    accession: str | None = None
    title: str | None = None
    due: Day | None = None
    days_late: int | None = None
    accruing: Money | None = None
    owed: Money | None = None
    reason: str | None = None


def account(cut: Cut, options: AccountOptions) -> Iterator[AccountRow]:
    """One person's card, loans and holds, then every fine, fee, payment and refund."""
    person = cut.find(PEOPLE, card_number(cut.state, options.person))
    who, calendar = borrower(person), calendar_in(cut.state)

    def row(kind: str, day: Day, serial: int, due: Day | None, days_late: int) -> AccountRow:
        book = BOOKS.get(cut.state, serial) if serial else None
        accession, title = (book.code, book.label) if book else (None, None)
        return AccountRow(
            borrower=who,
            kind=kind,
            date=day,
            accession=accession,
            title=title,
            due=due,
            days_late=days_late or None,
        )

    yield AccountRow(borrower=who, kind="registered", date=person.added)
    if person.expires and person.expires < cut.date:
        yield AccountRow(borrower=who, kind="expired", date=person.expires)
    if block := block_on(cut.state, person.serial, cut.date):
        yield AccountRow(
            borrower=who, kind="blocked", date=block.since, due=block.until, reason=block.reason
        )
    for book, loan in sorted(_loans_of(cut, person.serial), key=lambda each: each[1].due):
        late = lateness(cut.state, loan, cut.date, calendar)
        out = row(status_of(loan), loan.charged, book, loan.due, late.days_late)
        yield replace(out, accruing=late.fine or None)
    for hold in holds(cut, options):
        if hold.person == person.serial:
            kind = f"hold-{hold.status}"
            yield AccountRow(
                borrower=who,
                kind=kind,
                date=hold.placed,
                accession=hold.accession,
                title=hold.title,
                due=hold.pickup_by,
            )
    for borrowed in open_interlibrary_loans(cut.state, person.serial):
        if borrowed.status != "returned":
            yield AccountRow(
                borrower=who,
                kind=f"interlibrary-{borrowed.status}",
                date=borrowed.added,
                title=borrowed.title,
                due=borrowed.due,
            )
    for book, kind, posting in entries_of(cut.state, person.serial):
        posted = row(kind, posting.day, book, posting.due, posting.days_late)
        yield replace(posted, owed=posting.amount, reason=posting.reason)


def _loans_of(cut: Cut, person: int) -> list[tuple[int, Loan]]:
    # The desk shows an account after every scan, so avoid reading all loans when possible.
    if present := cut.present_for(person):
        books = sorted(present.get(BORROWED, person) or ())
        return [(book, cut.state.need(LOANS, book)) for book in books]
    return [(book, loan) for book, loan in cut.state.scan(LOANS) if loan.person == person]


REPORTS = [
    Report(
        "account",
        "Borrower's account",
        AccountOptions,
        AccountRow,
        account,
        example="--person 12",
        group="borrower",
        totals=("accruing", "owed"),
        unlinking_changes="rows",
    ),
]
