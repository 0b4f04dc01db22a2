"""Lists of journals, and of the subject groups that they come under."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Annotated, Literal, get_args

from msgspec import Meta

from stackroom.domain.core.fields import Day, JournalRef, SupplierRef
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.core.messages import given
from stackroom.domain.core.state import State
from stackroom.domain.journals.agency import agency_for
from stackroom.domain.journals.patterns import PATTERNS
from stackroom.domain.journals.records import (
    DISTRIBUTIONS,
    JOURNALS,
    SUBJECT_GROUPS,
    Frequency,
    Journal,
)
from stackroom.domain.suppliers.records import SUPPLIERS, country_name
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.journals.choosing import by_title

By = Literal[
    "title",
    "number",
    "subject",
    "country",
    "frequency",
    "publisher",
    "vendor",
    "delivery",
    "status",
    "form",
]
Only = Literal[
    "current",
    "circulating",
    "reference-only",
    "departmental",
    "gratis",
    "not-kept",
    "translated",
    "no-pattern",
]


class JournalsOptions(Options):
    by: Annotated[By, Meta(description="How to sort and group the journals.")] = "title"
    only: Annotated[Only, Meta(description="List only the journals of this kind.")] | None = None


class JournalRow(Row):
    heading: str | None
    journal: str
    title: str
    short_title: str | None
    issn: str | None
    online_issn: str | None
    frequency: str
    status: str
    copies: int
    routed: int
    subjects: tuple[str, ...]
    country: str | None
    publisher: SupplierRef | None
    vendor: SupplierRef | None
    delivery: str | None
    acquired: str
    expires: Day | None
    form: str
    class_number: str | None
    kept: bool
    reference_only: bool
    translation_of: str | None
    merged_into: JournalRef | None
    url: str | None
    notes: str | None
    location: str | None
    staff_notes: str | None


def subject_names(state: State, journal: Journal) -> tuple[str, ...]:
    return tuple(SUBJECT_GROUPS.get(state, serial).name for serial in journal.details.subjects)


def _routed(state: State, journal: Journal) -> int:
    return sum(bool(each.readers(state)) for _, each in state.scan(DISTRIBUTIONS, journal.serial))


def _is_departmental(cut: Cut, journal: Journal) -> bool:
    lists = cut.state.scan(DISTRIBUTIONS, journal.serial)
    return journal.details.departmental or any(each.departmental for _, each in lists)


def _lacks_pattern(cut: Cut, journal: Journal) -> bool:
    details = journal.details
    is_regular = details.is_taken_on(cut.date) and details.frequency != "irregular"
    return (
        is_regular and details.delivery != "online" and not cut.state.get(PATTERNS, journal.serial)
    )


ONLY: dict[Only, Callable[[Cut, Journal], object]] = {
    "current": lambda cut, journal: journal.details.is_taken_on(cut.date),
    "circulating": lambda cut, journal: (
        journal.details.is_taken_on(cut.date) and _routed(cut.state, journal)
    ),
    "reference-only": lambda _, journal: journal.details.reference_only,
    "departmental": _is_departmental,
    "gratis": lambda _, journal: journal.details.acquired != "subscription",
    "not-kept": lambda _, journal: not journal.details.kept,
    "translated": lambda _, journal: journal.details.translation_of,
    "no-pattern": _lacks_pattern,
}


def _headings(cut: Cut, journal: Journal, by: By) -> tuple[str | None, ...]:
    state = cut.state
    match by:
        case "title" | "number":
            return (None,)
        case "subject":
            return subject_names(state, journal) or (None,)
        case "country":
            return (country_name(state, journal.details),)
        case "status":
            return (journal.details.status_on(cut.date),)
        case "publisher" | "vendor":
            vendor = agency_for(state, journal, cut.date).vendor
            serial = vendor if by == "vendor" else journal.details.publisher
            return (SUPPLIERS.get(state, serial).label if serial else None,)
    return (getattr(journal.details, by),)


def _heading_order(heading: str | None, by: By) -> tuple[int, str]:
    if heading is None:
        return 1, ""
    return 0, str(get_args(Frequency).index(heading)) if by == "frequency" else title_key(heading)


def journals(cut: Cut, options: JournalsOptions) -> Iterator[JournalRow]:
    """The journals, in any grouping. By subject, each comes under all its subjects.

    The gratis journals include those that come by exchange. The choice no-pattern lists current,
    regular, printed titles that still need `SetPattern`, without which nothing is claimed.
    """
    state, by = cut.state, options.by
    listed = [j for j in JOURNALS.all(state) if not options.only or ONLY[options.only](cut, j)]
    listed.sort(key=(lambda each: natural(each.code)) if by == "number" else by_title)
    entries = [(heading, each) for each in listed for heading in _headings(cut, each, by)]
    for heading, journal in sorted(entries, key=lambda entry: _heading_order(entry[0], by)):
        yield _row(cut, heading, journal)


def _row(cut: Cut, heading: str | None, journal: Journal) -> JournalRow:
    state = cut.state
    computed = {
        "heading": heading,
        "journal": journal.code,
        "status": journal.details.status_on(cut.date),
        "vendor": agency_for(state, journal, cut.date).vendor,
        "routed": _routed(state, journal),
        "subjects": subject_names(state, journal),
        "country": country_name(state, journal.details),
        "expires": journal.subscription(state).expires,
    }
    return JournalRow(**given(journal.details, JournalRow, **computed))


class SubjectGroupRow(Row):
    subject_group: str
    name: str
    journals: int


def subject_groups(cut: Cut, options: Options) -> Iterator[SubjectGroupRow]:
    """The subjects under which journals are listed, by name."""
    counts = Counter(serial for each in JOURNALS.all(cut.state) for serial in each.details.subjects)
    for group in sorted(SUBJECT_GROUPS.all(cut.state), key=lambda each: title_key(each.name)):
        yield SubjectGroupRow(
            subject_group=group.code, name=group.name, journals=counts[group.serial]
        )


REPORTS = [
    Report(
        "journals",
        "Journals",
        JournalsOptions,
        JournalRow,
        journals,
        "--by subject --only current",
        group="heading",
        document="journal_lists",
        layout=2,
    ),
    Report("subject-groups", "Subject groups", Options, SubjectGroupRow, subject_groups),
]
