"""Holdings statements, and the catalogue of periodicals with its indexes."""

from collections.abc import Iterator
from typing import Literal

from stackroom.domain.core.filing import title_key
from stackroom.domain.core.state import State
from stackroom.domain.journals.binding_records import units_of
from stackroom.domain.journals.online import access_in_words
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.journals.statements import statement
from stackroom.domain.suppliers.records import SUPPLIERS, country_name
from stackroom.projections.journals.holdings_checkpoints import volumes_for_statement
from stackroom.projections.reports.declaration import Cut, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, chosen
from stackroom.projections.reports.journals.titles import subject_names


class HoldingsRow(Row):
    journal: str
    title: str
    holdings: str | None
    current: str | None
    lacking: str | None
    online: str | None
    notes: tuple[str, ...]


def _at_the_bindery(state: State, journal: Journal) -> Iterator[str]:
    for unit in units_of(state, journal.serial):
        if unit.status == "at-bindery":
            back = f", due back {unit.due}" if unit.due else ""
            yield f"At the bindery: {unit.contents.designation}{back}"


def _notes(cut: Cut, journal: Journal) -> tuple[str, ...]:
    state, details = cut.state, journal.details
    successor = JOURNALS.get(state, details.merged_into).label if details.merged_into else None
    status = details.status_on(cut.date)
    notes = (
        details.holdings_note,
        *(f"Formerly {each.in_words}" for each in reversed(journal.former_titles)),
        details.translation_of and f"Translation of {details.translation_of}",
        f"Merged into {successor}" if successor else None,
        None if details.is_taken_on(cut.date) or successor else status.capitalize(),
        None if details.kept else "Not kept",
        "Reference only" if details.reference_only else None,
        *_at_the_bindery(state, journal),
        details.location and f"Location: {details.location}",
        details.class_number and f"Shelved at {details.class_number}",
        details.notes,
    )
    return tuple(filter(None, notes))


def _holdings(cut: Cut, journal: Journal) -> HoldingsRow:
    held = statement(*volumes_for_statement(cut.state, cut.present, journal, cut.date))
    extras = (f"Supplements and indexes: {held.extras}",) if held.extras else ()
    return HoldingsRow(
        journal=journal.code,
        title=journal.label,
        holdings=held.held,
        current=held.current,
        lacking=held.lacking,
        online=journal.details.coverage,
        notes=(*extras, *_notes(cut, journal)),
    )


def holdings(cut: Cut, options: JournalOptions) -> Iterator[HoldingsRow]:
    """The volumes held, the issues of open volumes, and every gap."""
    return (_holdings(cut, journal) for journal in chosen(cut, options))


class CatalogueRow(Row):
    section: Literal["Titles", "Subject index", "Institution index"]
    heading: str | None
    journal: str
    title: str
    see: str | None = None
    imprint: str | None = None
    holdings: str | None = None
    current: str | None = None
    lacking: str | None = None
    online: str | None = None
    notes: tuple[str, ...] = ()
    url: str | None = None
    access: str | None = None


def _publisher(state: State, journal: Journal) -> str | None:
    serial = journal.details.publisher
    return SUPPLIERS.get(state, serial).label if serial else None


def _entries(cut: Cut, journal: Journal) -> Iterator[CatalogueRow]:
    details, held = journal.details, _holdings(cut, journal)
    imprint = (
        _publisher(cut.state, journal),
        country_name(cut.state, details),
        details.frequency,
        details.issn and f"ISSN {details.issn}",
        details.online_issn and f"online ISSN {details.online_issn}",
    )
    yield CatalogueRow(
        section="Titles",
        heading=None,
        journal=journal.code,
        title=journal.label,
        see=None,
        imprint=", ".join(filter(None, imprint)),
        holdings=held.holdings,
        current=held.current,
        lacking=held.lacking,
        online=held.online,
        notes=held.notes,
        url=details.url,
        access=access_in_words(details, cut.date),
    )
    for other in dict.fromkeys((*details.former_titles, details.translation_of)):
        if other and other != journal.label:
            yield CatalogueRow(
                section="Titles", heading=None, journal=journal.code, title=other, see=journal.label
            )


def journal_catalogue(cut: Cut, options: JournalOptions) -> Iterator[CatalogueRow]:
    """Every journal with its holdings, then indexes by subject and by institution.

    Former and original titles refer to the present one. A journal that names no institution
    is indexed under its publisher.
    """
    everything = chosen(cut, options)
    entries = (row for journal in everything for row in _entries(cut, journal))
    yield from sorted(entries, key=lambda row: title_key(row.title))
    subjects = [(name, each) for each in everything for name in subject_names(cut.state, each)]
    for name, journal in sorted(subjects, key=lambda pair: title_key(pair[0])):
        yield CatalogueRow(
            section="Subject index", heading=name, journal=journal.code, title=journal.label
        )
    bodies = [
        (body, each)
        for each in everything
        if (body := each.details.institution or _publisher(cut.state, each))
    ]
    for name, journal in sorted(bodies, key=lambda pair: title_key(pair[0])):
        yield CatalogueRow(
            section="Institution index", heading=name, journal=journal.code, title=journal.label
        )


REPORTS = [
    Report(
        "holdings",
        "Journal holdings",
        JournalOptions,
        HoldingsRow,
        holdings,
        "--journal J1",
        layout=2,
    ),
    Report(
        "journal-catalogue",
        "Catalogue of periodicals",
        JournalOptions,
        CatalogueRow,
        journal_catalogue,
        "-o periodicals.pdf",
        document="journal_catalogue",
        layout=2,
    ),
]
