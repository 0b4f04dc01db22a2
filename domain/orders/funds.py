"""Opening and changing funds, and setting which funds share their costs."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, FundRef, Text
from stackroom.domain.core.messages import (
    Command,
    Event,
    Names,
    Refusal,
    amended,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.orders.fields import FundCode
from stackroom.domain.orders.paying import (
    FundShares,
    named_portions,
)
from stackroom.domain.orders.records import FUNDS, FundDetails, Portion

NewFundCode = Annotated[
    Code, Meta(description="A new code for the fund, to replace the present one.")
]
FundName = Annotated[Text, Meta(description="The fund's name.")]
Department = Annotated[Text, Meta(description="The department that the fund belongs to.")]
Retired = Annotated[
    bool, Meta(description="The fund takes no new orders, and leaves the budget once it is empty.")
]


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
    fund: FundCode
    name: FundName
    department: Department | None = None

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
    fund: FundCode
    new_fund: NewFundCode | None = None
    name: FundName | UnsetType = UNSET
    department: Department | UnsetType | None = UNSET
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
    """Share each new order and invoice on a fund with other funds. Give no shares to stop."""

    example = "--fund PHYS --shares 'PHYS:1;GRANT:1'"
    fund: FundCode
    shares: FundShares = ()

    def decide(self, state: State) -> MatchingFundsSet:
        fund = FUNDS.find(state, self.fund, self.date)
        portions = named_portions(state, self.shares, self.date)
        if portions and all(portion.fund != fund.serial for portion in portions):
            message = (
                f"{wording.field('shares')} leaves out fund {self.fund} itself; give its parts too"
            )
            raise Refusal("invalid", message, "shares")
        return MatchingFundsSet(fund=fund.serial, shares=portions, date=self.date)
