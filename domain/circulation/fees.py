"""Fees, credits and refunds: what goes on a borrower's account besides fines and payments."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.circulation.fines import owed_from
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Amount, Money, ReaderRef
from stackroom.domain.core.messages import Command, Decision, Names, Refusal, warned
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.people.finding import find_borrower
from stackroom.domain.people.records import (
    PEOPLE,
    ExplainedEvent,
    PersonNumber,
    Reason,
    sealed_reason,
)

HIGH_AMOUNT = 20_000  # In minor units, such as cents.


def _above_zero(state: State, amount: Amount, otherwise: str) -> int:
    """`otherwise` is the command that moves the account the other way."""
    minor = currency(state).minor(amount)
    if minor <= 0:
        message = f"amount must be more than zero; for the opposite, use {otherwise}"
        raise Refusal("invalid", message, "amount")
    return minor


def _unusually_high(state: State, what: str, amount: int) -> str | None:
    if amount < HIGH_AMOUNT:
        return None
    return f"a {what} of {currency(state).text(amount)} is unusually high; check the decimal point"


class FeeCharged(ExplainedEvent, kw_only=True):
    name = "ChargeFee"
    person: ReaderRef
    amount: Money

    def sentence(self, names: Names) -> str:
        fee = names.money(self.amount)
        return f"Charged {names(self.person)} a fee of {fee}{self.reason_in_words}."


class ChargeFee(Command):
    """Charge a person for damage, a new card or a service, or enter a debt from an earlier system.

    It is owed, paid and waived like a fine.
    """

    example = "--person 12 --amount 5 --reason 'Replacement card'"
    person: PersonNumber
    amount: Annotated[Amount, Meta(description="The amount to add to what the person owes.")]
    reason: Reason

    def decide(self, state: State) -> Decision:
        event = FeeCharged(
            person=find_borrower(state, self.person, self.date).serial,
            amount=_above_zero(state, self.amount, wording.command("GiveCredit")),
            details=sealed_reason(self.reason),
            date=self.date,
        )
        return warned(event, _unusually_high(state, "fee", event.amount))


class CreditGiven(ExplainedEvent, kw_only=True):
    name = "GiveCredit"
    person: ReaderRef
    amount: Money

    def sentence(self, names: Names) -> str:
        credit = names.money(self.amount)
        return f"Gave {names(self.person)} a credit of {credit}{self.reason_in_words}."


class GiveCredit(Command):
    """Credit a person's account without taking money, even if they owe nothing.

    A credit goes towards their next fines and fees, or is paid out with `RefundCredit`.
    """

    example = "--person 12 --amount 5 --reason 'Fine cancelled on appeal'"
    person: PersonNumber
    amount: Annotated[Amount, Meta(description="The amount to credit to the person's account.")]
    reason: Reason

    def decide(self, state: State) -> Decision:
        event = CreditGiven(
            person=find_borrower(state, self.person, self.date).serial,
            amount=_above_zero(state, self.amount, wording.command("ChargeFee")),
            details=sealed_reason(self.reason),
            date=self.date,
        )
        return warned(event, _unusually_high(state, "credit", event.amount))


class CreditRefunded(ExplainedEvent, kw_only=True):
    name = "RefundCredit"
    person: ReaderRef
    sends = "receipt"
    amount: Money

    def sentence(self, names: Names) -> str:
        return f"Refunded {names.money(self.amount)} to {names(self.person)}{self.reason_in_words}."


class RefundCredit(Command):
    """Pay money back to a person whose account is in credit."""

    example = "--person 12 --amount 5"
    person: PersonNumber
    amount: Annotated[Amount, Meta(description="The amount that is paid back to the person.")]
    reason: Reason | None = None

    def decide(self, state: State) -> CreditRefunded:
        person, money = find_borrower(state, self.person, self.date), currency(state).text
        amount = _above_zero(state, self.amount, wording.command("PayFine"))
        # The credit must last through every later day, or it could be refunded twice.
        credit = max(-max(owed_from(state, person.serial, self.date)), 0)
        if amount > credit:
            raise Refusal(
                "invalid",
                f"{PEOPLE.describe(person)} has {money(credit)} in credit from {self.date} on, "
                f"which is less than {money(amount)}; "
                f"to give back a payment, first use {wording.command('GiveCredit')}",
                "amount",
            )
        return CreditRefunded(
            person=person.serial, amount=amount, details=sealed_reason(self.reason), date=self.date
        )
