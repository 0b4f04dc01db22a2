"""Routing slips and the reminder queue."""

from collections.abc import Iterator

from stackroom.domain.dates import add_days
from stackroom.domain.fields import Day, SupplierRef
from stackroom.domain.filing import natural, title_key
from stackroom.domain.journals.prediction import issues
from stackroom.domain.journals.records import DISTRIBUTIONS, JOURNALS, PATTERNS, RECEIPTS
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.report import Cut, Options, Report, Row

SLIPS_A_MONTH = {"weekly": 5, "biweekly": 2}


class SlipRow(Row):
    journal: str
    copy: int
    people: tuple[str, ...]


def routing_slips(cut: Cut, options: Options) -> Iterator[SlipRow]:
    """A month's routing slips."""
    for journal in sorted(JOURNALS.all(cut.state), key=lambda each: title_key(each.label)):
        for (_, copy), serials in cut.state.scan(DISTRIBUTIONS, journal.serial):
            people = (PEOPLE.get(cut.state, serial) for serial in serials)
            row = SlipRow(journal.code, copy, tuple(p.name for p in people if not p.deleted))
            yield from [row] * SLIPS_A_MONTH.get(journal.details.frequency, 1)


class ReminderRow(Row):
    journal: str
    volume: str
    number: str
    reminder: int
    to: SupplierRef | None
    due: Day


def reminders(cut: Cut, options: Options) -> Iterator[ReminderRow]:
    """Reminders that are due and not sent."""
    for journal in sorted(JOURNALS.all(cut.state), key=lambda each: natural(each.code)):
        pattern, details = cut.state.get(PATTERNS, journal.serial), journal.details
        wait = details.transit_days + 1 + details.grace_days
        for issue in issues(pattern, add_days(cut.date, -wait)) if pattern else ():
            if not cut.state.get(RECEIPTS, (journal.serial, issue.volume, issue.number)):
                to, due = details.vendor or details.publisher, add_days(issue.date, wait)
                yield ReminderRow(journal.code, issue.volume, issue.number, 1, to, due)


REPORTS = [
    Report("routing-slips", "Routing slips", Options, SlipRow, routing_slips),
    Report("reminders", "Reminders due", Options, ReminderRow, reminders),
]
