"""Which funds share a cost, and whether they have enough money for it."""

from collections.abc import Iterable, Iterator
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Count, Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.money import apportion
from stackroom.domain.core.state import State, Value
from stackroom.domain.library import currency
from stackroom.domain.orders.ledger import (
    Entry,
    PostingEvent,
    Share,
    open_years,
    present_balance,
    year_of,
)
from stackroom.domain.orders.records import FUNDS, MATCHING, Fund, Portion, in_force


class FundShare(Value):
    fund: Code
    parts: Count = 1


FundShares = Annotated[
    tuple[FundShare, ...],
    Meta(description="The funds that share the cost, and in what proportion: 'PHYS:2;GRANT:1'."),
]
Overdraw = Annotated[
    bool, Meta(description="Go ahead even if the fund does not have enough money left.")
]


def find_fund(state: State, code: str, day: Day, field: str = "fund") -> Fund:
    """The fund with this code, provided that it is not retired."""
    fund = FUNDS.find(state, code, day, field)
    _check_not_retired(state, fund.serial, day, field)
    return fund


def _check_not_retired(state: State, serial: int, day: Day, field: str) -> None:
    fund = FUNDS.get(state.as_of(day), serial)
    if fund.details.retired:
        raise Refusal(
            "retired",
            f"{FUNDS.describe(fund)} is retired; "
            f"name another, or restore it with {wording.command('ChangeFund')}",
            field,
        )


def named_portions(state: State, shares: FundShares, day: Day) -> tuple[Portion, ...]:
    codes = [share.fund for share in shares]
    if len(set(codes)) < len(codes):
        message = f"{wording.field('shares')} names a fund twice; give each once"
        raise Refusal("invalid", message, "shares")
    return tuple(
        Portion(fund=find_fund(state, s.fund, day, "shares").serial, parts=s.parts) for s in shares
    )


def portions_for(state: State, fund: int, shares: FundShares, day: Day) -> tuple[Portion, ...]:
    """The shares given, or else the fund's matching funds on that day, or else the fund alone."""
    if shares:
        return named_portions(state, shares, day)
    matching = in_force(state, MATCHING, fund, day) or ()
    for portion in matching:
        _check_not_retired(state, portion.fund, day, "fund")
    return matching or (Portion(fund=fund),)


def in_year(portions: tuple[Portion, ...], opening: int | None) -> tuple[Portion, ...]:
    return tuple(replace(portion, opening=opening) for portion in portions)


def split(amount: int, portions: tuple[Portion, ...]) -> tuple[Share, ...]:
    amounts = apportion(amount, [portion.parts for portion in portions])
    return tuple(
        Share(fund=p.fund, amount=each, opening=p.opening)
        for p, each in zip(portions, amounts, strict=True)
        if each
    )


def _shortfalls(state: State, entries: Iterable[Entry]) -> Iterator[tuple[str, int, int]]:
    """Each fund that the entries would overdraw, with its balance and the amount needed."""
    for entry in entries:
        if entry.account == "available" and entry.amount < 0:
            balance = present_balance(state, entry.fund, "available", entry.opening)
            if balance < -entry.amount:
                fund = FUNDS.describe(FUNDS.get(state, entry.fund))
                if len(open_years(state)) > 1:
                    fund += f" in fiscal year {year_of(state, entry.opening)}"
                yield fund, balance, -entry.amount


def check_covered(state: State, entries: Iterable[Entry], *, overdraw: bool) -> None:
    if not overdraw and (short := next(_shortfalls(state, entries), None)):
        fund, balance, needed = short
        text = currency(state).text
        raise Refusal(
            "insufficient-funds",
            f"{fund} has {text(balance)} left and this needs {text(needed)}; "
            f"allocate or transfer more, or give {wording.field('overdraw')}",
        )


def overdrafts(state: State, event: PostingEvent) -> Iterator[str]:
    """A warning for each fund that the event overdraws."""
    for fund, balance, needed in _shortfalls(state, event.entries):
        yield f"{fund} is now overdrawn by {currency(state).text(needed - balance)}"
