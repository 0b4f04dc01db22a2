"""The double-entry ledger: five accounts for each fund, and a set of books for each fiscal year.

An allocation credits `allocated` and debits `available`. Everything else moves money along
`available`, `encumbered`, `invoiced` and `paid`, so the five always add up to zero.

Two years can be open at once. An amount that belongs to a year which `OpenYear` opened names that
opening. Any other amount, and any that is still owed from a closed year, is in the oldest open one.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal, TypeAlias

from stackroom.domain.core.fields import Day, FundRef, Money, serial_of
from stackroom.domain.core.messages import Event, Refusal, not_before
from stackroom.domain.core.state import State, Table, Value

Account = Literal["allocated", "available", "encumbered", "invoiced", "paid"]
Action = Literal[
    "brought-forward",
    "allocation",
    "bonus",
    "transfer",
    "correction",
    "order",
    "change",
    "cancellation",
    "reopening",
    "receipt",
    "receipt-undone",
    "invoice",
    "credit-note",
    "payment",
    "payment-voided",
    "year-closed",
]
Balances: TypeAlias = Counter[tuple[int, Account]]  # By fund and account.

OpeningRef = Annotated[int, serial_of("opening")]


class Opening(Value):
    """A fiscal year that was opened before the previous one was closed."""

    serial: OpeningRef
    year: int
    date: Day


class Entry(Value):
    """A debit, or if negative a credit."""

    fund: FundRef
    account: Account
    amount: Money
    opening: OpeningRef | None = None


class Share(Value):
    """One fund's part of an amount."""

    fund: FundRef
    amount: Money
    opening: OpeningRef | None = None


class PostingEvent(Event, kw_only=True):
    entries: tuple[Entry, ...] = ()


class Posting(Value):
    """One event's entries, with what a statement says about them."""

    date: Day
    action: Action
    entries: tuple[Entry, ...]
    comment: str | None = None
    order: int | None = None
    voucher: int | None = None
    vendor: int | None = None
    invoice: str | None = None
    postage: tuple[Share, ...] = ()


# By fiscal year and position. Each is a row of its own, so a late one disturbs no other.
POSTINGS = Table("posting", tuple[int, int], Posting)
# By fiscal year: the posting that brought all its accounts to zero.
CLOSINGS = Table("closing", int, Posting)
OPEN_YEAR = Table("open-year", int, int, role="global")
OPENINGS = Table("opening", int, Opening, role="global")
# By fund, account and fiscal year.
BALANCES = Table("balance", tuple[int, Account, int], int, dated=False)
LAST_POSTED = Table("last-posted", int, Day, dated=False)


def move(shares: Iterable[Share], source: Account, target: Account) -> list[Entry]:
    return [
        entry
        for share in shares
        for entry in (
            Entry(fund=share.fund, account=target, amount=share.amount, opening=share.opening),
            Entry(fund=share.fund, account=source, amount=-share.amount, opening=share.opening),
        )
    ]


def add_up(entries: Iterable[Entry]) -> Balances:
    balances: Balances = Counter()
    for entry in entries:
        balances[entry.fund, entry.account] += entry.amount
    return balances


def netted(*groups: Iterable[Entry]) -> tuple[Entry, ...]:
    """One entry for each account that changes."""
    sums: Counter[tuple[int, Account, int | None]] = Counter()
    for entry in (entry for group in groups for entry in group):
        sums[entry.fund, entry.account, entry.opening] += entry.amount
    return tuple(
        Entry(fund=fund, account=account, amount=amount, opening=opening)
        for (fund, account, opening), amount in sums.items()
        if amount
    )


def open_year(state: State) -> int:
    """The oldest open year. Fiscal years are numbered from 1."""
    return state.get(OPEN_YEAR, 0) or 1


def opening_of(state: State, year: int) -> Opening | None:
    return next((each for _, each in state.scan(OPENINGS) if each.year == year), None)


def open_years(state: State) -> list[int]:
    """One year, or two while the old one takes its last invoices."""
    oldest = open_year(state)
    return [oldest, oldest + 1] if opening_of(state, oldest + 1) else [oldest]


def latest_year(state: State) -> int:
    return open_years(state)[-1]


def year_of(state: State, opening: int | None, oldest: int | None = None) -> int:
    """The year that holds an amount now, or that held it when `oldest` was the oldest open one."""
    own = state.need(OPENINGS, opening).year if opening else 1
    return max(own, oldest or open_year(state))


def opening_for(state: State, day: Day, year: int | None = None) -> int | None:
    """What a new amount names to be in the year that was asked for, or else in that of its date."""
    years = open_years(state)
    if year and year < years[0]:
        message = f"fiscal year {year} is closed; enter this in year {years[0]}"
        raise Refusal("closed-year", message, "fiscal_year")
    if year and year > years[-1]:
        message = f"fiscal year {year} has not been opened; the latest is number {years[-1]}"
        raise Refusal("invalid", message, "fiscal_year")
    opening = opening_of(state, year or years[-1])
    if opening and day < opening.date:
        if year:
            not_before(day, opening.date, f"fiscal year {year} was opened")
        opening = opening_of(state, years[0])
    return opening.serial if opening else None


def present_balance(state: State, fund: int, account: Account, opening: int | None) -> int:
    return state.get(BALANCES, (fund, account, year_of(state, opening))) or 0


def check_year_open(state: State, day: Day) -> None:
    not_before(day, state.changed(OPEN_YEAR, 0), "the fiscal year was closed")


def postings_of(state: State, year: int) -> list[Posting]:
    return [posting for _, posting in state.scan(POSTINGS, year)]


def balances_after(postings: Iterable[Posting]) -> Balances:
    return add_up(entry for posting in postings for entry in posting.entries)
