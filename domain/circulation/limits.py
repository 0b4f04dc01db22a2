"""What stands in the way of a loan, unless the desk overrides it."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta

from stackroom.domain.circulation.calendar import calendar_on
from stackroom.domain.circulation.fines import lateness, owed_from
from stackroom.domain.circulation.records import BORROWED, LOANS
from stackroom.domain.circulation.rules import Limit, money_given
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Amount, Code, Day, Money
from stackroom.domain.core.messages import Command, Event, Names, Refusal, not_before
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.library import currency
from stackroom.domain.people.records import PEOPLE, Person

Override = Annotated[
    bool, Meta(description="Go ahead despite a limit or restriction. The audit trail records it.")
]
# The codes of the refusals that an override lifts.
OVERRIDABLE = frozenset(
    {
        "reference-only",
        "not-for-loan",
        "loan-limit",
        "fine-limit",
        "renewal-limit",
        "hold-waiting",
        "recalled",
        "expired",
        "blocked",
    }
)


class Limits(Value):
    max_loans: int | None = None
    max_owed: int | None = None


# By category. The empty string is for all categories that have no limits of their own.
LIMITS = Table("borrowing-limits", str, Limits)


def overridden(objections: list[Refusal], override: bool) -> tuple[str, ...]:
    """The codes of the objections that were overridden. Without an override, raises `Refusal`."""
    if objections and not override:
        causes = "; ".join(each.message for each in objections)
        first = objections[0]
        raise Refusal(first.code, f"{causes}; {wording.field('override')} allows it", first.field)
    return tuple(each.code for each in objections)


def overrides_in_words(codes: tuple[str, ...]) -> str:
    return f", overriding {' and '.join(codes)}" if codes else ""


def limits_for(state: State, category: str | None) -> Limits | None:
    return (category and state.get(LIMITS, category)) or state.get(LIMITS, "")


def over_limits(state: State, person: Person, limits: Limits, day: Day) -> Iterator[Refusal]:
    loans = [state.need(LOANS, book) for book in state.get(BORROWED, person.serial) or ()]
    loans = [loan for loan in loans if loan.charged <= day]
    if limits.max_loans is not None and len(loans) >= limits.max_loans:
        yield Refusal(
            "loan-limit",
            f"{PEOPLE.describe(person)} has {len(loans)} on loan, "
            f"and the limit is {limits.max_loans}",
            "person",
        )
    if limits.max_owed is not None:
        calendar = calendar_on(state, day)
        accruing = sum(lateness(state, loan, day, calendar).fine for loan in loans)
        total = owed_from(state, person.serial, day)[0] + accruing
        if total > limits.max_owed:
            money = currency(state).text
            yield Refusal(
                "fine-limit",
                f"{PEOPLE.describe(person)} has {money(total)} in fines, "
                f"and the limit is {money(limits.max_owed)}",
                "person",
            )


class BorrowingLimitsSet(Event):
    name = "SetBorrowingLimits"
    category: str | None
    max_loans: int | None
    max_owed: Money | None

    def sentence(self, names: Names) -> str:
        who = f"category {self.category}" if self.category else "all borrowers"
        loans = "any number of" if self.max_loans is None else self.max_loans
        owed = "any amount" if self.max_owed is None else names.money(self.max_owed)
        return f"Set the limits for {who}: {loans} loans, {owed} in fines."


class SetBorrowingLimits(Command):
    """Limit the loans and fines of a category of borrower, or of all without limits of their own.

    A limit that is left out is lifted.
    """

    example = "--category student --max-loans 10 --max-owed 20"
    category: (
        Annotated[
            Code,
            Meta(description="The category of borrower. Leave it out for all other borrowers."),
        ]
        | None
    ) = None
    max_loans: (
        Annotated[Limit, Meta(description="The most books that one borrower may have out at once.")]
        | None
    ) = None
    max_owed: (
        Annotated[
            Amount,
            Meta(
                description="The most that a person may owe, with accruing fines, and still borrow."
            ),
        ]
        | None
    ) = None

    def decide(self, state: State) -> BorrowingLimitsSet:
        not_before(self.date, state.changed(LIMITS, self.category or ""), "these limits were set")
        owed = None if self.max_owed is None else money_given(state, self.max_owed, "max_owed")
        return BorrowingLimitsSet(
            category=self.category, max_loans=self.max_loans, max_owed=owed, date=self.date
        )
