"""What the index holds about a copy of a book, or about a journal.

Anyone may search it, so nothing goes in about a person, a price or a note for staff.
"""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Literal, NamedTuple, TypeAlias

import msgspec

from stackroom.domain.books.annotations import Annotations, Link
from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.books.records import Book
from stackroom.domain.core.filing import name_key, title_key
from stackroom.domain.journals.records import Journal
from stackroom.projections.search.tokens import key

Facet: TypeAlias = Literal[
    "availability", "form", "decade", "subject", "author", "language", "series", "genre"
]
# The kinds of key, besides the facets.
STANDARD_NUMBER, CODE, HEADING = "standard-number", "code", "heading"
YEAR, STEMMER = "year", "stemmer"
# These keys mark the few entries whose shelf order misleads about their place on the shelf list:
# those that are not on it, and copies with a call number of which nothing can be filed.
NOT_A_COPY, UNFILED = key("shelf-list", "not a copy"), key("shelf-list", "unfiled")
# A library copy is indexed as on the shelf even while it is out, so that a loan changes no entry.
ON_THE_SHELF, ONLINE = "On the shelf", "Online"
_FILING_LETTERS = 60


class Texts(NamedTuple):
    """The fields whose words are searched. Each is a column of the index."""

    title: tuple[str, ...]
    author: tuple[str, ...]
    added_title: tuple[str, ...]
    added_author: tuple[str, ...]
    subject: tuple[str, ...]
    series: tuple[str, ...] = ()
    other: tuple[str, ...] = ()
    contents: tuple[str, ...] = ()


class SearchEntry(msgspec.Struct, frozen=True, kw_only=True, gc=False):
    serial: int
    work: int  # The copies of a title share it. A journal and its bound volumes have its serial.
    texts: Texts
    keys: tuple[str, ...]
    facets: tuple[tuple[Facet, str], ...]
    language: str | None = None
    year: int | None = None
    title_order: str
    author_order: str | None
    shelf_order: str | None
    arrived: int | None = None  # The day's number, for the first copy of a title.


# By a heading's serial: its wording, then the terms that refer readers to it. Empty if deleted.
Wordings: TypeAlias = Mapping[int, tuple[str, ...]]


def subject_parts(heading: str) -> list[str]:
    """`France--History` is narrowed to by either of its parts."""
    return [part for each in heading.split("--") if (part := each.strip())]


def form_of(book: Book) -> str:
    material = (book.copy.material or "book").replace("-", " ")
    return material[:1].upper() + material[1:]


def book_entry(book: Book, more: Annotations, wordings: Wordings) -> SearchEntry:
    about, copy = book.description, book.copy
    subjects = [found for serial in about.subjects if (found := wordings[serial])]
    series = [name for each in about.series for name in wordings[each.series]]
    imprint = about.publisher, about.place, str(about.year or ""), about.responsibility
    links, shelf = [*map(Link.of, more.links)], shelf_key(copy.call_number)
    return SearchEntry(
        serial=book.serial,
        work=book.work,
        texts=Texts(
            title=(about.title,),
            author=_given(about.author),
            added_title=about.added_titles,
            added_author=about.added_authors,
            subject=(*chain(*subjects), *more.genres, *more.keywords),
            series=tuple(series),
            other=_given(*imprint, *about.notes, *more.local_notes),
            contents=_given(more.contents, more.summary, *[link.label for link in links]),
        ),
        keys=_book_keys(book, shelf),
        facets=_book_facets(book, more, [each[0] for each in subjects], series, links),
        language=more.language,
        year=about.year,
        title_order=title_key(about.title, about.non_filing)[:_FILING_LETTERS],
        author_order=name_key(about.author or "")[:_FILING_LETTERS] or None,
        shelf_order=shelf or None,
        arrived=(copy.received or book.added).toordinal() if book.serial == book.work else None,
    )


def _book_keys(book: Book, shelf: str) -> tuple[str, ...]:
    about, copy = book.description, book.copy
    keys = [key(HEADING, serial) for serial in about.subjects]
    for each in about.series:
        keys.append(key(HEADING, each.series))
    for isbn in about.isbns:
        keys.append(key(STANDARD_NUMBER, isbn_key(isbn)))
    for code in filter(None, (book.code, copy.barcode, about.lccn)):
        keys.append(key(CODE, code))
    if about.year:
        keys.append(key(YEAR, about.year))
    if not copy.exists:
        keys.append(NOT_A_COPY)
    elif copy.call_number is not None and not shelf:
        keys.append(UNFILED)
    return tuple(keys)


def _book_facets(
    book: Book, more: Annotations, subjects: list[str], series: list[str], links: list[Link]
) -> tuple[tuple[Facet, str], ...]:
    about = book.description
    facets: list[tuple[Facet, str]] = []
    if book.copy.status == "library":
        facets.append(("availability", ON_THE_SHELF))
    if links and any(link.is_web for link in links):
        facets.append(("availability", ONLINE))
    facets.append(("form", form_of(book)))
    if about.year:
        facets.append(("decade", f"{about.year // 10 * 10}s"))
    for subject in subjects:
        for part in subject_parts(subject):
            facets.append(("subject", part))
    for author in filter(None, (about.author, *about.added_authors)):
        facets.append(("author", author))
    if more.language:
        facets.append(("language", more.language))
    for name in series:
        facets.append(("series", name))
    for genre in more.genres:
        facets += [("genre", part) for part in subject_parts(genre)[:1]]
    return tuple(dict.fromkeys(facets))


def bound_volume_entry(entry: SearchEntry, journal: Journal) -> SearchEntry:
    """A bound volume is listed under its journal, unless it has been given a title of its own."""
    about = journal.details
    entry = msgspec.structs.replace(entry, keys=(*entry.keys, key(HEADING, journal.serial)))
    if journal.deleted or entry.texts.title[0] not in (about.title, *about.former_titles):
        return entry
    return msgspec.structs.replace(entry, work=journal.serial, arrived=None)


def journal_entry(journal: Journal, wordings: Wordings) -> SearchEntry:
    about = journal.details
    subjects = tuple(name for each in about.subjects for name in wordings[each])
    return SearchEntry(
        serial=journal.serial,
        work=journal.serial,
        texts=Texts(
            title=(about.title,),
            author=_given(about.institution),
            added_title=_given(about.short_title, about.translation_of, *about.former_titles),
            added_author=(),
            subject=subjects,
        ),
        keys=(
            *(key(HEADING, serial) for serial in about.subjects),
            *(key(STANDARD_NUMBER, isbn_key(issn)) for issn in journal.issns),
            key(CODE, journal.code),
            NOT_A_COPY,
        ),
        facets=_facets(
            ("availability", [ONLINE] if about.url else []),
            ("form", ["Journal"]),
            ("subject", (part for each in subjects for part in subject_parts(each))),
            ("author", _given(about.institution)),
        ),
        title_order=title_key(about.title)[:_FILING_LETTERS],
        author_order=name_key(about.institution or "")[:_FILING_LETTERS] or None,
        shelf_order=shelf_key(about.class_number) or None,
    )


def _given(*texts: str | None) -> tuple[str, ...]:
    return tuple(filter(None, texts))


def _facets(*groups: tuple[Facet, Iterable[str]]) -> tuple[tuple[Facet, str], ...]:
    return tuple({(facet, value): None for facet, values in groups for value in values})
