"""A search's results."""

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.records import LOANS, whereabouts
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Value
from stackroom.domain.journals.records import JOURNALS


class Hit(Value, kw_only=True):
    kind: str
    accession: str | None = None
    journal: str | None = None
    author: str | None = None
    title: str
    volume: str | None = None
    year: int | None = None
    call_number: str | None = None
    availability: str | None = None
    due: Day | None = None


def hit(state: State, serial: int, day: Day) -> Hit:
    book = state.get(BOOKS.records, serial)
    if book is None:
        journal = JOURNALS.get(state, serial)
        return Hit(
            kind="journal",
            journal=journal.code,
            author=journal.details.institution,
            title=journal.details.title,
            call_number=journal.details.class_number,
            availability=journal.details.status_on(day),
        )
    loan = state.get(LOANS, serial)
    return Hit(
        kind="book",
        accession=book.code,
        author=book.description.author,
        title=book.description.title,
        volume=book.copy.volume,
        year=book.description.year,
        call_number=book.copy.call_number,
        availability=availability(state, book),
        due=loan.due if loan else None,
    )


def availability(state: State, book: Book) -> str:
    """Where the loan desk says that it is; else its status, if it is not a library copy."""
    where = whereabouts(state, book.serial)
    if where != "on-shelf":
        return where
    if book.copy.status != "library":
        return book.copy.status
    return "reference" if book.copy.reference else where
