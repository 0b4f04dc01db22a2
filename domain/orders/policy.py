"""The choices that a library makes about its orders and vouchers."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core.fields import Days
from stackroom.domain.core.messages import Command, Event, Names, amended, not_before
from stackroom.domain.core.state import State
from stackroom.domain.orders.records import POLICY, Policy, policy

Approval = Annotated[
    bool,
    Meta(
        description="A voucher must be approved before it is paid. A new library does not "
        "require this."
    ),
]
ClaimDays = Annotated[
    Days,
    Meta(
        description="How many days a vendor has to deliver, or to answer a claim. A new library"
        " allows 90."
    ),
]


class OrderPolicySet(Event):
    name = "SetOrderPolicy"
    require_approval: bool
    claim_days: int

    def sentence(self, names: Names) -> str:
        need = "need" if self.require_approval else "do not need"
        return f"Orders are late after {self.claim_days} days, and vouchers {need} approval."


class SetOrderPolicy(Command):
    """Say when an order is late, and whether a voucher must be approved before it is paid."""

    example = "--require-approval --claim-days 60"
    require_approval: Approval | UnsetType = UNSET
    claim_days: ClaimDays | UnsetType = UNSET

    def decide(self, state: State) -> OrderPolicySet:
        not_before(self.date, state.changed(POLICY, 0), "the order policy was last set")
        new: Policy = amended(policy(state), self)
        return OrderPolicySet(
            require_approval=new.require_approval, claim_days=new.claim_days, date=self.date
        )
