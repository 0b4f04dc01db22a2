"""A person's record, and the personal details that are encrypted in the log."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import PERSONAL, Day, PersonCode, PersonRef, Text
from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import Table, Value

PersonNumber = Annotated[
    PersonCode, Meta(description="The person's number, as on their library card.")
]


class Details(Value):
    """Everything that identifies a person."""

    number: str
    name: str
    location: str | None = None
    email: str | None = None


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

    @property
    def label(self) -> str:
        return "" if self.forgotten else self.name


PEOPLE = Register("person", Person, "AddPerson")

# People who have been forgotten in the log, but whose details are still in these tables.
TO_ERASE = Table("to-erase", int, bool, dated=False)
