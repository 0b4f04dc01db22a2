"""The orders in which books are listed. Each takes books by accession number and gives rows."""

from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from operator import itemgetter
from typing import TypeVar

from msgspec.structs import replace

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.cross_references import term_of
from stackroom.domain.books.records import CROSS_REFERENCES, Book, Copy
from stackroom.domain.circulation.records import whereabouts
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import name_key, natural, title_key
from stackroom.domain.core.money import round_half_up
from stackroom.projections.reports.books.catalogue import (
    Catalogue,
    Key,
    by_author,
    by_subject,
    by_title,
)
from stackroom.projections.reports.books.rows import (
    BookPurchaseRow,
    EntryRow,
    RequesterRow,
    SeriesRow,
    ShelfRow,
    SubjectRow,
    row_of,
)

R = TypeVar("R")


def filed(entries: Iterable[tuple[Key, R]]) -> list[R]:
    return [row for _, row in sorted(entries, key=itemgetter(0))]


def author_order(catalogue: Catalogue, books: list[Book]) -> list[EntryRow]:
    entries = []
    for book, first_copy in _marking_first_copies(books):
        key, row = by_author(book), row_of(EntryRow, catalogue, book)
        entries.append((key, row))
        for author in book.description.added_authors if first_copy else ():
            added = replace(row, author=author, see=row.author or row.title)
            entries.append(((title_key(author), key[1]), added))
    return filed(entries)


def title_order(catalogue: Catalogue, books: list[Book]) -> list[EntryRow]:
    entries = []
    for book, first_copy in _marking_first_copies(books):
        row = row_of(EntryRow, catalogue, book)
        then = title_key(row.author or ""), shelf_key(row.call_number)
        entries.append(((by_title(book), *then), row))
        for title in book.description.added_titles if first_copy else ():
            entries.append(((title_key(title), *then), replace(row, title=title, see=row.title)))
    return filed(entries)


def _marking_first_copies(books: list[Book]) -> Iterator[tuple[Book, bool]]:
    """One "see" line serves all the copies of a title."""
    seen = set()
    for book in books:
        yield book, book.work not in seen
        seen.add(book.work)


def shelf_order(catalogue: Catalogue, books: list[Book]) -> list[ShelfRow]:
    return [
        row_of(
            ShelfRow,
            catalogue,
            book,
            subjects="; ".join(catalogue.subjects_of(book)) or None,
            whereabouts=whereabouts(catalogue.state, book.serial),
        )
        for book in sorted(books, key=place_on_shelf)
    ]


def place_on_shelf(book: Book) -> Key:
    return shelf_key(book.copy.call_number), name_key(book.copy.volume or "")


def accession_order(catalogue: Catalogue, books: list[Book]) -> list[BookPurchaseRow]:
    return [_purchase(catalogue, book) for book in books]


def cost_code_order(catalogue: Catalogue, books: list[Book]) -> list[BookPurchaseRow]:
    """Books with no cost code come last, as do those with no date within a cost code."""

    def key(row: BookPurchaseRow) -> tuple[bool, str, Day]:
        return row.cost_code is None, natural(row.cost_code or ""), row.received or Day.max

    return sorted(accession_order(catalogue, books), key=key)


def net_price(copy: Copy) -> int | None:
    """The price less its discount."""
    return copy.price and round_half_up(copy.price * (1 - Fraction(copy.discount or 0) / 100))


def _purchase(catalogue: Catalogue, book: Book) -> BookPurchaseRow:
    copy = book.copy
    return row_of(
        BookPurchaseRow,
        catalogue,
        book,
        ordered=copy.ordered,
        received=copy.received,
        transmittal_letter=copy.transmittal_letter,
        cost_code=copy.cost_code,
        price=copy.price,
        discount=copy.discount,
        expendable=copy.expendable,
        net_price=net_price(copy),
    )


def series_order(catalogue: Catalogue, books: list[Book]) -> list[SeriesRow]:
    entries = []
    for book in books:
        for each in book.description.series:
            heading = catalogue.series[each.series].heading
            key = title_key(heading), heading, _by_numbering(each.numbering), *by_author(book)
            row = row_of(SeriesRow, catalogue, book, numbering=each.numbering)
            entries.append((key, replace(row, series=heading)))
    return filed(entries)


def _by_numbering(numbering: str | None) -> str:
    """`9`, `no. 10` and `No 11` are in order, however each was typed."""
    first, _, rest = (key := name_key(numbering or "")).partition(" ")
    return rest if first in ("no", "nr", "v", "vol", "bd") else key


def subject_order(
    catalogue: Catalogue, books: list[Book], only: Collection[int] | None = None
) -> list[SubjectRow]:
    under: dict[str, list[SubjectRow]] = {}
    for book in sorted((book for book in books if book.description.subjects), key=by_author):
        row = row_of(SubjectRow, catalogue, book)
        for serial in book.description.subjects:
            if only is None or serial in only:
                heading = catalogue.subjects[serial].heading
                under.setdefault(heading, []).append(replace(row, subject=heading))
    return [row for heading in sorted(under, key=_then_as_typed) for row in under[heading]]


def subject_catalogue(catalogue: Catalogue, books: list[Book]) -> list[SubjectRow]:
    """With each cross-reference ahead of the books under its term."""
    under: dict[str, list[SubjectRow]] = {}
    for row in (*_references(catalogue), *subject_order(catalogue, books)):
        under.setdefault(row.subject, []).append(row)
    return [row for heading in sorted(under, key=_then_as_typed) for row in under[heading]]


def _then_as_typed(heading: str) -> Key:
    return by_subject(heading), heading


def _references(catalogue: Catalogue) -> list[SubjectRow]:
    entries = []
    for reference in CROSS_REFERENCES.all(catalogue.state):
        pointer = reference.pointer
        target = catalogue.subjects[pointer.subject].heading
        row = SubjectRow(
            accession=None,
            author=None,
            title=None,
            call_number=None,
            subject=term_of(catalogue.state, pointer),
            see=target if pointer.kind == "see" else None,
            see_also=target if pointer.kind == "see-also" else None,
            item=str(reference.serial),
        )
        entries.append(((pointer.kind, by_subject(target)), row))
    return filed(entries)


def requester_order(catalogue: Catalogue, books: list[Book]) -> list[RequesterRow]:
    return filed(
        ((*key, *by_author(book)), row) for book, key, row in _by_requester(catalogue, books)
    )


def inventory_order(catalogue: Catalogue, books: list[Book]) -> list[RequesterRow]:
    return filed(
        ((*key, by_author(book)[0]), row) for book, key, row in _by_requester(catalogue, books)
    )


def _by_requester(
    catalogue: Catalogue, books: list[Book]
) -> Iterator[tuple[Book, Key, RequesterRow]]:
    """A copy with no requester, or one that is surplus or lost, is listed under its status."""
    for book in books:
        row = row_of(RequesterRow, catalogue, book)
        if row.requester is None or row.status in ("surplus", "lost"):
            row = replace(row, requester=str(row.status).capitalize())
        elif person := catalogue.requesting_person(book):
            row = replace(row, person=person.code)
        name = str(row.requester)
        yield book, (title_key(name), name, natural(row.person or "")), row
