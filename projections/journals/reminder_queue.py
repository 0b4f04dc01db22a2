"""Patterns and each issue's steps, from which the reminder queue is computed for any date."""

from stackroom.domain.core.state import Tables
from stackroom.domain.journals.checkin import (
    CheckInUndone,
    IssueEvent,
    IssueReceived,
)
from stackroom.domain.journals.issues import (
    ARRIVALS,
    IN_PARTS,
    SHORT_OF_COPIES,
    SPECIALS,
    STEPS,
    CheckIn,
    Issue,
    Mark,
    Redirect,
    Reminder,
    ReminderHold,
    Response,
    Step,
    Undone,
)
from stackroom.domain.journals.letters import (
    LAST_LETTER,
    LETTERS,
    WORDING,
    ReminderWording,
    ReminderWordingSet,
    SentLetter,
)
from stackroom.domain.journals.missing import IssueMarkedMissing, IssueUnmarked
from stackroom.domain.journals.numbering import covered
from stackroom.domain.journals.patterns import PATTERNS
from stackroom.domain.journals.proceedings import PROCEEDINGS, Proceedings, significant_words
from stackroom.domain.journals.reminders import (
    Claim,
    ReminderHeld,
    ReminderRedirected,
    ReminderReleased,
    RemindersSent,
    ResponseRecorded,
)
from stackroom.domain.journals.scheduling import PatternSet, taking_over
from stackroom.domain.journals.standing import INDEFINITELY
from stackroom.domain.journals.waits import OWN_WAITS, GraceDaysSet, TransitDaysSet
from stackroom.projections.engine.projection import Projection

projection = Projection()


def _record(tables: Tables, issue: IssueEvent | Claim, step: Step) -> None:
    for number in covered(issue.number):
        tables.put(STEPS, (issue.journal, issue.volume, number, tables.position, step.part), step)


@projection.on(PatternSet)
def pattern_set(event: PatternSet, tables: Tables) -> None:
    patterns = tables.get(PATTERNS, event.journal) or ()
    tables.put(PATTERNS, event.journal, taking_over(patterns, event.pattern))


@projection.on(IssueReceived)
def received(event: IssueReceived, tables: Tables) -> None:
    receipt = CheckIn(
        date=event.date,
        part=event.part or "",
        number=event.number,
        issue_date=event.issue_date,
        copies=event.copies,
        subscribed=event.subscribed,
        position=tables.position,
        category=event.category,
        description=event.description,
        cover_date=event.cover_date,
        is_replacement=event.replacement,
    )
    _record(tables, event, receipt)
    first = covered(event.number)[0]
    tables.put(ARRIVALS, (event.date, tables.position), (event.journal, event.volume, first))
    if event.category != "regular" or event.description:
        tables.put(SPECIALS, (event.journal, tables.position), (event.volume, first))
    if receipt.part.isdigit() and not receipt.is_extra:
        tables.put(IN_PARTS, (event.journal, event.volume, first), True)
    if len(event.copies) < event.subscribed and (receipt.is_extra or not event.predicted):
        part = receipt.part if receipt.is_extra else ""
        issue = Issue(volume=event.volume, number=event.number, date=event.issue_date, part=part)
        tables.put(SHORT_OF_COPIES, (event.journal, tables.position), issue)
    if event.category == "proceedings" and event.description:
        held = Proceedings(
            journal=event.journal,
            volume=event.volume,
            number=event.number,
            description=event.description,
            position=tables.position,
        )
        for word in sorted(significant_words(event.description)):
            tables.put(PROCEEDINGS, word, (*(tables.get(PROCEEDINGS, word) or ()), held))


@projection.on(CheckInUndone)
def undone(event: CheckInUndone, tables: Tables) -> None:
    _record(tables, event, Undone(date=event.date, part=event.part or "", copies=event.copies))


@projection.on(IssueMarkedMissing)
def marked(event: IssueMarkedMissing, tables: Tables) -> None:
    _record(
        tables,
        event,
        Mark(
            date=event.date, part=event.part or "", number=event.number, issue_date=event.issue_date
        ),
    )


@projection.on(IssueUnmarked)
def unmarked(event: IssueUnmarked, tables: Tables) -> None:
    _record(
        tables,
        event,
        Mark(date=event.date, part=event.part or "", number=event.number, issue_date=None),
    )


@projection.on(RemindersSent)
def sent(event: RemindersSent, tables: Tables) -> None:
    numbers = {letter.to: letter.letter for letter in event.letters}
    for claim in event.reminders:
        letter = numbers[claim.to] if claim.to else None
        step = Reminder(
            date=event.date,
            part=claim.part or "",
            reminder=claim.reminder,
            to=claim.to,
            letter=letter,
        )
        _record(tables, claim, step)
    for each in event.letters:
        tables.put(LETTERS, each.letter, SentLetter(date=event.date, letter=each))
        tables.put(LAST_LETTER, 0, each.letter)


@projection.on(ResponseRecorded)
def answered(event: ResponseRecorded, tables: Tables) -> None:
    step = Response(
        date=event.date,
        part=event.part or "",
        response=event.response,
        promised=event.promised,
        comment=event.comment,
    )
    _record(tables, event, step)


@projection.on(ReminderHeld)
def held(event: ReminderHeld, tables: Tables) -> None:
    _record(
        tables,
        event,
        ReminderHold(date=event.date, part=event.part or "", until=event.until or INDEFINITELY),
    )


@projection.on(ReminderReleased)
def released(event: ReminderReleased, tables: Tables) -> None:
    _record(tables, event, ReminderHold(date=event.date, part=event.part or "", until=None))


@projection.on(ReminderRedirected)
def redirected(event: ReminderRedirected, tables: Tables) -> None:
    _record(tables, event, Redirect(date=event.date, part=event.part or "", to=event.to))


@projection.on(ReminderWordingSet)
def worded(event: ReminderWordingSet, tables: Tables) -> None:
    tables.put(WORDING, 0, ReminderWording(subject=event.subject, body=event.body))


@projection.on(TransitDaysSet)
def transit_set(event: TransitDaysSet, tables: Tables) -> None:
    tables.put(OWN_WAITS, event.delivery, event.days)


@projection.on(GraceDaysSet)
def grace_set(event: GraceDaysSet, tables: Tables) -> None:
    tables.put(OWN_WAITS, event.frequency, event.days)
