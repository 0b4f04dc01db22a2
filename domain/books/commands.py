"""Adding books."""

from stackroom.domain.books.records import BOOKS, Copy, Description
from stackroom.domain.fields import BookRef, Code, Text
from stackroom.domain.messages import Command, Event, Names, given
from stackroom.domain.registers import new_serial
from stackroom.domain.state import State


class BookAdded(Event):
    name = "AddBook"
    book: BookRef
    accession: str
    description: Description
    copy: Copy

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.book)} to the catalogue."


class AddBook(Command):
    """Add a book to the catalogue."""

    example = "--accession 7 --author 'Example, Ada' --title 'Neutron Optics'"
    title: Text
    accession: Code | None = None
    author: Text | None = None
    call_number: Text | None = None
    isbn: Code | None = None
    publisher: Text | None = None
    year: int | None = None
    loan_class: Code | None = None

    def decide(self, state: State) -> BookAdded:
        accession = BOOKS.code_or_next(state, self.accession, self.date)
        description, copy = Description(**given(self, Description)), Copy(**given(self, Copy))
        return BookAdded(new_serial(state), accession, description, copy, date=self.date)
