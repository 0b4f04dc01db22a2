"""Routing slips, and what each person is sent."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import PersonCode
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.journals.patterns import PATTERNS, in_force
from stackroom.domain.journals.records import DISTRIBUTIONS, Journal
from stackroom.domain.journals.waits import waits_for
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, chosen

SLIPS_A_MONTH = {"daily": 31, "weekly": 5, "biweekly": 2, "semimonthly": 2}


def _is_coming(cut: Cut, journal: Journal) -> bool:
    """One that has been cancelled keeps its slips until its last issue is out of the post."""
    details = journal.details
    if details.is_taken and details.ends:
        waits = waits_for(cut.state, journal, (), cut.date)
        return cut.date <= add_days(details.ends, waits.transit_days)
    return details.is_taken


def _slips_a_month(cut: Cut, journal: Journal) -> int:
    pattern = in_force(cut.state.get(PATTERNS, journal.serial) or (), cut.date)
    if pattern is None:
        return SLIPS_A_MONTH.get(journal.details.frequency, 1)
    usual = SLIPS_A_MONTH.get(pattern.frequency, 1)
    if pattern.frequency in ("weekly", "biweekly"):
        return usual * max(len(pattern.weekdays), 1)
    return max(usual, len(pattern.days_of_month), len(pattern.weeks) * len(pattern.weekdays))


class RoutingSlipRow(Row):
    journal: str
    title: str
    short_title: str | None
    copy: int
    people: tuple[str, ...]
    locations: tuple[str, ...]
    departmental: bool


def routing_slips(cut: Cut, options: JournalOptions) -> Iterator[RoutingSlipRow]:
    """A month's slips: one for each issue of each routed copy that the month can bring."""
    for journal in chosen(cut, options):
        details = journal.details
        for (_, copy), distribution in cut.state.scan(DISTRIBUTIONS, journal.serial):
            if _is_coming(cut, journal) and (readers := distribution.readers(cut.state)):
                row = RoutingSlipRow(
                    journal=journal.code,
                    title=details.title,
                    short_title=details.short_title,
                    copy=copy,
                    people=tuple(person.name for person in readers),
                    locations=tuple(person.location or "" for person in readers),
                    departmental=distribution.departmental or details.departmental,
                )
                yield from [row] * _slips_a_month(cut, journal)


class PersonOptions(Options):
    person: (
        Annotated[PersonCode, Meta(description="One person's number. By default, all.")] | None
    ) = None


class RoutedRow(Row):
    person: str
    name: str
    location: str | None
    journal: str
    title: str
    copy: int
    place: int


def journals_by_person(cut: Cut, options: PersonOptions) -> list[RoutedRow]:
    """The journals that each person is sent, and their place on each list."""
    only = cut.find(PEOPLE, options.person).serial if options.person else None
    rows = [
        RoutedRow(
            person=person.code,
            name=person.name,
            location=person.location,
            journal=journal.code,
            title=journal.label,
            copy=copy,
            place=at,
        )
        for journal in chosen(cut, JournalOptions())
        if _is_coming(cut, journal)
        for (_, copy), distribution in cut.state.scan(DISTRIBUTIONS, journal.serial)
        for at, person in enumerate(distribution.readers(cut.state), 1)
        if only in (None, person.serial)
    ]
    return sorted(rows, key=lambda row: (title_key(row.name), natural(row.person)))


REPORTS = [
    Report(
        "routing-slips",
        "Routing slips",
        JournalOptions,
        RoutingSlipRow,
        routing_slips,
        "-o slips.pdf",
        document="routing_slips",
    ),
    Report(
        "journals-by-person",
        "Journals sent to each person",
        PersonOptions,
        RoutedRow,
        journals_by_person,
        "--person 12",
    ),
]
