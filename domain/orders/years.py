"""Opening and closing fiscal years."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day, Money
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.money import round_half_up
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.orders.exchange import check_size
from stackroom.domain.orders.ledger import (
    BALANCES,
    LAST_POSTED,
    OPEN_YEAR,
    Balances,
    Entry,
    OpeningRef,
    PostingEvent,
    Share,
    balances_after,
    check_year_open,
    move,
    netted,
    open_year,
    opening_of,
    postings_of,
)
from stackroom.domain.orders.records import FUNDS

CarryBalance = Annotated[
    bool, Meta(description="Carry each fund's balance, or its overdraft, into the new year.")
]
Percent = Annotated[
    Decimal,
    Meta(
        description="Start each fund with this percentage of its old allocation: 100 for the same "
        "again, 103 for 3% more. By default nothing is allocated."
    ),
]
# A percentage outside this range was probably meant as a rise, or mistyped.
USUAL_PERCENT = (50, 200)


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

    If `OpenYear` has opened the next year already, this only closes the old one.
    `report year-end` shows beforehand what it would do.
    """

    example = "--carry-balance"
    carry_balance: CarryBalance = False

    def decide(self, state: State) -> YearClosed:
        year = open_year(state)
        check_year_open(state, self.date)
        not_before(self.date, state.get(LAST_POSTED, 0), "the ledger has a posting")
        if following := opening_of(state, year + 1):
            not_before(self.date, following.date, f"fiscal year {year + 1} was opened")
        if state.changed(OPEN_YEAR, 0) == self.date:
            raise Refusal(
                "duplicate",
                f"fiscal year {year - 1} was already closed on {self.date}; "
                f"close year {year} on a later day",
            )
        balances: Balances = Counter(
            {
                (fund, account): amount
                for (fund, account, of), amount in state.scan(BALANCES)
                if of == year
            }
        )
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


class YearOpened(PostingEvent):
    name = "OpenYear"
    opening: OpeningRef
    year: int
    allocated: Money = 0

    def sentence(self, names: Names) -> str:
        return (
            f"Opened fiscal year {self.year} with {names.money(self.allocated)} allocated. "
            f"Year {self.year - 1} stays open until it is closed."
        )

    def copied(self) -> object:
        return self.year


class OpenYear(Command):
    """Open the next fiscal year, while the old one still takes its last invoices.

    Entries dated from this day on belong to the new year, except for those about an old order and
    those that give the old year as their `fiscal_year`. `CloseYear` later closes the old year.
    """

    example = "--percent 103"
    percent: Percent | None = None

    def decide(self, state: State) -> Decision:
        old = open_year(state)
        if following := opening_of(state, old + 1):
            raise Refusal(
                "duplicate",
                f"fiscal year {old + 1} was opened on {following.date}; "
                f"close year {old} with {wording.command('CloseYear')} before opening another",
            )
        if self.percent is not None and self.percent < 0:
            message = "percent cannot be negative; for 3% less than the old allocation, give 97"
            raise Refusal("invalid", message, "percent")
        check_year_open(state, self.date)
        serial, part = new_serial(state), Fraction(self.percent or 0) / 100
        shares = [
            Share(
                fund=fund,
                amount=check_size(round_half_up(amount * part), "percent"),
                opening=serial,
            )
            for fund, amount in _regular_allocations(state, old, self.date).items()
        ]
        event = YearOpened(
            opening=serial,
            year=old + 1,
            allocated=sum(share.amount for share in shares),
            entries=netted(move(shares, "allocated", "available")),
            date=self.date,
        )
        return warned(event, self._unusual_percent(), self._entered_late(state, old))

    def _unusual_percent(self) -> str | None:
        least, most = USUAL_PERCENT
        if not self.percent or least <= self.percent <= most:
            return None
        return (
            f"each fund gets {self.percent:f}% of its old allocation, where 100 is the same again; "
            f"if that is not what you meant, use {wording.verb('correct')}"
        )

    def _entered_late(self, state: State, old: int) -> str | None:
        last = state.get(LAST_POSTED, 0)
        if last is None or last <= self.date:
            return None
        return (
            f"the entries already made, up to {last}, stay in fiscal year {old}; "
            f"to move one to the new year, {wording.verb('undo')} it and enter it again"
        )


def _regular_allocations(state: State, year: int, day: Day) -> dict[int, int]:
    """What each fund in use was given for a year, without bonuses or what was brought forward."""
    then = state.as_of(day)
    postings = postings_of(then, year)
    given = balances_after(x for x in postings if x.action not in ("bonus", "brought-forward"))
    in_use = (fund.serial for fund in FUNDS.all(then) if not fund.details.retired)
    return {fund: max(0, -given[fund, "allocated"]) for fund in in_use}
