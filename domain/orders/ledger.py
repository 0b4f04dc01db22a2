"""The double-entry ledger: five accounts for each fund, and a set of books for each fiscal year.

An allocation credits `allocated` and debits `available`. Everything else moves money along
`available`, `encumbered`, `invoiced` and `paid`, so the five always add up to zero.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Literal, TypeAlias

from stackroom.domain.core.fields import Day, FundRef, Money
from stackroom.domain.core.messages import Event, not_before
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
    "receipt",
    "receipt-undone",
    "invoice",
    "credit-note",
    "payment",
    "payment-voided",
    "year-closed",
]
Balances: TypeAlias = Counter[tuple[int, Account]]  # By fund and account.


class Entry(Value):
    """A debit, or if negative a credit."""

    fund: FundRef
    account: Account
    amount: Money


class Share(Value):
    """One fund's part of an amount."""

    fund: FundRef
    amount: Money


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
BALANCES = Table("balance", tuple[int, Account], int, dated=False)
LAST_POSTED = Table("last-posted", int, Day, dated=False)


def move(shares: Iterable[Share], source: Account, target: Account) -> list[Entry]:
    return [
        entry
        for share in shares
        for entry in (
            Entry(fund=share.fund, account=target, amount=share.amount),
            Entry(fund=share.fund, account=source, amount=-share.amount),
        )
    ]


def add_up(entries: Iterable[Entry]) -> Balances:
    balances: Balances = Counter()
    for entry in entries:
        balances[entry.fund, entry.account] += entry.amount
    return balances


def netted(*groups: Iterable[Entry]) -> tuple[Entry, ...]:
    """One entry for each account that changes."""
    sums = add_up(entry for group in groups for entry in group)
    return tuple(
        Entry(fund=fund, account=account, amount=amount)
        for (fund, account), amount in sums.items()
        if amount
    )


def open_year(state: State) -> int:
    """Fiscal years are numbered from 1."""
    return state.get(OPEN_YEAR, 0) or 1


def check_year_open(state: State, day: Day) -> None:
    not_before(day, state.changed(OPEN_YEAR, 0), "the fiscal year was closed")


def postings_of(state: State, year: int) -> list[Posting]:
    return [posting for _, posting in state.scan(POSTINGS, year)]


def balances_after(postings: Iterable[Posting]) -> Balances:
    return add_up(entry for posting in postings for entry in posting.entries)
