"""Cards that may not be used: those that have expired, and those that staff have blocked."""

from functools import partial
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day, PersonRef
from stackroom.domain.core.messages import Command, Event, Names, Refusal, not_before
from stackroom.domain.core.state import Personal, State, Table, Value
from stackroom.domain.people.finding import find_borrower
from stackroom.domain.people.records import (
    PEOPLE,
    ExplainedEvent,
    Person,
    PersonNumber,
    Reason,
    sealed_reason,
)


class Block(Value):
    since: Day
    reason: str | None  # None once the person has been forgotten.
    until: Day | None = None


# By person.
BLOCKS = Table(
    "block",
    int,
    Block,
    story=1,
    personal=Personal(owner=lambda person, _: person, erased=partial(replace, reason=None)),
)


def block_on(state: State, person: int, day: Day) -> Block | None:
    """The block in force on a day. `state` is as of that day."""
    block = state.get(BLOCKS, person)
    return None if block and block.until and block.until < day else block


def card_objections(state: State, person: Person, day: Day) -> list[Refusal]:
    """Why a person may not borrow on a day. `state` and `person` are as of that day."""
    objections = []
    if person.expires and person.expires < day:
        cause = f"the card of {PEOPLE.describe(person)} expired on {person.expires}"
        objections.append(Refusal("expired", cause, "person"))
    if block := block_on(state, person.serial, day):
        cause = f"{PEOPLE.describe(person)} has been blocked since {block.since}"
        objections.append(Refusal("blocked", f"{cause} ({block.reason or 'forgotten'})", "person"))
    return objections


def card_objections_on(state: State, person: int, day: Day) -> list[Refusal]:
    """As `card_objections`, for a rule that has only the present state and a serial."""
    then = state.as_of(day)
    return card_objections(then, PEOPLE.get(then, person), day)


def _check_order(state: State, person: Person, day: Day) -> None:
    step = f"the block on {PEOPLE.describe(person)} was last changed"
    not_before(day, state.changed(BLOCKS, person.serial), step)


class PersonBlocked(ExplainedEvent):
    name = "BlockPerson"
    until: Day | None = None

    def sentence(self, names: Names) -> str:
        until = f" until {self.until}" if self.until else ""
        return f"Blocked {names(self.person)}{until}{self.reason_in_words}."


class BlockPerson(Command):
    """Stop a person from borrowing and renewing, unless the desk overrides it.

    They can still return books and pay. A new block replaces any earlier one.
    """

    example = "--person 12 --reason 'Address unknown'"
    person: PersonNumber
    reason: Reason
    until: (
        Annotated[
            Day, Meta(description="The last day of the block. By default, until it is lifted.")
        ]
        | None
    ) = None

    def decide(self, state: State) -> PersonBlocked:
        person = find_borrower(state, self.person, self.date)
        if self.until and self.until < self.date:
            message = f"until {self.until} is before this command's date, {self.date}"
            raise Refusal("invalid", message, "until")
        _check_order(state, person, self.date)
        return PersonBlocked(
            person=person.serial,
            details=sealed_reason(self.reason),
            until=self.until,
            date=self.date,
        )


class PersonUnblocked(Event):
    name = "UnblockPerson"
    person: PersonRef

    def sentence(self, names: Names) -> str:
        return f"Lifted the block on {names(self.person)}."


class UnblockPerson(Command):
    """Lift the block on a person, so that they can borrow again."""

    example = "--person 12"
    person: PersonNumber

    def decide(self, state: State) -> PersonUnblocked:
        person = find_borrower(state, self.person, self.date)
        if not state.get(BLOCKS, person.serial):
            raise Refusal(
                "unknown-record",
                f"there is no block on {PEOPLE.describe(person)}; "
                f"if their card has expired, renew it with {wording.command('ChangePerson')}",
                "person",
            )
        _check_order(state, person, self.date)
        return PersonUnblocked(person=person.serial, date=self.date)
