"""Taking stock of the shelves, and withdrawing books."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.events import BookDeleted
from stackroom.domain.books.fields import Accession
from stackroom.domain.books.finding import accession_of, find_book
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.copies import WHERE, check_is_copy
from stackroom.domain.circulation.records import ASIDE, LOANS
from stackroom.domain.core import wording
from stackroom.domain.core.fields import BookRef, Day, Text
from stackroom.domain.core.messages import Command, Decision, Event, Names, warned
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.deletion import find_to_delete


class Sighting(Value, array_like=True):
    book: int
    was_out: bool


# By day and position in the log, which is the order of scanning.
SIGHTINGS = Table("book.sighting", tuple[Day, int], Sighting)


class BookSeen(Event):
    name = "MarkSeen"
    book: BookRef
    was_out: bool = False  # The loan desk had it as off its shelf.

    def sentence(self, names: Names) -> str:
        return f"Saw {names(self.book)} on the shelf."


class MarkSeen(Command):
    """Note that a book was on the shelf when stock was taken. Its record and any loan stay as is.

    Enter the books in the order in which they stand, then read `report stock-take`.
    """

    example = "--accession 7"
    accession: Accession

    def decide(self, state: State) -> Decision:
        book = find_book(state, self.accession, self.date)
        check_is_copy(book)
        out = _where_recorded(state.as_of(self.date), book)
        event = BookSeen(book=book.serial, was_out=bool(out), date=self.date)
        if out:
            return warned(event, f"{BOOKS.describe(book)} is recorded as {out}")
        if book.copy.status != "library":
            return warned(
                event,
                f"{BOOKS.describe(book)} has the status {book.copy.status}; if it belongs on "
                f"the shelf, change that with {wording.command('ChangeBook')}",
            )
        return event


def _where_recorded(state: State, book: Book) -> str | None:
    """Where the loan desk believes the book to be, and what to do with it."""
    if state.get(LOANS, book.serial):
        return "on loan; take it to the desk and discharge it"
    if aside := state.get(ASIDE, book.serial):
        return f"{WHERE[aside.place]}; take it to the desk"
    return None


class BookWithdrawn(BookDeleted, kw_only=True):
    name = "WithdrawBook"
    reason: str

    def sentence(self, names: Names) -> str:
        return f"Withdrew {names(self.book)} from stock: {self.reason.rstrip('.')}."


class WithdrawBook(Command):
    """Take a copy out of stock and out of the catalogue, and say why.

    It is then listed by `report withdrawals`, and counted in the annual report.
    """

    example = "--accession 7 --reason 'worn out'"
    accession: Accession
    reason: Annotated[
        Text, Meta(description="Why the book is withdrawn, such as worn out, superseded or lost.")
    ]

    def decide(self, state: State) -> BookWithdrawn:
        book = find_to_delete(state, BOOKS, accession_of(state, self.accession), self.date)
        return BookWithdrawn(
            book=book.serial,
            reason=self.reason,
            former_subjects=book.description.subjects,
            former_series=tuple(each.series for each in book.description.series),
            former_requester=book.copy.requester,
            date=self.date,
        )
