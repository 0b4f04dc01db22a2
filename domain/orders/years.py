"""Closing the fiscal year."""

from collections import Counter
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.messages import Command, Event, Names, Refusal, not_before
from stackroom.domain.core.state import State
from stackroom.domain.orders.ledger import (
    BALANCES,
    LAST_POSTED,
    OPEN_YEAR,
    Balances,
    Entry,
    PostingEvent,
    Share,
    check_year_open,
    move,
    netted,
    open_year,
)

CarryBalance = Annotated[
    bool, Meta(description="Carry each fund's balance, or its overdraft, into the new year.")
]


def brought_forward(balances: Balances, *, carry_balance: bool) -> tuple[Entry, ...]:
    """The new year's first entries: what is still owed, with an allocation that covers it."""
    carried = (
        {"encumbered", "invoiced", "available"} if carry_balance else {"encumbered", "invoiced"}
    )
    return netted(
        entry
        for (fund, account), amount in sorted(balances.items())
        if account in carried
        for entry in move([Share(fund=fund, amount=amount)], "allocated", account)
    )


class YearClosed(PostingEvent):
    """`closing` empties the old year's accounts, and `entries` opens the new year's."""

    name = "CloseYear"
    year: int
    closing: tuple[Entry, ...]
    carry_balance: bool = False

    def sentence(self, names: Names) -> str:
        carrying = ", carrying each fund's balance forward" if self.carry_balance else ""
        return f"Closed fiscal year {self.year}{carrying}."

    def copied(self) -> object:
        return self.year, self.closing

    def objection(self, successor: Event | None) -> Refusal:
        return Refusal(
            "closed-year",
            f"this would change fiscal year {self.year}, which was closed on {self.date}; "
            f"take back the close with {wording.verb('undo')} first, "
            "or put it right with an entry in the open year",
        )


class CloseYear(Command):
    """Close the fiscal year and open the next. Nothing can then be posted before this date.

    `report year-end` shows beforehand what it would do.
    """

    example = "--carry-balance"
    carry_balance: CarryBalance = False

    def decide(self, state: State) -> YearClosed:
        year = open_year(state)
        check_year_open(state, self.date)
        not_before(self.date, state.get(LAST_POSTED, 0), "the ledger has a posting")
        if state.changed(OPEN_YEAR, 0) == self.date:
            raise Refusal(
                "duplicate",
                f"fiscal year {year - 1} was already closed on {self.date}; "
                f"close year {year} on a later day",
            )
        balances: Balances = Counter(dict(state.scan(BALANCES)))
        closing = netted(
            Entry(fund=fund, account=account, amount=-amount)
            for (fund, account), amount in sorted(balances.items())
        )
        opening = brought_forward(balances, carry_balance=self.carry_balance)
        return YearClosed(
            year=year,
            closing=closing,
            carry_balance=self.carry_balance,
            entries=opening,
            date=self.date,
        )
