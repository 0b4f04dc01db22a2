"""Finding the copy that a command names, and saying why it is not where it should be."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.finding import find_book
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.records import (
    ASIDE,
    LOANS,
    Aside,
    Loan,
    Place,
    last_moved,
    last_return,
)
from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Code, Day
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE

WHERE: dict[Place, str] = {
    "reserve": "on reserve",
    "bindery": "at the bindery",
    "missing": "missing",
    "lost": "lost",
    "hold-shelf": "on the hold shelf",
}


class CopyCommand(Command):
    accession: Annotated[Code, Meta(description="The book's accession number or barcode.")]

    def book(self, state: State) -> Book:
        return find_book(state, self.accession, self.date)

    def loan(self, state: State) -> tuple[Book, Loan]:
        """The copy and its loan, of which this command is the next step."""
        book = self.book(state)
        loan = state.get(LOANS, book.serial)
        if loan is None:
            raise not_on_loan(state, book)
        check_order(state, book, self.date)
        return book, loan


def check_earlier(began: Day | None, day: Day, field: str) -> None:
    """What is brought from an earlier system began no later than the day of its entry here."""
    if began and began > day:
        message = f"{wording.field(field)} {began} is after this command's date, {day}"
        raise Refusal("invalid", message, field)


def check_order(state: State, book: Book, day: Day) -> None:
    """A copy's movements are entered in the order of their dates."""
    last = last_moved(state, book.serial)
    if last and day < last:
        if loan := state.get(LOANS, book.serial):
            earlier = state.as_of(add_days(last, -1)).get(LOANS, book.serial)
            if earlier and earlier.charged == loan.charged and earlier.person != loan.person:
                raise Refusal(
                    "out-of-order",
                    f"this is dated {day}, but the borrower of {BOOKS.describe(book)} was merged "
                    f"into {PEOPLE.describe(PEOPLE.get(state, loan.person))} on {last}; "
                    f"take back the merge with {wording.verb('undo')}, enter this, and merge again",
                    "date",
                )
            step = "was charged" if loan.charged == last else "had its loan changed"
        else:
            step = "was set aside" if state.get(ASIDE, book.serial) else "came back"
        raise Refusal(
            "out-of-order",
            f"this is dated {day}, but {BOOKS.describe(book)} {step} on {last}; "
            f"date it {last} or later, or first put that entry right with "
            f"{wording.verb('correct')} or {wording.verb('undo')}",
            "date",
        )


def check_is_copy(book: Book) -> None:
    if not book.copy.exists:
        raise Refusal(
            "not-for-loan",
            f"{BOOKS.describe(book)} stands for a title, not for a copy; name a copy of it, "
            f"or add one with {wording.command('AddBook')} and {wording.field('copy_of')}",
            "accession",
        )


def check_on_shelf(state: State, book: Book, day: Day, borrower: int | None = None) -> Aside | None:
    """Refuse a copy that is not free to go out, and say where it is if not on its own shelf.

    A `borrower` may also have a copy from reserve, or one that is on the hold shelf for them.
    """
    check_is_copy(book)
    if loan := state.get(LOANS, book.serial):
        raise Refusal(
            "on-loan",
            f"{BOOKS.describe(book)} has been on loan to "
            f"{PEOPLE.describe(PEOPLE.get(state, loan.person))} since {loan.charged}; "
            "discharge it first",
            "accession",
        )
    if aside := state.get(ASIDE, book.serial):
        if not aside.hold and not (borrower and aside.place == "reserve"):
            raise Refusal(
                "on-loan", f"{_where_it_is(state, book, aside)}; discharge it first", "accession"
            )
        if aside.hold and aside.person != borrower:
            raise Refusal(
                "on-hold",
                f"{_where_it_is(state, book, aside)}; cancel that hold first",
                "accession",
            )
    check_order(state, book, day)
    return aside


def not_on_loan(state: State, book: Book) -> Refusal:
    if aside := state.get(ASIDE, book.serial):
        cause = f"{_where_it_is(state, book, aside)}, not on loan"
    elif day := _last_discharged(state, book):
        cause = f"{BOOKS.describe(book)} is not on loan: it was discharged on {day}"
    else:
        cause = f"{BOOKS.describe(book)} is not on loan"
    return Refusal("not-on-loan", f"{cause}; check the number", "accession")


def _last_discharged(state: State, book: Book) -> Day | None:
    """Look back past any later steps, such as an undone charge or leaving the hold shelf."""
    day = last_moved(state, book.serial)
    while day and not last_return(state, book.serial, day):
        day = last_moved(state.as_of(add_days(day, -1)), book.serial)
    return day


def _where_it_is(state: State, book: Book, aside: Aside) -> str:
    said = f"{BOOKS.describe(book)} is {WHERE[aside.place]}"
    if aside.hold and aside.person:
        return f"{said} for {PEOPLE.describe(PEOPLE.get(state, aside.person))} until {aside.until}"
    return f"{said} (since {aside.since})"
