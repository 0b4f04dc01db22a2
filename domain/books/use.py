"""The use made of the stock, for statistics and weeding."""

from collections.abc import Iterator
from typing import NamedTuple

from stackroom.domain.circulation.records import LOANS, RETURNS
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Table


class Borrowing(NamedTuple):
    day: Day
    book: int
    person: int


# By day and position in the log: the borrower.
RENEWALS = Table("use.renewal", tuple[Day, int], int, packed=True)
# By the day of the loan, book and position: the borrower. Other ended loans are in `RETURNS`.
LOST_LOANS = Table("use.lost", tuple[Day, int, int], int)


def borrowings(state: State, since: Day | None = None) -> Iterator[Borrowing]:
    """Every loan begun on or after a day, whether it is open or has ended."""
    ended = ((book, back.loan) for (_, book, _), back in state.scan(RETURNS, since=since))
    for book, loan in (*state.scan(LOANS), *ended):
        if loan and loan.charged >= (since or Day.min):
            yield Borrowing(loan.charged, book, loan.person)
    for (day, book, _), person in state.scan(LOST_LOANS, since=since):
        yield Borrowing(day, book, person)
