"""What readers are told of a journal: its holdings, its latest issue and its bound volumes."""

from dataclasses import dataclass, replace

from stackroom.domain.books.records import BOOKS
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.state import State
from stackroom.domain.journals.binding_records import units_of
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.records import Journal
from stackroom.domain.journals.standing import receipts_in
from stackroom.projections.catalogue.titles import HeldCopy, Title, held_copy, title_of
from stackroom.projections.reports.declaration import Cut
from stackroom.projections.reports.journals.catalogue import journal_catalogue
from stackroom.projections.reports.journals.choosing import JournalOptions
from stackroom.projections.reports.journals.titles import subject_names

OTHER_LETTERS = "#"


@dataclass(frozen=True)
class LatestIssue:
    cited: str
    received: Day


@dataclass(frozen=True, kw_only=True)
class JournalPage:
    title: Title  # Its copies are the bound volumes.
    frequency: str
    issn: str | None
    online_issn: str | None
    subjects: tuple[str, ...]
    holdings: str | None
    current: str | None
    lacking: str | None
    online: str | None
    access: str | None
    notes: tuple[str, ...]
    latest: LatestIssue | None


def initial_of(journal: Journal) -> str:
    letter = title_key(journal.label)[:1].upper()
    return letter if letter.isascii() and letter.isalpha() else OTHER_LETTERS


def journal_page(cut: Cut, journal: Journal) -> JournalPage:
    state, about = cut.state, journal.details
    rows = journal_catalogue(cut, JournalOptions(journal=journal.code))
    entry = next(row for row in rows if row.section == "Titles" and not row.see)
    return JournalPage(
        title=with_bound_volumes(cut, journal),
        frequency=about.frequency,
        issn=about.issn,
        online_issn=about.online_issn,
        subjects=tuple(subject_names(state, journal)) if about.subjects else (),
        holdings=entry.holdings,
        current=entry.current,
        lacking=entry.lacking,
        online=entry.online,
        access=entry.access,
        # The free notes have never been on the web, so a library may have private ones there.
        notes=tuple(note for note in entry.notes if note != about.notes),
        latest=_latest_issue(state, journal),
    )


def with_bound_volumes(cut: Cut, journal: Journal) -> Title:
    return replace(title_of(cut.state, journal.serial, cut.date), copies=_bound(cut.state, journal))


def _bound(state: State, journal: Journal) -> tuple[HeldCopy, ...]:
    return tuple(
        replace(held_copy(state, book), volume=unit.contents.designation, number=unit.contents.copy)
        for unit in units_of(state, journal.serial)
        if unit.book and not unit.deleted and not (book := BOOKS.get(state, unit.book)).deleted
    )


def _latest_issue(state: State, journal: Journal) -> LatestIssue | None:
    """By its own date, so that a back issue that comes late is not taken for the latest."""
    kardex = Kardex(state, journal)
    received = [
        (volume, receipt)
        for (volume, _), steps in kardex.stories().items()
        for receipt in receipts_in(steps)
        if not receipt.is_extra
    ]
    if not received:
        return None
    volume, last = max(received, key=lambda each: (each[1].issue_date, each[1].position))
    return LatestIssue(kardex.captions.cite(volume, last.number, last.part), last.date)
