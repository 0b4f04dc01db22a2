"""Where a copy is when it is not on its shelf: on loan to someone, or set aside somewhere."""

from typing import Literal, TypeAlias

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Table, Value

Place: TypeAlias = Literal["reserve", "bindery", "missing", "lost", "hold-shelf"]


class Aside(Value):
    """A copy that is off its shelf without being on loan."""

    place: Place
    since: Day
    person: int | None = None  # Who lost it, or whom it is held for.
    until: Day | None = None  # When it is expected back, or the last day to collect it.
    hold: int | None = None
    replacement: int = 0


class Loan(Value, array_like=True):
    person: int
    charged: Day
    due: Day
    rule: int = 0  # The number of the loan rule that it was charged under.
    loan_class: str | None = None
    collection: str | None = None
    hold: int | None = None  # The hold that it satisfied.
    renewals: int = 0
    recalled: Day | None = None
    claimed: Day | None = None  # When the borrower said that it had been returned.
    fine_cap: int | None = None  # The book's price, if its rule stops a fine there.
    reserve: Aside | None = None  # Its place on reserve, to which it goes back.
    overnight: bool = False  # It was lent from reserve, which had no rule of its own.


class Return(Value, array_like=True):
    """A discharge, with what it ended, so that it can be listed and undone."""

    loan: Loan | None
    aside: Aside | None = None
    days_late: int = 0
    amount: int = 0  # The fine or, below zero, the replacement charge that was taken off.

    @property
    def person(self) -> int | None:
        ended = self.loan or self.aside
        return ended.person if ended else None


# By book. A copy is never in both.
LOANS = Table("loan", int, Loan, story=1)
ASIDE = Table("aside", int, Aside, story=1)
# By day, book and position in the log.
RETURNS = Table("return", tuple[Day, int, int], Return, packed=True)
# The books that each person has out.
BORROWED = Table("borrowed", int, tuple[int, ...], dated=False)
# Loans begun, by day, collection and loan class. A back-dated charge changes only its own day.
USE = Table("use", tuple[Day, str | None, str | None], int)
# The highest number given to a "rule" and to a "hold".
NUMBERS = Table("circulation.number", str, int, dated=False, role="counter")


def whereabouts(state: State, book: int) -> str:
    """`on-shelf`, `on-loan` or a `Place`."""
    if state.get(LOANS, book):
        return "on-loan"
    aside = state.get(ASIDE, book)
    return aside.place if aside else "on-shelf"


def last_moved(state: State, book: int) -> Day | None:
    """The day on which a copy last left the shelf or came back, or had its loan changed."""
    lent, aside = state.changed(LOANS, book), state.changed(ASIDE, book)
    return max(lent, aside) if lent and aside else lent or aside


def last_return(state: State, book: int, day: Day) -> tuple[int, Return] | None:
    """A copy's last discharge on a day, with its position."""
    returns = reversed(state.scan(RETURNS, day, book))
    return next(((position, back) for (_, _, position), back in returns), None)


def next_number(state: State, kind: Literal["rule", "hold"]) -> int:
    return (state.get(NUMBERS, kind) or 0) + 1
