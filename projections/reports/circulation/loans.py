"""What is out, and what came back."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.calendar import calendar_in
from stackroom.domain.circulation.notices import is_unsent, overdue_notice
from stackroom.domain.circulation.records import ASIDE, LOANS, RETURNS, Aside, Loan, Return
from stackroom.domain.circulation.rules import rule_of
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Code, Day, Days, Money, PersonRef
from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.engine.row_cache import for_each
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

Status = Literal[
    "on-loan", "recalled", "claimed-returned", "reserve", "bindery", "missing", "lost", "hold-shelf"
]


def status_of(loan: Loan) -> Status:
    return "claimed-returned" if loan.claimed else "recalled" if loan.recalled else "on-loan"


class LoanRow(Row):
    accession: str
    title: str
    person: PersonRef
    name: str
    charged: Day
    due: Day
    overdue: bool
    status: Status


def loans(cut: Cut, options: Options) -> list[LoanRow]:
    """Who has what, by accession number."""
    return _loan_rows(cut, cut.state.scan(LOANS))


def _overdue_loans(cut: Cut, options: Options) -> list[LoanRow]:
    return _loan_rows(cut, [each for each in cut.state.scan(LOANS) if each[1].due < cut.date])


class CountRow(Row):
    count: int


def _loan_count(cut: Cut, options: Options) -> list[CountRow]:
    return [CountRow(count=len(cut.state.scan(LOANS)))]


# Not among the listed reports. They spare the home page from reading every borrowed book's record.
OVERDUE_LOANS = Report("overdue-loans", "Overdue", Options, LoanRow, _overdue_loans)
LOAN_COUNT = Report("loan-count", "On loan", Options, CountRow, _loan_count)


def _loan_rows(cut: Cut, chosen: list[tuple[int, Loan]]) -> list[LoanRow]:
    rows = []
    for serial, loan in chosen:
        book, name = BOOKS.get(cut.state, serial), PEOPLE.get(cut.state, loan.person).name
        row = LoanRow(
            accession=book.code,
            title=book.label,
            person=loan.person,
            name=name,
            charged=loan.charged,
            due=loan.due,
            overdue=loan.due < cut.date,
            status=status_of(loan),
        )
        rows.append(row)
    return sorted(rows, key=lambda row: natural(row.accession))


class OutRow(Row):
    call_number: str | None
    accession: str
    title: str
    status: Status
    person: PersonRef | None
    charged: Day
    due: Day | None
    overdue: bool


def _standing(out: Loan | Aside) -> tuple[Status, Day, Day | None]:
    """Why a book is off its shelf, since when and until when."""
    if isinstance(out, Loan):
        return status_of(out), out.charged, out.due
    return out.place, out.since, out.until


def _out_row(cut: Cut, serial: int, out: Loan | Aside) -> OutRow:
    book = BOOKS.get(cut.state, serial)
    status, since, due = _standing(out)
    overdue = due is not None and due < cut.date
    return OutRow(
        call_number=book.copy.call_number,
        accession=book.code,
        title=book.label,
        status=status,
        person=out.person,
        charged=since,
        due=due,
        overdue=overdue,
    )


def shelf_order(call_number: str | None, accession: str) -> tuple[str, str]:
    return shelf_key(call_number), natural(accession)


def _in_shelf_order(rows: Iterator[OutRow]) -> list[OutRow]:
    return sorted(rows, key=lambda row: shelf_order(row.call_number, row.accession))


class CirculationOptions(Options):
    collection: Annotated[Code, Meta(description="Only the books of this collection.")] | None = (
        None
    )
    status: Annotated[Status, Meta(description="Only the books with this status.")] | None = None
    overdue: Annotated[bool, Meta(description="Only the books that are overdue.")] = False


def in_circulation(cut: Cut, options: CirculationOptions) -> list[OutRow]:
    """Everything that is off its shelf, by call number, with the overdue ones marked."""
    everything: list[tuple[int, Loan | Aside]] = [*cut.state.scan(LOANS), *cut.state.scan(ASIDE)]
    rows = (
        _out_row(cut, book, out)
        for book, out in everything
        if options.collection in (None, BOOKS.get(cut.state, book).copy.collection)
    )
    return _in_shelf_order(
        row
        for row in rows
        if options.status in (None, row.status) and (row.overdue or not options.overdue)
    )


class LongTermOptions(Options):
    days: Annotated[Days, Meta(description="The fewest days that count as a long loan.")] = 60


def long_term_loans(cut: Cut, options: LongTermOptions) -> list[OutRow]:
    """Loans made until the end of term or for a long period, by call number."""

    def is_long(loan: Loan) -> bool:
        rule = rule_of(cut.state, loan)
        period = rule.days if loan.renewals else max(rule.days, (loan.due - loan.charged).days)
        return rule.until_term_end or period >= options.days

    return _in_shelf_order(
        _out_row(cut, book, loan) for book, loan in cut.state.scan(LOANS) if is_long(loan)
    )


class PreNoticeOptions(Options):
    days: Annotated[Days, Meta(description="In how many days the notices will be sent.")] = 2


def pre_notice(cut: Cut, options: PreNoticeOptions) -> list[OutRow]:
    """Books to look for on the shelves before their overdue notices go, by call number.

    Books claimed returned are listed too.
    """
    state, day = cut.state, add_days(cut.date, options.days)
    calendar = calendar_in(state)

    def will_get_notice(book: int, loan: Loan) -> bool:
        line = overdue_notice(state, book, loan, day, calendar)
        return line is not None and is_unsent(state, line, day, None)

    return _in_shelf_order(
        _out_row(cut, book, loan)
        for book, loan in state.scan(LOANS)
        if loan.claimed or will_get_notice(book, loan)
    )


class DischargeRow(Row):
    call_number: str | None
    accession: str
    title: str
    was: Status
    person: PersonRef | None
    due: Day | None
    days_late: int
    fine: Money


class _Discharge(NamedTuple):
    serial: int  # Its position in the log, since a book can come back twice in a day.
    book: int
    back: Return


def discharges(cut: Cut, options: Options) -> list[DischargeRow]:
    """The books discharged on the report's date, by call number."""
    returns = cut.state.scan(RETURNS, cut.date)
    every = (_Discharge(position, book, back) for (_, book, position), back in returns)
    # The Return page lists these after every scan, so it makes a row for only the new one.
    placed = filter(None, for_each(cut.state, every, _placed_discharge))
    return [row for _, row in sorted(placed, key=itemgetter(0))]


def _placed_discharge(
    state: State, discharge: _Discharge
) -> tuple[tuple[str, str], DischargeRow] | None:
    back, book = discharge.back, BOOKS.get(state, discharge.book)
    if (out := back.loan or back.aside) is None:
        return None
    was, _, due = _standing(out)
    return shelf_order(book.copy.call_number, book.code), DischargeRow(
        call_number=book.copy.call_number,
        accession=book.code,
        title=book.label,
        was=was,
        person=out.person,
        due=due,
        days_late=back.days_late,
        fine=max(back.amount, 0),
    )


REPORTS = [
    Report("loans", "Loans", Options, LoanRow, loans, unlinking_changes="cells"),
    Report(
        "in-circulation",
        "In circulation",
        CirculationOptions,
        OutRow,
        in_circulation,
        unlinking_changes="cells",
    ),
    Report(
        "long-term-loans",
        "Long-term loans",
        LongTermOptions,
        OutRow,
        long_term_loans,
        layout=2,
        unlinking_changes="cells",
    ),
    Report(
        "pre-notice",
        "Shelf search before notices",
        PreNoticeOptions,
        OutRow,
        pre_notice,
        unlinking_changes="cells",
    ),
    Report(
        "discharges",
        "Discharges",
        Options,
        DischargeRow,
        discharges,
        totals=("fine",),
        unlinking_changes="cells",
    ),
]
