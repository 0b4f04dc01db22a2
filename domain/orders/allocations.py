"""Putting money into funds, moving it between them and adjusting their totals."""

from typing import Annotated, Literal

from msgspec import Meta

from stackroom.domain.core.fields import Amount, Code, FundRef, Money
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Names,
    Refusal,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.fields import Comment, FundCode, PostingYear
from stackroom.domain.orders.ledger import (
    Account,
    Entry,
    PostingEvent,
    Share,
    balances_after,
    check_year_open,
    move,
    netted,
    opening_for,
    postings_of,
    year_of,
)
from stackroom.domain.orders.paying import (
    Overdraw,
    check_covered,
    find_fund,
    overdrafts,
)
from stackroom.domain.orders.records import FUNDS

Total = Literal["allocated", "encumbered", "paid"]
Action = Literal["add", "subtract", "replace"]


Allocation = Annotated[
    Amount, Meta(description="The amount to add to the allocation. A negative amount reduces it.")
]
Bonus = Annotated[bool, Meta(description="Show the amount as a bonus on the fund's statement.")]
FromFund = Annotated[Code, Meta(description="The code of the fund that gives the money.")]
ToFund = Annotated[Code, Meta(description="The code of the fund that receives the money.")]
Transferred = Annotated[Amount, Meta(description="The amount to move.")]
ChosenTotal = Annotated[Total, Meta(description="Which of the fund's totals to change.")]
ChosenAction = Annotated[
    Action, Meta(description="Whether to add the amount, subtract it, or make it the new total.")
]
Adjustment = Annotated[Amount, Meta(description="The amount to add or subtract, or the new total.")]


def _allocation(fund: int, amount: int, opening: int | None) -> list[Entry]:
    return move([Share(fund=fund, amount=amount, opening=opening)], "allocated", "available")


class FundAllocated(PostingEvent):
    name = "AllocateFund"
    fund: FundRef
    amount: Money
    bonus: bool = False
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        what = ("a bonus of " if self.bonus else "") + names.money(self.amount)
        return f"Allocated {what} to {names(self.fund)}."


class AllocateFund(Command):
    """Add to a fund's allocation for the open year. A negative amount takes from it."""

    example = "--fund PHYS --amount 1000.00"
    fund: FundCode
    amount: Allocation
    bonus: Bonus = False
    comment: Comment | None = None
    fiscal_year: PostingYear | None = None

    def decide(self, state: State) -> Decision:
        fund = FUNDS.find(state, self.fund, self.date).serial
        amount = currency(state).minor(self.amount)
        check_year_open(state, self.date)
        opening = opening_for(state, self.date, self.fiscal_year)
        entries = netted(_allocation(fund, amount, opening))
        event = FundAllocated(
            fund=fund,
            amount=amount,
            bonus=self.bonus,
            comment=self.comment,
            entries=entries,
            date=self.date,
        )
        return warned(event, *overdrafts(state, event))


class FundsTransferred(PostingEvent):
    name = "TransferFunds"
    from_fund: FundRef
    to_fund: FundRef
    amount: Money
    comment: str | None = None

    def sentence(self, names: Names) -> str:
        between = f"from {names(self.from_fund)} to {names(self.to_fund)}"
        return f"Transferred {names.money(self.amount)} {between}."


class TransferFunds(Command):
    """Move part of one fund's allocation to another."""

    example = "--from-fund PHYS --to-fund CHEM --amount 150.00"
    from_fund: FromFund
    to_fund: ToFund
    amount: Transferred
    comment: Comment | None = None
    overdraw: Overdraw = False
    fiscal_year: PostingYear | None = None

    def decide(self, state: State) -> Decision:
        source = FUNDS.find(state, self.from_fund, self.date, "from_fund").serial
        target = find_fund(state, self.to_fund, self.date, "to_fund").serial
        amount = currency(state).minor(self.amount)
        if source == target:
            message = f"both funds are {self.to_fund}; name two different ones"
            raise Refusal("invalid", message, "to_fund")
        if amount <= 0:
            message = "amount must be more than 0; to move money back, swap the funds"
            raise Refusal("invalid", message, "amount")
        check_year_open(state, self.date)
        opening = opening_for(state, self.date, self.fiscal_year)
        entries = netted(
            _allocation(source, -amount, opening), _allocation(target, amount, opening)
        )
        check_covered(state, entries, overdraw=self.overdraw)
        event = FundsTransferred(
            from_fund=source,
            to_fund=target,
            amount=amount,
            comment=self.comment,
            entries=entries,
            date=self.date,
        )
        return warned(event, *overdrafts(state, event))


class FundCorrected(PostingEvent):
    name = "CorrectFund"
    fund: FundRef
    total: Total
    action: Action
    amount: Money
    change: Money
    comment: str

    def sentence(self, names: Names) -> str:
        total = f"the {self.total} total of {names(self.fund)}"
        return f"Corrected {total} by {names.money(self.change)}."


class CorrectFund(Command):
    """Add to, subtract from or replace one of a fund's totals for the open year.

    The balance takes up the difference. Orders and vouchers are left as they are, so mend a
    mistyped order or invoice with `stackroom correct` instead.
    """

    example = "--fund PHYS --total paid --action add --amount 12.00 --comment 'Bank charge'"
    fund: FundCode
    total: ChosenTotal
    action: ChosenAction
    amount: Adjustment
    comment: Comment
    fiscal_year: PostingYear | None = None

    def decide(self, state: State) -> Decision:
        fund = FUNDS.find(state, self.fund, self.date).serial
        amount = currency(state).minor(self.amount)
        if amount < 0:
            message = "amount cannot be negative; to lower a total, give the action subtract"
            raise Refusal("invalid", message, "amount")
        check_year_open(state, self.date)
        opening = opening_for(state, self.date, self.fiscal_year)
        change = -amount if self.action == "subtract" else amount
        if self.action == "replace":
            change -= self._total_then(state, fund, year_of(state, opening))
        account: Account = self.total
        if account == "allocated":
            entries = netted(_allocation(fund, change, opening))
        else:
            entries = netted(
                move([Share(fund=fund, amount=change, opening=opening)], "available", account)
            )
        event = FundCorrected(
            fund=fund,
            total=self.total,
            action=self.action,
            amount=amount,
            change=change,
            comment=self.comment,
            entries=entries,
            date=self.date,
        )
        return warned(event, *overdrafts(state, event))

    def _total_then(self, state: State, fund: int, year: int) -> int:
        """The total on the correction's own date, so that later postings still count."""
        postings = postings_of(state.as_of(self.date), year)
        balance = balances_after(postings)[fund, self.total]
        return -balance if self.total == "allocated" else balance
