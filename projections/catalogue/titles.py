"""A title with its copies. Each field is named here, so any new one is private by default."""

from dataclasses import dataclass
from typing import Literal

from stackroom.domain.books.annotations import Annotations, Link, annotations_of
from stackroom.domain.books.finding import copies_of
from stackroom.domain.books.records import BOOKS, SERIES, SUBJECTS, Book
from stackroom.domain.circulation.records import LOANS
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.projections.reports.books.citation import edition_statement, extent, volume_statement
from stackroom.projections.search.entries import form_of
from stackroom.projections.search.hits import availability

_ON_THE_SHELF = ("on-shelf", "reference")
_GONE = ("lost", "surplus")


@dataclass(frozen=True, kw_only=True)
class HeldCopy:
    accession: str
    call_number: str | None
    collection: str | None
    volume: str | None
    number: int
    availability: str
    due: Day | None
    note: str | None


@dataclass(frozen=True, kw_only=True)
class Title:
    kind: Literal["book", "journal"]
    code: str  # A journal's code, or the accession number of one of the copies.
    title: str
    author: str | None
    form: str
    added: Day
    year: int | None = None
    edition: str | None = None
    place: str | None = None
    publisher: str | None = None
    standard_number: str | None = None  # An ISBN or an ISSN.
    call_number: str | None = None
    links: tuple[Link, ...] = ()
    copies: tuple[HeldCopy, ...] = ()
    status: str | None = None  # A journal's.

    @property
    def held(self) -> list[HeldCopy]:
        return [copy for copy in self.copies if copy.availability not in _GONE]

    @property
    def on_the_shelf(self) -> list[HeldCopy]:
        return [copy for copy in self.copies if copy.availability in _ON_THE_SHELF]

    @property
    def sole_volume(self) -> str | None:
        """It tells apart the volumes of a set that were catalogued one by one."""
        volumes = {copy.volume for copy in self.copies}
        return volumes.pop() if len(volumes) == 1 and self.kind == "book" else None

    @property
    def likeliest(self) -> HeldCopy | None:
        """The copy to go for: one that is in, or else the first that is due back."""
        waiting = sorted(self.held, key=lambda copy: copy.due or Day.max)
        return next(iter(self.on_the_shelf or waiting or self.copies), None)


@dataclass(frozen=True, kw_only=True)
class Particulars:
    """The rest of a book's description."""

    responsibility: str | None
    added_authors: tuple[str, ...]
    added_titles: tuple[str, ...]
    pages: str | None
    isbns: tuple[str, ...]
    subjects: tuple[str, ...]
    series: tuple[tuple[str, str | None], ...]  # Each with the book's number in it.
    notes: tuple[str, ...]
    annotations: Annotations


def title_of(state: State, serial: int, day: Day) -> Title:
    """The title of a copy, or a journal."""
    book = state.get(BOOKS.records, serial)
    return _book(state, book) if book else _journal(JOURNALS.get(state, serial), day)


def particulars_of(state: State, book: Book) -> Particulars:
    about = book.description
    return Particulars(
        responsibility=about.responsibility,
        added_authors=about.added_authors,
        added_titles=about.added_titles,
        pages=extent(about.pages),
        isbns=about.isbns,
        subjects=tuple(SUBJECTS.get(state, serial).heading for serial in about.subjects),
        series=tuple((SERIES.get(state, x.series).heading, x.numbering) for x in about.series),
        notes=about.notes,
        annotations=annotations_of(state, book.work),
    )


def held_copy(state: State, book: Book) -> HeldCopy:
    loan = state.get(LOANS, book.serial)
    return HeldCopy(
        accession=book.code,
        call_number=book.copy.call_number,
        collection=book.copy.collection,
        volume=volume_statement(book.copy.volume),
        number=book.copy.copy_number,
        availability=availability(state, book),
        due=loan.due if loan else None,
        note=book.copy.copy_note,
    )


def _book(state: State, book: Book) -> Title:
    about = book.description
    copies = (held_copy(state, each) for each in copies_of(state, book.work) if each.copy.exists)
    links = map(Link.of, annotations_of(state, book.work).links)
    return Title(
        kind="book",
        code=book.code,
        title=about.title,
        author=about.author,
        form=form_of(book),
        added=book.copy.received or book.added,
        year=about.year,
        edition=edition_statement(about.edition),
        place=about.place,
        publisher=about.publisher,
        standard_number=about.isbn,
        call_number=book.copy.call_number,
        links=tuple(link for link in links if link.is_web),
        copies=tuple(sorted(copies, key=lambda copy: (natural(copy.volume or ""), copy.number))),
    )


def _journal(journal: Journal, day: Day) -> Title:
    about = journal.details
    return Title(
        kind="journal",
        code=journal.code,
        title=about.title,
        author=about.institution,
        form="Journal",
        added=journal.added,
        standard_number=about.issn or about.online_issn,
        call_number=about.class_number,
        links=(Link(about.url, ""),) if about.url else (),
        status=about.status_on(day),
    )
