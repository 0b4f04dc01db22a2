"""What is printed for a new book: its catalogue cards and its labels."""

from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.books.stored_marc import marc_of, subfields_of
from stackroom.domain.core.messages import Refusal
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.books.citation import (
    citation,
    extent,
    sentence,
)
from stackroom.projections.reports.books.printing import (
    BARCODES,
    CARDS,
    SPINES,
    Selection,
    shelf_mark,
    spine_mark,
)
from stackroom.projections.reports.declaration import Cut, Report, Row

CardKind = Literal["main-entry", "shelf-list", "subject", "added-author", "title", "series"]

_ROMAN = {"M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50, "XL": 40}
_ROMAN |= {"X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}


Kinds = Annotated[
    tuple[CardKind, ...], Meta(description="The kinds of card to print. By default, all of them.")
]


class CardOptions(Selection):
    kinds: Kinds = ()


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


def cards(cut: Cut, options: CardOptions) -> Iterator[CardRow]:
    """Catalogue cards, 3 by 5 inches: main entry, shelf list, subjects and added entries.

    A further copy of a book that has its cards gets only a shelf-list card.
    """
    catalogue = Catalogue(cut.state)
    carded = set()
    if not options.accessions:
        carded = set(map(_set_of, CARDS.up_to_date(cut, catalogue.books)))
    for book in CARDS.chosen(cut, options):
        for card in _full_set(catalogue, book):
            is_needed = card.card == "shelf-list" or _set_of(book) not in carded
            if is_needed and (not options.kinds or card.card in options.kinds):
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
            mark=shelf_mark(book),
            paragraphs=(*paragraphs, *further),
            notes=_notes(book),
            tracings=tuple(tracings),
            item=CARDS.item(book),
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
    series = [f"({each})" for each in catalogue.series_of(book)]
    collation = " ".join([sentence(_physical_description(catalogue, book)), *series]).strip()
    return list(filter(None, (citation(book), collation)))


def _physical_description(catalogue: Catalogue, book: Book) -> str | None:
    """The pages, with the illustrations and size from any MARC record that came with the book."""
    text, marc = extent(book.description.pages), marc_of(catalogue.state, book.work)
    if text and marc:
        parts = subfields_of(marc, "300")
        for code, separator in (("b", " : "), ("c", " ; ")):
            part = parts.get(code, "").strip(" ;:+")
            if part and part.rstrip(".") not in text:
                text += separator + part
    return text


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
    for book in SPINES.chosen(cut, options):
        if not book.copy.call_number:
            raise Refusal("invalid", f"{BOOKS.describe(book)} has no call number; give it one")
        yield SpineRow(
            accession=book.code,
            call_number=book.copy.call_number,
            mark=spine_mark(book),
            item=SPINES.item(book),
        )


class BarcodeRow(Row):
    accession: str
    barcode: str
    title: str
    call_number: str | None


def barcode_labels(cut: Cut, options: Selection) -> Iterator[BarcodeRow]:
    """Barcode labels. A book with no barcode gets its accession number, which serves as well."""
    for book in BARCODES.chosen(cut, options):
        yield BarcodeRow(
            accession=book.code,
            barcode=book.copy.barcode or book.code,
            title=book.description.title,
            call_number=book.copy.call_number,
            item=BARCODES.item(book),
        )


REPORTS = [
    Report(
        "catalogue-cards",
        "Catalogue cards",
        CardOptions,
        CardRow,
        cards,
        example="--accessions 7 -o cards.pdf",
        layout=2,
        document="catalogue_cards",
    ),
    Report(
        "spine-labels",
        "Spine labels",
        Selection,
        SpineRow,
        spine_labels,
        example="--issue -o spines.pdf",
        layout=2,
        document="spine_labels",
    ),
    Report(
        "barcode-labels",
        "Barcode labels",
        Selection,
        BarcodeRow,
        barcode_labels,
        example="--issue -o barcodes.pdf",
        layout=2,
        document="barcode_labels",
    ),
]
