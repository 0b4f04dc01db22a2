"""Describing a title that is wanted, and noticing that the library has it already."""

from collections.abc import Iterator

from msgspec.structs import replace

from stackroom.domain.books.fields import (
    Author,
    CostCode,
    Edition,
    Isbn,
    Lccn,
    Place,
    Publisher,
    Requester,
    TransmittalLetter,
    Volume,
    Year,
)
from stackroom.domain.books.finding import books_titled, books_with_isbn
from stackroom.domain.books.isbn import is_isbn
from stackroom.domain.books.records import BOOKS
from stackroom.domain.core.filing import name_key
from stackroom.domain.core.messages import Command, given
from stackroom.domain.core.state import State
from stackroom.domain.journals.proceedings import held_as_proceedings
from stackroom.domain.orders.fields import OrderNotes, VendorNote
from stackroom.domain.orders.records import OPEN_TITLES, ORDERS, Wanted, title_keys
from stackroom.domain.people.records import PEOPLE

# At most this many open orders with the same title are compared with a new one.
MOST_COMPARED = 10


class Describing(Command, kw_only=True):
    """The fields shared by the commands that request or order a title."""

    author: Author | None = None
    edition: Edition | None = None
    volume: Volume | None = None
    publisher: Publisher | None = None
    place: Place | None = None
    year: Year | None = None
    isbn: Isbn | None = None
    lccn: Lccn | None = None
    requester: Requester | None = None
    cost_code: CostCode | None = None
    transmittal_letter: TransmittalLetter | None = None
    notes: OrderNotes | None = None
    vendor_note: VendorNote | None = None

    def describe(self, state: State, known: Wanted) -> Wanted:
        """What is known already, with whatever this command adds."""
        stated = given(self, Wanted, requester=requester_named(state, self, self.requester))
        return replace(known, **{name: v for name, v in stated.items() if v is not None})


def requester_named(state: State, command: Command, number: str | None) -> int | None:
    return PEOPLE.find(state, number, command.date, "requester").serial if number else None


def duplicate_warnings(state: State, wanted: Wanted) -> Iterator[str]:
    """Warnings that the title may be held or on order already, or that its ISBN is wrong."""
    if wanted.isbn and not is_isbn(wanted.isbn):
        yield f"{wanted.isbn} is not a valid ISBN; it is kept as given"
    held = (books_with_isbn(state, wanted.isbn) if wanted.isbn else []) or [
        book
        for book in books_titled(state, wanted.title)
        if _may_be_same(wanted, book.description.author, book.copy.volume)
    ]
    if held:
        yield f"the library may hold this already: {BOOKS.describe(held[0])}"
    if proceedings := held_as_proceedings(state, wanted.title):
        yield proceedings
    if ordered := next(_open_orders_like(state, wanted), None):
        yield f"this may be on order already: {ordered}"


def _open_orders_like(state: State, wanted: Wanted) -> Iterator[str]:
    by_title, *by_isbn = title_keys(wanted)
    for key in (*by_isbn, by_title):
        for (_, serial), _ in state.scan(OPEN_TITLES, key, limit=MOST_COMPARED):
            order = ORDERS.get(state, serial)
            if key != by_title or _may_be_same(wanted, order.wanted.author, order.wanted.volume):
                yield ORDERS.describe(order)


def _may_be_same(wanted: Wanted, author: str | None, volume: str | None) -> bool:
    """Two books with one title count as the same unless their authors or volumes differ."""
    if wanted.volume and volume and name_key(wanted.volume) != name_key(volume):
        return False
    ours, theirs = _names_in(wanted.author), _names_in(author)
    return not (ours and theirs) or bool(ours & theirs)


def _names_in(author: str | None) -> set[str]:
    return {word for word in name_key(author or "").split() if len(word) > 1}
