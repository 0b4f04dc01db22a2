"""Paying and waiving what a borrower owes."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.circulation.fines import owed_from
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Amount, Money, ReaderRef
from stackroom.domain.core.messages import Command, Event, Names, Refusal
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


class Settlement(Command):
    person: PersonNumber
    amount: Annotated[Amount, Meta(description="The amount to take off what the person owes.")]

    def person_and_amount(self, state: State) -> tuple[int, int]:
        """The amount must be owed on this command's date and on every later one."""
        person, money = find_borrower(state, self.person, self.date), currency(state)
        amount = money.minor(self.amount)
        if amount <= 0:
            raise Refusal(
                "invalid",
                "amount must be more than zero; "
                f"to take back a payment or waiver, use {wording.verb('undo')}",
                "amount",
            )
        owed = owed_from(state, person.serial, self.date)
        if amount <= min(owed):
            return person.serial, amount
        who, asked = PEOPLE.describe(person), money.text(amount)
        if amount > max(owed[0], owed[-1]):
            raise Refusal(
                "invalid",
                f"{who} owes {money.text(max(owed[-1], 0))}, which is less than {asked}; "
                "a fine on a book still out is owed once it is discharged or renewed",
                "amount",
            )
        raise Refusal(
            "out-of-order",
            f"{who} owed only {money.text(min(owed))} on {self.date} or a later day, which is "
            f"less than {asked}; check the date, and whether this was entered already",
            "date",
        )


class FinePaid(Event):
    name = "PayFine"
    sends = "receipt"
    person: ReaderRef
    amount: Money

    def sentence(self, names: Names) -> str:
        return f"Took {names.money(self.amount)} in fines from {names(self.person)}."


class PayFine(Settlement):
    """Take a payment towards fines, fees and replacement charges."""

    example = "--person 12 --amount 1.50"

    def decide(self, state: State) -> FinePaid:
        person, amount = self.person_and_amount(state)
        return FinePaid(person=person, amount=amount, date=self.date)


class FineWaived(ExplainedEvent, kw_only=True):
    name = "WaiveFine"
    person: ReaderRef
    amount: Money

    def sentence(self, names: Names) -> str:
        waived = names.money(self.amount)
        return f"Waived {waived} of the fines of {names(self.person)}{self.reason_in_words}."


class WaiveFine(Settlement):
    """Cancel some or all of what a borrower owes, without payment."""

    example = "--person 12 --amount 1.50"
    reason: Reason | None = None

    def decide(self, state: State) -> FineWaived:
        person, amount = self.person_and_amount(state)
        return FineWaived(
            person=person, amount=amount, details=sealed_reason(self.reason), date=self.date
        )
