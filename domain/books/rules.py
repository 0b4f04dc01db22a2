"""The checks on a book that is added to the catalogue or changed."""

from collections.abc import Iterator, Sequence
from itertools import count

from msgspec.structs import replace

from stackroom.domain.books.fields import SeriesEntry
from stackroom.domain.books.finding import highest_copy_number, lookup_book
from stackroom.domain.books.isbn import is_isbn
from stackroom.domain.books.records import (
    BARCODES,
    BOOKS,
    REDESCRIBED,
    SERIES,
    SUBJECTS,
    Book,
    Copy,
    Description,
    InSeries,
    NewBook,
)
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal, not_before
from stackroom.domain.core.registers import HIGHEST, new_serial
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE


def subjects_named(state: State, codes: Sequence[str], day: Day) -> tuple[int, ...]:
    return tuple([SUBJECTS.find(state, x, day, "subjects").serial for x in dict.fromkeys(codes)])


def series_named(state: State, entries: Sequence[SeriesEntry], day: Day) -> tuple[InSeries, ...]:
    return tuple(
        InSeries(series=SERIES.find(state, entry.series, day).serial, numbering=entry.numbering)
        for entry in dict.fromkeys(entries)
    )


def new_books(
    state: State,
    day: Day,
    described: Description | Book,
    copy: Copy,
    accessions: Sequence[str | None] = (None,),
) -> tuple[NewBook, ...]:
    """Make a copy for each accession number, where None stands for the next free number.

    `described` is the description of a new title, or a book held whose description they share.
    """
    serial, work = new_serial(state), None
    if isinstance(described, Book):
        check_after_description(state, described, day)
        work, described = described.work, described.description
    numbers = _accession_numbers(state, accessions, day)
    check_copy(state, copy, day)
    books = [
        NewBook(book=serial, accession=numbers[0], description=described, copy=copy, copy_of=work)
    ]
    for place, accession in enumerate(numbers[1:], 1):
        further = replace(copy, copy_number=copy.copy_number + place)
        books.append(
            NewBook(
                book=serial + place,
                accession=accession,
                description=described,
                copy=further,
                copy_of=work or serial,
            )
        )
    return tuple(books)


def check_after_description(state: State, book: Book, day: Day) -> None:
    """A copy cannot be given a description on a day when that was still different."""
    step = f"the description of {BOOKS.describe(book)} was last changed"
    not_before(day, state.get(REDESCRIBED, book.work), step)


def check_after_copies(state: State, copies: Sequence[Book], day: Day) -> None:
    for book in copies:
        step = f"book {book.code}, which has shared this description, was last changed"
        not_before(day, state.changed(BOOKS.records, book.serial), step)


def next_copy_number(state: State, book: Book, volume: str | None) -> int:
    return 1 + highest_copy_number(state, book.work, volume)


def _accession_numbers(state: State, wanted: Sequence[str | None], day: Day) -> list[str]:
    numbers: list[str] = []
    free = _free_numbers(state)
    for accession in wanted:
        number = accession or next(free)
        if number in numbers:
            message = f"accession number {number} is given twice; give each copy its own"
            raise Refusal("duplicate", message, "accession")
        BOOKS.check_free(state, number, day)
        _check_unused(state, number, "accession")
        numbers.append(number)
    return numbers


def _free_numbers(state: State) -> Iterator[str]:
    for number in map(str, count((state.get(HIGHEST, BOOKS.kind) or 0) + 1)):
        if not lookup_book(state, number):
            yield number


def check_copy(state: State, copy: Copy, day: Day, was: Book | None = None) -> None:
    if copy.barcode and not copy.exists:
        message = (
            f"a title with no copy has nothing to bear the barcode {copy.barcode}; "
            f"leave out {wording.field('barcode')}, or give another {wording.field('status')}"
        )
        raise Refusal("invalid", message, "barcode")
    if copy.barcode and not (was and was.copy.barcode == copy.barcode):
        if not (was and was.code == copy.barcode):
            _check_unused(state, copy.barcode, "barcode")
        freed = state.changed(BARCODES, copy.barcode)
        not_before(day, freed, f"the barcode {copy.barcode} was taken off another book")
    if copy.price is not None and copy.price < 0:
        raise Refusal("invalid", "price cannot be negative", "price")
    if copy.discount is not None and not 0 <= copy.discount <= 100:
        message = f"discount is a percentage from 0 to 100, not {copy.discount}"
        raise Refusal("invalid", message, "discount")
    if copy.keeper and (keeper := PEOPLE.get(state, copy.keeper)).deleted:
        message = f"its requester was deleted on {keeper.deleted}; say who keeps this desk copy"
        raise Refusal("unknown-record", message, "requester")


def _check_unused(state: State, code: str, field: str) -> None:
    """The desk takes either number, so one may not stand for two books."""
    if other := lookup_book(state, code):
        what = "accession number" if other.code == code else "barcode"
        message = (
            f"{code} is already the {what} of {BOOKS.describe(other)}; "
            f"give another {wording.field(field)}"
        )
        raise Refusal("duplicate", message, field)


def warnings_about(
    accession: str, description: Description | None, copy: Copy | None
) -> Iterator[str]:
    """Warnings about values that are accepted but look like mistakes."""
    if description and description.isbn and not is_isbn(description.isbn):
        yield f"book {accession}: {description.isbn} is not a valid ISBN; it is kept as given"
    if copy and copy.ordered and copy.received and copy.received < copy.ordered:
        yield f"book {accession} came on {copy.received}, before its order on {copy.ordered}"
