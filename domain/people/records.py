"""A person's record, and the personal details that are encrypted in the log."""

import re
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import NOBODY, PERSONAL, Day, PersonCode, PersonRef, Text
from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import Record, Register, number_in
from stackroom.domain.core.state import Personal, State, Table, Tables, Value

PersonNumber = Annotated[
    PersonCode, Meta(description="The person's number, as on their library card.")
]


class Details(Value):
    """Everything that identifies a person."""

    number: str
    name: str
    location: str | None = None
    email: str | None = None
    phone: str | None = None
    notes: str | None = None


class SealedEvent(Event):
    """An event whose `details` are encrypted with the person's own key (crypto-shredding).

    They are read as None once the person has been forgotten and the key destroyed.
    """

    sealed = True
    person: PersonRef
    details: Details | None


Reason = Annotated[
    Text,
    PERSONAL,
    Meta(description="The reason, in a few words. It is erased if the person is forgotten."),
]


class Explanation(Value):
    reason: str


def sealed_reason(reason: str | None) -> Explanation | None:
    return Explanation(reason=reason) if reason else None


class ExplainedEvent(Event, kw_only=True):
    """An event with free text about a person, encrypted like a `SealedEvent`'s details."""

    sealed = True
    person: PersonRef
    details: Explanation | None = None

    @property
    def reason(self) -> str | None:
        return self.details.reason if self.details else None

    @property
    def reason_in_words(self) -> str:
        return f": {self.reason.rstrip('.')}" if self.reason else ""


class Person(Record):
    name: str
    location: str | None = None
    email: str | None = None
    category: str | None = None
    expires: Day | None = None
    forgotten: bool = False
    phone: str | None = None
    notes: str | None = None

    @property
    def label(self) -> str:
        return "" if self.forgotten else self.name


_FORGOTTEN_NUMBER = re.compile("\\(forgotten\u00a0([0-9]+)\\)")


def forgotten_details(serial: int) -> Details:
    # No-break spaces are removed from input, so no real person can have this number.
    return Details(number=f"(forgotten\u00a0{serial})", name="(forgotten)")


def anonymous(person: Person) -> Person:
    """What is left of a record once the person is forgotten."""
    details = forgotten_details(person.serial)
    return Person(
        serial=person.serial,
        code=details.number,
        name=details.name,
        added=person.added,
        deleted=person.deleted,
        category=person.category,
        expires=person.expires,
        forgotten=True,
    )


# Stands in for the reader of every unlinked loan, in the reports of days on which one was open.
UNLINKED_READER = Person(
    serial=NOBODY, code="(unlinked)", name="(unlinked)", added=Day.min, deleted=Day.min
)


class _People(Register[Person]):
    """Nothing outside its personal tables may depend on a person's number."""

    _records_are = Personal(owner=lambda serial, _: serial, erased=anonymous)
    _serial_in_row = Personal(owner=lambda _, serial: serial)
    _serial_in_key = Personal(owner=lambda key, _: key[1])

    def get(self, state: State, serial: int) -> Person:
        return state.need(self.records, serial) if serial != NOBODY else UNLINKED_READER

    def is_listed(self, record: Person) -> bool:
        return not _FORGOTTEN_NUMBER.fullmatch(record.code)

    def serial_of(self, state: State, code: str) -> int | None:
        serial = state.get(self.codes, code)
        # A correction decides the loans of someone who has been forgotten again.
        if serial is None and (forgotten := _FORGOTTEN_NUMBER.fullmatch(code)):
            person = state.get(self.records, int(forgotten[1]))
            return person.serial if person and not person.deleted else None
        return serial

    def highest_number(self, state: State) -> int:
        everyone = (*state.scan(self.records), *state.scan(self.undone))
        return max((number_in(person.code) for _, person in everyone), default=0)

    def _count(self, tables: Tables, code: str) -> None:
        """The highest number would stay behind when its holder was forgotten, so none is kept."""


PEOPLE = _People("person", Person, "AddPerson")


class ReasonGiven(Value):
    about: int
    text: str


# By the position of an `ExplainedEvent`: its reason.
REASONS = Table(
    "person.reason", int, ReasonGiven, personal=Personal(lambda _, row: row and row.about)
)


def reason_at(state: State, position: int) -> str | None:
    remark = state.get(REASONS, position)
    return remark.text if remark else None


# People who have been forgotten in the log, but whose details are still in these tables. Its rows
# are nobody's, so that they last until the erasing is done.
TO_ERASE = Table("to-erase", int, bool, personal=Personal(lambda *_: 0))
