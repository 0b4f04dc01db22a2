"""The book master."""

from stackroom.domain.books.commands import BookAdded
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.state import Tables
from stackroom.projections.projection import Projection

projection = Projection()


@projection.on(BookAdded)
def added(event: BookAdded, tables: Tables) -> None:
    book = Book(
        event.book,
        event.description,
        event.copy,
        serial=event.book,
        code=event.accession,
        added=event.date,
    )
    BOOKS.add(tables, book)
