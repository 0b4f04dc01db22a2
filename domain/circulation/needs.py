"""Why the loan desk may prevent a book or a person from being deleted."""

from stackroom.domain.books.records import Book
from stackroom.domain.circulation.copies import WHERE
from stackroom.domain.circulation.fines import BALANCES
from stackroom.domain.circulation.interlibrary_records import open_interlibrary_loans
from stackroom.domain.circulation.queues import holds_of, queue, same_title
from stackroom.domain.circulation.records import ASIDE, BORROWED, LOANS
from stackroom.domain.core import wording
from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.people.records import Person


def why_needed(state: State, record: Record) -> str | None:
    """The reason and what to do about it, worded to follow the record's name in a refusal."""
    if isinstance(record, Book):
        return _why_book_is_needed(state, record)
    if isinstance(record, Person):
        return _why_person_is_needed(state, record.serial)
    return None


def _why_book_is_needed(state: State, book: Book) -> str | None:
    if state.get(LOANS, book.serial):
        return "is on loan; discharge it, or declare it lost, first"
    aside = state.get(ASIDE, book.serial)
    if aside and aside.place not in ("missing", "lost"):
        way_out = "cancel the hold" if aside.hold else "discharge it"
        return f"is {WHERE[aside.place]}; {way_out} first"
    if queue(state, book) and len(same_title(state, book)) == 1:
        return "is the last copy of a title with holds; cancel them first"
    return None


def _why_person_is_needed(state: State, person: int) -> str | None:
    if state.get(BORROWED, person):
        return "has books on loan; discharge them first"
    if (balance := state.get(BALANCES, person)) and balance.owed:
        amount = currency(state).text(abs(balance.owed))
        if balance.owed < 0:
            return f"is {amount} in credit; refund it with {wording.command('RefundCredit')} first"
        return f"owes {amount}; take payment or waive it first"
    if open_interlibrary_loans(state, person):
        return "has an interlibrary loan; send it back or cancel it first"
    if holds_of(state, person):
        return "has holds; cancel them first"
    return None
