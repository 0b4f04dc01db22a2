"""What stock-taking, weeding and the annual report need beyond the catalogue and the loans."""

from stackroom.domain.books.records import WITHDRAWAL_REASONS
from stackroom.domain.books.stock import (
    SIGHTINGS,
    BookSeen,
    BookWithdrawn,
    Sighting,
)
from stackroom.domain.books.use import LOST_LOANS, RENEWALS
from stackroom.domain.circulation.due_dates import LoanRenewed
from stackroom.domain.circulation.records import LOANS
from stackroom.domain.circulation.returning import BookLost
from stackroom.domain.core.state import Tables
from stackroom.projections.engine.projection import Projection

projection = Projection()


@projection.on(BookSeen)
def seen(event: BookSeen, tables: Tables) -> None:
    sighting = Sighting(book=event.book, was_out=event.was_out)
    tables.put(SIGHTINGS, (event.date, tables.position), sighting)


@projection.on(BookWithdrawn)
def withdrawn(event: BookWithdrawn, tables: Tables) -> None:
    tables.put(WITHDRAWAL_REASONS, event.book, event.reason)


@projection.on(LoanRenewed)
def renewed(event: LoanRenewed, tables: Tables) -> None:
    tables.put(RENEWALS, (event.date, tables.position), event.person)


@projection.on(BookLost)
def lost(event: BookLost, tables: Tables) -> None:
    """This must run before the loan is closed."""
    charged = tables.need(LOANS, event.book).charged
    tables.put(LOST_LOANS, (charged, event.book, tables.position), event.person)
