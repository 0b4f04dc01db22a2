"""Which books still need cards or labels: the new ones, and those whose marks have changed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.call_numbers import spine_lines
from stackroom.domain.books.finding import lookup_book
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.copies import check_is_copy
from stackroom.domain.core.fields import Code
from stackroom.domain.core.filing import words
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.books.citation import volume_statement
from stackroom.projections.reports.declaration import Cut, Options

BooksToPrint = Annotated[
    tuple[Code, ...],
    Meta(
        description="The accession numbers or barcodes of the books. By default, the library "
        "copies that no earlier `--issue` of this report included, or whose numbers have changed."
    ),
]


class Selection(Options):
    accessions: BooksToPrint = ()


def shelf_mark(book: Book) -> tuple[str, ...]:
    """The call number, a part to a line, under REF for a reference book."""
    parts = spine_lines(book.copy.call_number or "")
    flagged = book.copy.reference and "ref" not in words(" ".join(parts))
    return ("REF", *parts) if flagged else tuple(parts)


def spine_mark(book: Book) -> tuple[str, ...]:
    """The shelf mark, with any volume and copy number that the call number does not have."""
    copy, mark = book.copy, shelf_mark(book)
    number = f"c. {copy.copy_number}" if copy.copy_number > 1 else None
    for part in (volume_statement(copy.volume), number):
        if part and "".join(words(part)) not in "".join(words(copy.call_number or "")):
            mark += (part,)
    return mark


@dataclass(frozen=True)
class Printing:
    """One report's cards or labels. They are printed again when a book's `marks` change."""

    report: str
    marks: Callable[[Book], Sequence[str]]
    needs_call_number: bool = True

    def item(self, book: Book) -> str:
        """What an issue remembers: the book, and a digest of what was printed for it."""
        printed = "\n".join(self.marks(book)).encode()
        return f"{book.serial} {blake2b(printed, digest_size=4).hexdigest()}"

    def chosen(self, cut: Cut, options: Selection) -> list[Book]:
        if options.accessions:
            named = (lookup_book(cut.state, c) or cut.find(BOOKS, c) for c in options.accessions)
            books = list(dict.fromkeys(named))
            for book in books:
                check_is_copy(book)
            return books
        books = [
            book
            for book in Catalogue(cut.state).books
            if book.copy.status == "library"
            and (book.copy.call_number or not self.needs_call_number)
        ]
        done = {book.serial for book in self.up_to_date(cut, books)}
        return [book for book in books if book.serial not in done]

    def up_to_date(self, cut: Cut, books: list[Book]) -> Iterator[Book]:
        """The books whose last printing still shows what it should."""
        last = {
            item.partition(" ")[0]: (item, issued.as_of)
            for issued in cut.issues_of(self.report)
            for item in issued.items
        }
        for book in books:
            item, day = last.get(str(book.serial), ("", cut.date))
            if item.isdigit():  # The first release remembered only the book.
                item = self.item(cut.known.as_of(day).get(BOOKS.records, book.serial) or book)
            if item and item == self.item(book):
                yield book


CARDS = Printing("catalogue-cards", lambda book: (*shelf_mark(book), book.copy.volume or ""))
SPINES = Printing("spine-labels", spine_mark)
BARCODES = Printing(
    "barcode-labels", lambda book: (book.copy.barcode or book.code,), needs_call_number=False
)
