"""What is printed for a new book: its catalogue cards and its labels."""

from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.books.call_numbers import shelf_key, spine_lines
from stackroom.domain.books.finding import lookup_book
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.core.fields import Code
from stackroom.domain.core.filing import words
from stackroom.domain.core.messages import Refusal
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.books.citation import (
    citation,
    extent,
    sentence,
    volume_statement,
)
from stackroom.projections.reports.declaration import Cut, Options, Report, Row

CardKind = Literal["main-entry", "shelf-list", "subject", "added-author", "title", "series"]

_ROMAN = {"M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50, "XL": 40}
_ROMAN |= {"X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


BooksToPrint = Annotated[
    tuple[Code, ...],
    Meta(
        description="The accession numbers or barcodes of the books. By default, the library "
        "copies that no earlier `--issue` of this report included."
    ),
]


class Selection(Options):
    accessions: BooksToPrint = ()


def _chosen(cut: Cut, options: Selection, report: str, *, shelved: bool = True) -> list[Book]:
    if options.accessions:
        named = (lookup_book(cut.state, c) or cut.find(BOOKS, c) for c in options.accessions)
        return list(dict.fromkeys(named))
    printed = cut.already_issued(report)
    return [
        book
        for book in Catalogue(cut.state).books
        if book.copy.status == "library"
        and (book.copy.call_number or not shelved)
        and str(book.serial) not in printed
    ]


def _mark(book: Book) -> tuple[str, ...]:
    """The call number, a part to a line, under REF for a reference book."""
    parts = spine_lines(book.copy.call_number or "")
    flagged = book.copy.reference and "ref" not in words(" ".join(parts))
    return ("REF", *parts) if flagged else tuple(parts)


class CardRow(Row):
    accession: str
    card: CardKind
    heading: str | None
    author: str | None
    title: str
    call_number: str | None
    mark: tuple[str, ...]
    paragraphs: tuple[str, ...]
    notes: tuple[str, ...]
    tracings: tuple[str, ...]


def cards(cut: Cut, options: Selection) -> Iterator[CardRow]:
    """Catalogue cards, 3 by 5 inches: main entry, shelf list, subjects and added entries.

    A further copy of a book that has its cards gets only a shelf-list card.
    """
    catalogue = Catalogue(cut.state)
    carded = set()
    if not options.accessions:
        printed = cut.already_issued("catalogue-cards")
        carded = {_set_of(book) for book in catalogue.books if str(book.serial) in printed}
    for book in _chosen(cut, options, "catalogue-cards"):
        for card in _full_set(catalogue, book):
            if card.card == "shelf-list" or _set_of(book) not in carded:
                yield card
        carded.add(_set_of(book))


def _set_of(book: Book) -> tuple[int, str, str | None]:
    return book.work, shelf_key(book.copy.call_number), book.copy.volume


def _full_set(catalogue: Catalogue, book: Book) -> Iterator[CardRow]:
    description, subjects = book.description, catalogue.subjects_of(book)
    added, paragraphs = _added_entries(catalogue, book), _paragraphs(catalogue, book)
    tracings = [f"{number}. {sentence(each)}" for number, each in enumerate(subjects, 1)]
    tracings += [f"{_roman(n)}. {sentence(traced)}" for n, (*_, traced) in enumerate(added, 1)]

    def card(kind: CardKind, heading: str | None, *further: str) -> CardRow:
        return CardRow(
            accession=book.code,
            card=kind,
            heading=heading,
            author=description.author,
            title=description.title,
            call_number=book.copy.call_number,
            mark=_mark(book),
            paragraphs=(*paragraphs, *further),
            notes=_notes(book),
            tracings=tuple(tracings),
            item=str(book.serial),
        )

    yield card("main-entry", None)
    yield card("shelf-list", None, _holding(book))
    yield from (card("subject", subject.upper()) for subject in subjects)
    yield from (card(kind, heading) for kind, heading, _ in added)


def _added_entries(catalogue: Catalogue, book: Book) -> list[tuple[CardKind, str, str]]:
    """Each one's kind, its heading, and how it is traced."""
    description = book.description
    added: list[tuple[CardKind, str, str]] = []
    added += [("added-author", name, name) for name in description.added_authors]
    if description.author:  # Otherwise the main entry is the title's card.
        added.append(("title", description.title.partition(" : ")[0], "Title"))
    added += [("title", title, f"Title: {title}") for title in description.added_titles]
    added += [("series", series, f"Series: {series}") for series in catalogue.series_of(book)]
    return added


def _paragraphs(catalogue: Catalogue, book: Book) -> list[str]:
    description = book.description
    series = [f"({each})" for each in catalogue.series_of(book)]
    collation = " ".join([sentence(extent(description.pages)), *series]).strip()
    return list(filter(None, (citation(book), collation)))


def _notes(book: Book) -> tuple[str, ...]:
    numbers = {"ISBN": book.description.isbn, "LCCN": book.description.lccn}
    numbered = ". ".join(f"{name} {number}" for name, number in numbers.items() if number)
    return tuple(filter(None, (*book.description.notes, numbered)))


def _holding(book: Book) -> str:
    barcode = f", barcode {book.copy.barcode}" if book.copy.barcode else ""
    return f"Acc. {book.code}, copy {book.copy.copy_number}{barcode}"


def _roman(number: int) -> str:
    numeral = ""
    for letters, value in _ROMAN.items():
        times, number = divmod(number, value)
        numeral += letters * times
    return numeral


class SpineRow(Row):
    accession: str
    call_number: str | None
    mark: tuple[str, ...]


def spine_labels(cut: Cut, options: Selection) -> Iterator[SpineRow]:
    """Spine labels: the call number, a part to a line, with any volume and copy number."""
    for book in _chosen(cut, options, "spine-labels"):
        copy, mark = book.copy, _mark(book)
        if not copy.call_number:
            raise Refusal("invalid", f"{BOOKS.describe(book)} has no call number; give it one")
        volume = volume_statement(copy.volume)
        for part in (volume, f"c. {copy.copy_number}" if copy.copy_number > 1 else None):
            if part and "".join(words(part)) not in "".join(words(copy.call_number)):
                mark += (part,)
        yield SpineRow(
            accession=book.code, call_number=copy.call_number, mark=mark, item=str(book.serial)
        )


class BarcodeRow(Row):
    accession: str
    barcode: str
    title: str
    call_number: str | None


def barcode_labels(cut: Cut, options: Selection) -> Iterator[BarcodeRow]:
    """Barcode labels. A book with no barcode gets its accession number, which serves as well."""
    for book in _chosen(cut, options, "barcode-labels", shelved=False):
        yield BarcodeRow(
            accession=book.code,
            barcode=book.copy.barcode or book.code,
            title=book.description.title,
            call_number=book.copy.call_number,
            item=str(book.serial),
        )


REPORTS = [
    Report(
        "catalogue-cards",
        "Catalogue cards",
        Selection,
        CardRow,
        cards,
        example="--accessions 7 -o cards.pdf",
        document="catalogue_cards",
    ),
    Report(
        "spine-labels",
        "Spine labels",
        Selection,
        SpineRow,
        spine_labels,
        example="--issue -o spines.pdf",
        document="spine_labels",
    ),
    Report(
        "barcode-labels",
        "Barcode labels",
        Selection,
        BarcodeRow,
        barcode_labels,
        example="--issue -o barcodes.pdf",
        document="barcode_labels",
    ),
]
