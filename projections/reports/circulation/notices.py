"""Notices to borrowers, before and after they are sent."""

from collections.abc import Iterable
from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.calendar import calendar_in
from stackroom.domain.circulation.notices import (
    LAST_SENT,
    AgainAfter,
    NoticeKind,
    NoticeLine,
    OnlyKind,
    OnlyPerson,
    is_unsent,
    notices_due,
)
from stackroom.domain.core.fields import Day, Money, PersonRef
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.reports.declaration import Cut, Options, Report, Row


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


def _lines(cut: Cut, options: NoticeOptions) -> tuple[Day, Iterable[NoticeLine]]:
    if options.sent:
        last = cut.state.get(LAST_SENT, 0)
        return (last.date, last.lines) if last else (cut.date, ())
    lines = notices_due(cut.state, cut.date, calendar_in(cut.state))
    return cut.date, (x for x in lines if is_unsent(cut.state, x, cut.date, options.again_after))


def notices(cut: Cut, options: NoticeOptions) -> list[NoticeRow]:
    """Overdue, recall and hold notices that have not been sent, as one message for each person."""
    only = cut.find(PEOPLE, options.person).serial if options.person else None
    day, lines = _lines(cut, options)
    rows = []
    for line in lines:
        if options.kind in (None, line.kind) and only in (None, line.person):
            person, book = PEOPLE.get(cut.state, line.person), BOOKS.get(cut.state, line.book)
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
            )
            rows.append(row)
    return sorted(
        rows, key=lambda row: (title_key(row.name), row.person, row.due, natural(row.accession))
    )


REPORTS = [
    Report("notices", "Notices", NoticeOptions, NoticeRow, notices, document="loan_notices"),
]
