"""An existing book's values as a file would give them, with text and codes for serials."""

from decimal import Decimal

from stackroom.domain.books.annotations import ANNOTATIONS, annotations_of
from stackroom.domain.books.records import SERIES, SUBJECTS, Book, Copy, Description
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.people.records import PEOPLE

DESCRIPTION = frozenset(Description.__struct_fields__ + ANNOTATIONS)
COPY = frozenset(Copy.__struct_fields__)


def value_of(state: State, book: Book, name: str) -> object:
    if name in ANNOTATIONS:
        return getattr(annotations_of(state, book.work), name)
    description, copy = book.description, book.copy
    match name:
        case "subjects":
            return tuple(SUBJECTS.get(state, each).heading for each in description.subjects)
        case "series":
            return tuple(
                (SERIES.get(state, each.series).heading, each.numbering)
                for each in description.series
            )
        case "requester" if copy.requester:
            person = PEOPLE.get(state, copy.requester)
            return None if person.deleted else person.code
        case "price" if copy.price is not None:
            return Decimal(currency(state).text(copy.price))
    return getattr(description if name in DESCRIPTION else copy, name)
