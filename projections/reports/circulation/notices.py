"""Notices to borrowers, before and after they are sent."""

from collections.abc import Iterable
from typing import Annotated, Literal, TypeAlias

from msgspec import Meta

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.blocks import card_objections
from stackroom.domain.circulation.calendar import calendar_in
from stackroom.domain.circulation.notices import (
    LAST_SENT,
    AgainAfter,
    DueWithin,
    NoticeKind,
    NoticeLine,
    OnlyKind,
    OnlyPerson,
    days_ahead,
    is_unsent,
    notices_due,
)
from stackroom.domain.circulation.queues import Hold, is_wanted
from stackroom.domain.circulation.records import LOANS
from stackroom.domain.circulation.rules import rule_of
from stackroom.domain.core.fields import Day, Money, PersonRef
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.projections.reports.circulation.holds import queues_at
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

Renewal: TypeAlias = Literal["allowed", "wanted", "refused"]


class NoticeOptions(Options):
    kind: OnlyKind | None = None
    person: OnlyPerson | None = None
    again_after: AgainAfter | None = None
    sent: Annotated[
        bool, Meta(description="Show the notices of the last `SendNotices`, to print or mail.")
    ] = False
    letters: Annotated[
        bool, Meta(description="Print letters for envelopes, since anyone can read a postcard.")
    ] = False
    due_within: DueWithin | None = None


class NoticeRow(Row):
    person: PersonRef
    name: str
    location: str | None
    email: str | None
    date: Day
    kind: NoticeKind
    accession: str
    title: str
    call_number: str | None
    due: Day
    days_late: int
    fine: Money
    author: str | None
    renewal: Renewal | None  # For an overdue book. It is "wanted" if another reader is waiting.


def _lines(cut: Cut, options: NoticeOptions) -> tuple[Day, Iterable[NoticeLine]]:
    if options.sent:
        last = cut.state.get(LAST_SENT, 0)
        return (last.date, last.lines) if last else (cut.date, ())
    ahead = days_ahead(options.kind, options.due_within)
    lines = notices_due(cut.state, cut.date, calendar_in(cut.state), ahead)
    return cut.date, (x for x in lines if is_unsent(cut.state, x, cut.date, options.again_after))


def _renewal(cut: Cut, person: Person, book: Book, queue: list[Hold]) -> Renewal:
    """What the desk would say to a renewal, so that a notice offers none in vain."""
    loan = cut.state.get(LOANS, book.serial)
    if loan is None or loan.person != person.serial:  # It has come back since the notice was sent.
        return "refused"
    others = sum(not hold.copy and hold.person != person.serial for hold in queue)
    if loan.recalled or is_wanted(cut.state, book, others):
        return "wanted"
    most = rule_of(cut.state, loan).max_renewals
    is_at_limit = most is not None and loan.renewals >= most
    return "refused" if is_at_limit or card_objections(cut.state, person, cut.date) else "allowed"


def notices(cut: Cut, options: NoticeOptions) -> list[NoticeRow]:
    """Overdue, recall and hold notices that have not been sent, as one message for each person."""
    return notice_rows(cut, options, *_lines(cut, options))


def notice_rows(
    cut: Cut, options: NoticeOptions, day: Day, lines: Iterable[NoticeLine]
) -> list[NoticeRow]:
    only = cut.find(PEOPLE, options.person).serial if options.person else None
    queues = {(queue[0].work, queue[0].volume): queue for queue in queues_at(cut)}
    rows = []
    for line in lines:
        if options.kind in (None, line.kind) and only in (None, line.person):
            person, book = PEOPLE.get(cut.state, line.person), BOOKS.get(cut.state, line.book)
            queue = queues.get((book.work, book.copy.volume), [])
            row = NoticeRow(
                person=person.serial,
                name=person.name,
                location=person.location,
                email=person.email,
                date=day,
                kind=line.kind,
                accession=book.code,
                title=book.label,
                call_number=book.copy.call_number,
                due=line.due,
                days_late=line.days_late,
                fine=line.fine,
                author=book.description.author,
                renewal=_renewal(cut, person, book, queue) if line.kind == "overdue" else None,
            )
            rows.append(row)
    return sorted(
        rows, key=lambda row: (title_key(row.name), row.person, row.due, natural(row.accession))
    )


class AddresseeRow(Row):
    person: PersonRef


def _addressees(cut: Cut, options: NoticeOptions) -> list[AddresseeRow]:
    _, lines = _lines(cut, options)
    return [AddresseeRow(person=each) for each in sorted({line.person for line in lines})]


# For Today, which only counts the people that `notices` would write to. It is not listed.
ADDRESSEES = Report("addressees", "Addressees", NoticeOptions, AddresseeRow, _addressees)

REPORTS = [
    Report(
        "notices",
        "Notices",
        NoticeOptions,
        NoticeRow,
        notices,
        document="loan_notices",
        unprinted=("author",),
        unlinking_changes="anything",
    ),
]
