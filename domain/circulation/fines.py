"""How a fine is calculated, and the account that fines and payments are posted to."""

from collections import defaultdict
from itertools import accumulate
from typing import Literal, NamedTuple, TypeAlias

from stackroom.domain.circulation.calendar import ALWAYS_OPEN, Calendar
from stackroom.domain.circulation.records import Loan
from stackroom.domain.circulation.rules import rule_of
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Names
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.core.wording import noun_for

PostingKind: TypeAlias = Literal[
    "fine", "replacement", "fee", "refund", "found", "payment", "waiver", "credit"
]


class Lateness(NamedTuple):
    days_late: int
    fine: int


ON_TIME = Lateness(0, 0)


def lateness(state: State, loan: Loan, day: Day, calendar: Calendar) -> Lateness:
    """What a loan would cost if it ended on `day`. The fine stops at a claimed return."""
    if loan.claimed:
        day = min(day, loan.claimed)
    if day <= loan.due:
        return ON_TIME
    rule = rule_of(state, loan)
    open_days = (ALWAYS_OPEN if rule.calendar == "ignore" else calendar).open_days
    days = open_days(loan.due, day)
    if days <= rule.grace_days:
        return Lateness(days, 0)
    fine = days * rule.fine_per_day
    if loan.recalled and rule.recall_fine_per_day is not None:
        since_recall = open_days(max(loan.due, loan.recalled), day)
        fine += since_recall * (rule.recall_fine_per_day - rule.fine_per_day)
    return Lateness(days, min(x for x in (fine, rule.max_fine, loan.fine_cap) if x is not None))


def lateness_in_words(days_late: int, fine: int, names: Names) -> str:
    """A clause for an event's sentence."""
    late = f", {days_late} {noun_for(days_late, 'day')} late" if days_late else ""
    return late + (f", fine {names.money(fine)}" if fine else "")


class FinePosting(Value, array_like=True):
    day: Day
    amount: int  # Below zero where it reduces what is owed.
    due: Day | None = None
    days_late: int = 0
    reason: str | None = None  # Stored apart, with the personal rows; `entries_of` fills it in.


Entry: TypeAlias = tuple[int, PostingKind, FinePosting]  # The number is the book, or 0 for none.


class Balance(Value, array_like=True):
    owed: int = 0
    last_posted: Day = Day.min


# By person, position in the log, book (0 for none) and kind. Each posting has a row of its own, so
# a back-dated one changes no other.
POSTINGS = Table("fine.posting", tuple[int, int, int, PostingKind], FinePosting)
# By person: the total of their postings.
BALANCES = Table("fine.balance", int, Balance, dated=False)


def owed_from(state: State, person: int, day: Day) -> list[int]:
    """What a person owed at the end of `day`, and after each later day's postings."""
    balance = state.get(BALANCES, person) or Balance()
    if balance.last_posted <= day:
        return [balance.owed]
    by_day = defaultdict(int, {day: 0})
    for key, posting in state.scan(POSTINGS, person):
        # One that came with a merge counts for this person from the day of the merge.
        by_day[max(state.changed(POSTINGS, key) or posting.day, day)] += posting.amount
    return list(accumulate(amount for _, amount in sorted(by_day.items())))
