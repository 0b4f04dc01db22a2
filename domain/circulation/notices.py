"""Notices to borrowers. Sending them is recorded, so that none goes twice."""

from collections.abc import Iterator
from typing import Annotated, Literal, TypeAlias

from msgspec import Meta

from stackroom.domain.circulation.calendar import Calendar, calendar_on
from stackroom.domain.circulation.fines import lateness
from stackroom.domain.circulation.records import ASIDE, LOANS, Loan
from stackroom.domain.core.fields import (
    BookRef,
    BorrowerRef,
    Count,
    Day,
    Money,
    PersonCode,
    ReaderRef,
)
from stackroom.domain.core.messages import Command, Event, Names
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.people.records import PEOPLE

NoticeKind: TypeAlias = Literal["overdue", "recall", "hold", "due-soon"]
OnlyKind = Annotated[NoticeKind, Meta(description="Only notices of this kind.")]
OnlyPerson = Annotated[PersonCode, Meta(description="Only notices to the person with this number.")]
AgainAfter = Annotated[
    Count, Meta(description="Repeat an overdue notice that was sent this many days ago or more.")
]
DueWithin = Annotated[
    Count, Meta(description="Also remind borrowers of loans that are due within this many days.")
]
USUAL_DAYS_AHEAD = 3


class NoticeLine(Value):
    """One book on a person's notice."""

    person: BorrowerRef
    book: BookRef
    kind: NoticeKind
    due: Day  # For a hold, the last day to collect it.
    days_late: int = 0
    fine: Money = 0

    @property
    def key(self) -> tuple[int, int, str, Day]:
        return self.person, self.book, self.kind, self.due


class NoticesSent(Event):
    name = "SendNotices"
    gathers = True
    sends = "letter"
    lines: tuple[NoticeLine, ...]
    person: ReaderRef | None = None  # Set if the command was limited to one borrower.

    def sentence(self, names: Names) -> str:
        people = {line.person for line in self.lines}
        if len(people) == 1:
            return f"Recorded a notice to {names(people.pop())}."
        return f"Recorded notices to {len(people)} people." if people else "No notice was due."


# By `NoticeLine.key`: when it was last sent.
NOTIFIED = Table("notice", tuple[int, int, str, Day], Day)
# Under the key 0: the last batch of notices, kept for printing.
LAST_SENT = Table("notice.last-sent", int, NoticesSent)


def days_ahead(kind: NoticeKind | None, due_within: int | None) -> int | None:
    """Notices before the due date are made only when they are asked for."""
    return due_within or (USUAL_DAYS_AHEAD if kind == "due-soon" else None)


def notices_due(
    state: State, day: Day, calendar: Calendar, due_within: int | None = None
) -> Iterator[NoticeLine]:
    """Every notice that applies on this day, whether or not it has been sent."""
    for book, loan in state.scan(LOANS):
        if overdue := overdue_notice(state, book, loan, day, calendar):
            yield overdue
        if loan.recalled and not loan.claimed:
            yield NoticeLine(person=loan.person, book=book, kind="recall", due=loan.due)
        elif due_within and not loan.claimed and 0 <= (loan.due - day).days <= due_within:
            yield NoticeLine(person=loan.person, book=book, kind="due-soon", due=loan.due)
    for book, aside in state.scan(ASIDE):
        if aside.hold and aside.person is not None and aside.until and day <= aside.until:
            yield NoticeLine(person=aside.person, book=book, kind="hold", due=aside.until)


def overdue_notice(
    state: State, book: int, loan: Loan, day: Day, calendar: Calendar
) -> NoticeLine | None:
    if loan.claimed or day <= loan.due:
        return None
    late = lateness(state, loan, day, calendar)
    return NoticeLine(
        person=loan.person,
        book=book,
        kind="overdue",
        due=loan.due,
        days_late=late.days_late,
        fine=late.fine,
    )


def is_unsent(state: State, line: NoticeLine, day: Day, again_after: int | None) -> bool:
    sent = state.get(NOTIFIED, line.key)
    if sent is None:
        return True
    return line.kind == "overdue" and again_after is not None and (day - sent).days >= again_after


class SendNotices(Command):
    """Record as sent the notices that `report notices` shows.

    To print them afterwards, run that report with `--sent`.
    """

    example = "--kind overdue --again-after 14"
    kind: OnlyKind | None = None
    person: OnlyPerson | None = None
    again_after: AgainAfter | None = None
    due_within: DueWithin | None = None

    def decide(self, state: State) -> NoticesSent:
        day = self.date
        only = PEOPLE.find(state, self.person, day).serial if self.person else None
        ahead = days_ahead(self.kind, self.due_within)
        lines = (
            line
            for line in notices_due(state.as_of(day), day, calendar_on(state, day), ahead)
            if self.kind in (None, line.kind)
            and only in (None, line.person)
            and is_unsent(state, line, day, self.again_after)
            and not PEOPLE.get(state, line.person).deleted
        )
        return NoticesSent(lines=tuple(lines), person=only, date=day)
