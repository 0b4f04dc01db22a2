"""Who has what."""

from stackroom.domain.circulation.lending import BookCharged, BookDischarged
from stackroom.domain.circulation.records import BORROWED, LOANS, Loan
from stackroom.domain.state import Tables
from stackroom.projections.projection import Projection

projection = Projection()


@projection.on(BookCharged)
def charged(event: BookCharged, tables: Tables) -> None:
    tables.put(LOANS, event.book, Loan(event.person, event.date, event.due))
    tables.put(BORROWED, event.person, (*(tables.get(BORROWED, event.person) or ()), event.book))


@projection.on(BookDischarged)
def discharged(event: BookDischarged, tables: Tables) -> None:
    tables.delete(LOANS, event.book)
    kept = tuple(book for book in tables.need(BORROWED, event.person) if book != event.book)
    tables.put(BORROWED, event.person, kept)
