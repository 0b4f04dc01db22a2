"""Finding books and headings by something other than their code, without a scan.

The lookups by term know only the present, so they serve rules and not reports.
"""

from functools import lru_cache, partial
from hashlib import blake2b

from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.books.records import (
    BARCODES,
    BOOKS,
    COPY_NUMBERS,
    FURTHER_COPIES,
    WITHDRAWAL_REASONS,
    Book,
    Description,
    Heading,
    filed_under,
)
from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.messages import Refusal, not_before
from stackroom.domain.core.registers import R, Register
from stackroom.domain.core.scanning import other_cases, sole_match
from stackroom.domain.core.state import State

LONGEST_TERM = 60
_ABOVE_ANY_COPY_NUMBER = 2**31


def _serial_of(state: State, code: str) -> int | None:
    return state.get(BOOKS.codes, code) or state.get(BARCODES, code)


def lookup_book(state: State, code: str) -> Book | None:
    """By accession number or barcode. No book's barcode is another's accession number."""
    serial = _serial_of(state, code)
    return None if serial is None else state.need(BOOKS.records, serial)


def scanned_book(state: State, code: str) -> Book | None:
    """As `lookup_book`, but allowing for case and for what scanners add and drop."""
    if book := lookup_book(state, code):
        return book
    if state.changed(BOOKS.codes, code) or state.changed(BARCODES, code):
        return None  # It was exactly the code of a book that has gone.
    serial = sole_match(state, BOOKS, code, partial(_serial_of, state))
    return state.need(BOOKS.records, serial) if serial else None


def similar_code(state: State, serial: int, *codes: str | None) -> str | None:
    """A warning if another book's number or barcode differs from one of these only in case."""
    for code in filter(None, codes):
        for spelling in sorted(other_cases(state, BOOKS, code)):
            if (other := lookup_book(state, spelling)) and other.serial != serial:
                return (
                    f"{code} differs only in case from {spelling}, which is "
                    f"{BOOKS.describe(other)}; a scanner may confuse the two"
                )
    return None


def find_book(state: State, code: str, day: Day, field: str = "accession") -> Book:
    """The book that a command of this date names, by accession number or barcode."""
    serial = state.get(BOOKS.codes, code)  # The usual case, by the shortest way.
    book = state.need(BOOKS.records, serial) if serial else scanned_book(state, code)
    if book is None:
        raise _withdrawn(state, code, field) or BOOKS.unknown(state, code, field)
    if day < book.added:
        not_before(day, book.added, f"{BOOKS.describe(book)} was added")
    if book.moved:
        not_before(day, book.moved, f"{BOOKS.describe(book)} was moved to that description")
    return book


def _withdrawn(state: State, code: str, field: str) -> Refusal | None:
    """A withdrawn book that turns up should be restored, with its history, and not added anew."""
    gone = state.changed(BOOKS.codes, code)
    book = BOOKS.holder(state, code)
    if not gone and (gone := state.changed(BARCODES, code)):
        serial = state.as_of(add_days(gone, -1)).get(BARCODES, code)
        book = BOOKS.get(state, serial) if serial else None
    reason = state.get(WITHDRAWAL_REASONS, book.serial) if book else None
    if not book or not reason or book.deleted != gone:
        return None
    return Refusal(
        "unknown-record",
        f"{BOOKS.describe(book)} was withdrawn on {gone} ({reason}); "
        f"to put it back in stock, take back the withdrawal with {wording.verb('undo')}",
        field,
    )


def accession_of(state: State, code: str) -> str:
    """The accession number of the book with this barcode. Any other code is returned as it is."""
    book = lookup_book(state, code)
    return book.code if book else code


def copies_ever(state: State, work: int) -> list[Book]:
    """Every copy that has had this description, including those since deleted or moved."""
    serials = sorted({work, *(serial for (_, serial), _ in state.scan(FURTHER_COPIES, work))})
    return [book for serial in serials if (book := state.get(BOOKS.records, serial))]


def copies_of(state: State, work: int) -> list[Book]:
    """The copies that share a description, in the order of their entry."""
    return [book for book in copies_ever(state, work) if book.work == work and not book.deleted]


def copy_number_key(book: Book) -> tuple[int, str, int, int] | None:
    """Its key in `COPY_NUMBERS`. Most titles have one copy, so a first copy is left out."""
    if book.serial == book.work or not book.copy.exists:
        return None
    place = _ABOVE_ANY_COPY_NUMBER - book.copy.copy_number
    return book.work, _term("volume", book.copy.volume or ""), place, book.serial


def highest_copy_number(state: State, work: int, volume: str | None) -> int:
    """Among the copies of one volume, or 0. It reads two rows however many copies there are."""
    found = state.scan(COPY_NUMBERS, work, _term("volume", volume or ""), limit=1)
    numbers = [_ABOVE_ANY_COPY_NUMBER - place for (_, _, place, _), _ in found]
    first = state.get(BOOKS.records, work)
    is_held = first and first.work == work and not first.deleted and first.copy.exists
    if first and is_held and first.copy.volume == volume:
        numbers.append(first.copy.copy_number)
    return max(numbers, default=0)


def books_with_isbn(state: State, isbn: str) -> list[Book]:
    return _indexed_under(state, BOOKS, _term("isbn", isbn_key(isbn)))


def books_titled(state: State, title: str) -> list[Book]:
    """The books with the same title for filing purposes, ignoring subtitles."""
    return _indexed_under(state, BOOKS, _title_term(title))


def books_like(state: State, description: Description, most: int) -> list[Book]:
    """Up to `most` books for each of a description's ISBNs, its title and its control number."""
    found = [serial for term in terms_of(description) for serial in filed_under(state, term, most)]
    return [BOOKS.get(state, serial) for serial in dict.fromkeys(found)]


def books_with_control_number(state: State, number: str) -> list[Book]:
    return _indexed_under(state, BOOKS, _term("control", number))


def heading_named(state: State, register: Register[Heading], heading: str) -> Heading | None:
    """The first subject or series with this heading, ignoring case, spacing and a final stop."""
    return next(iter(_indexed_under(state, register, heading_term(register, heading))), None)


def heading_key(heading: str) -> str:
    return "--".join(map(str.strip, " ".join(heading.casefold().rstrip(". ").split()).split("--")))


def heading_term(register: Register[Heading], heading: str) -> str:
    return _term(register.kind, heading_key(heading))


def terms_of(description: Description) -> list[str]:
    """Sorted, because the order of writes is stored, and a set's order differs by process."""
    terms = {_title_term(description.title)}
    for isbn in description.isbns:
        terms.add(_term("isbn", isbn_key(isbn)))
    if description.control_number:
        terms.add(_term("control", description.control_number))
    return sorted(terms)


@lru_cache(maxsize=16)  # Matching, deciding and projecting a new book each ask for it.
def _title_term(title: str) -> str:
    return _term("title", title_key(title.partition(":")[0]) or title)


def _term(kind: str, text: str) -> str:
    if len(text) > LONGEST_TERM:
        text = blake2b(text.encode(), digest_size=16).hexdigest()
    return f"{kind} {text}"


def _indexed_under(state: State, register: Register[R], term: str) -> list[R]:
    return [register.get(state, serial) for serial in filed_under(state, term)]
