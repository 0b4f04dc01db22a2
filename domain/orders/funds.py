"""Opening funds, putting money into them and correcting their totals."""

from typing import Annotated, Literal

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core.fields import Amount, Code, FundRef, Money, Text
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    amended,
    not_before,
    warned,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.orders.ledger import (
    Account,
    Entry,
    PostingEvent,
    Share,
    balances_after,
    check_year_open,
    move,
    netted,
    open_year,
    postings_of,
)
from stackroom.domain.orders.paying import (
    FundShares,
    Overdraw,
    check_covered,
    find_fund,
    named_portions,
    overdrafts,
)
from stackroom.domain.orders.records import FUNDS, MATCHING, FundDetails, Portion

Total = Literal["allocated", "encumbered", "paid"]
Action = Literal["add", "subtract", "replace"]
Retired = Annotated[
    bool, Meta(description="It takes no new orders, and leaves the budget once it is empty.")
]


def _allocation(fund: int, amount: int) -> list[Entry]:
    return move([Share(fund=fund, amount=amount)], "allocated", "available")


class FundAdded(Event):
    name = "AddFund"
    fund: FundRef
    code: str
    details: FundDetails

    def sentence(self, names: Names) -> str:
        return f"Opened {names(self.fund)}."


class AddFund(Command):
    """Open a fund."""

    example = "--fund PHYS --name 'Physics books' --department Physics"
    fund: Code
    name: Text
    department: Text | None = None

    def decide(self, state: State) -> FundAdded:
        FUNDS.check_free(state, self.fund, self.date)
        details = FundDetails(name=self.name, department=self.department)
        return FundAdded(fund=new_serial(state), code=self.fund, details=details, date=self.date)


class FundChanged(Event):
    name = "ChangeFund"
    fund: FundRef
    code: str
    details: FundDetails

    def sentence(self, names: Names) -> str:
        return f"Changed the details of {names(self.fund)}."


class ChangeFund(Command):
    """Change a fund's code, name or department, or retire it."""

    example = "--fund PHYS --name 'Physics and astronomy'"
    fund: Code
    new_fund: Code | None = None
    name: Text | UnsetType = UNSET
    department: Text | UnsetType | None = UNSET
    retired: Retired | UnsetType = UNSET

    def decide(self, state: State) -> FundChanged:
        fund = FUNDS.find_to_change(state, self.fund, self.date)
        code = FUNDS.recode(state, fund, self.new_fund, self.date)
        return FundChanged(
            fund=fund.serial, code=code, details=amended(fund.details, self), date=self.date
        )


class MatchingFundsSet(Event):
    name = "SetMatchingFunds"
    fund: FundRef
    shares: tuple[Portion, ...]

    def sentence(self, names: Names) -> str:
        if not self.shares:
            return f"Ended the matching of {names(self.fund)}."
        funds = ", ".join(names(share.fund) for share in self.shares)
        ratio = ":".join(str(share.parts) for share in self.shares)
        return f"Shared the costs of {names(self.fund)} among {funds}, {ratio}."


class SetMatchingFunds(Command):
    """Share each new order and invoice on a fund with other funds. No shares ends the matching."""

    example = "--fund PHYS --shares 'PHYS:1;GRANT:1'"
    fund: Code
    shares: FundShares = ()

    def decide(self, state: State) -> MatchingFundsSet:
        fund = FUNDS.find(state, self.fund, self.date)
        last = state.changed(MATCHING, fund.serial)
        not_before(self.date, last, f"the matching of fund {self.fund} was last set")
        portions = named_portions(state, self.shares, self.date)
        if portions and all(portion.fund != fund.serial for portion in portions):
            message = f"shares leaves out fund {self.fund} itself; give its parts too"
            raise Refusal("invalid", message, "shares")
        return MatchingFundsSet(fund=fund.serial, shares=portions, date=self.date)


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
    fund: Code
    amount: Amount
    bonus: Annotated[bool, Meta(description="Show it as a bonus on the fund's statement.")] = False
    comment: Text | None = None

    def decide(self, state: State) -> Decision:
        fund = FUNDS.find(state, self.fund, self.date).serial
        amount = currency(state).minor(self.amount)
        check_year_open(state, self.date)
        entries = netted(_allocation(fund, amount))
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
    from_fund: Code
    to_fund: Code
    amount: Amount
    comment: Text | None = None
    overdraw: Overdraw = False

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
        entries = netted(_allocation(source, -amount), _allocation(target, amount))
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

    The balance takes up the difference. Orders and vouchers are left as they are.
    """

    example = "--fund PHYS --total paid --action add --amount 12.00 --comment 'Bank charge'"
    fund: Code
    total: Total
    action: Action
    amount: Amount
    comment: Text

    def decide(self, state: State) -> Decision:
        fund = FUNDS.find(state, self.fund, self.date).serial
        amount = currency(state).minor(self.amount)
        if amount < 0:
            message = "amount cannot be negative; to lower a total, give the action subtract"
            raise Refusal("invalid", message, "amount")
        check_year_open(state, self.date)
        change = -amount if self.action == "subtract" else amount
        if self.action == "replace":
            change -= self._total_then(state, fund)
        account: Account = self.total
        if account == "allocated":
            entries = netted(_allocation(fund, change))
        else:
            entries = netted(move([Share(fund=fund, amount=change)], "available", account))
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

    def _total_then(self, state: State, fund: int) -> int:
        """On the correction's own date, so that what was posted later still counts."""
        postings = postings_of(state.as_of(self.date), open_year(state))
        balance = balances_after(postings)[fund, self.total]
        return -balance if self.total == "allocated" else balance
