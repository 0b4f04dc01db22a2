"""A person, and the part of them that is sealed."""

from stackroom.domain.core.fields import PersonRef
from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.core.state import Table, Value


class Details(Value):
    number: str
    name: str
    location: str | None = None
    email: str | None = None


class SealedEvent(Event):
    """Its `details` are stored under the person's own key, and read as None once that is gone."""

    sealed = True
    person: PersonRef
    details: Details | None


class Person(Record):
    name: str
    location: str | None = None
    email: str | None = None
    category: str | None = None
    forgotten: bool = False

    @property
    def label(self) -> str:
        return "" if self.forgotten else self.name


PEOPLE = Register("person", Person, "AddPerson")

# People whose forgetting is in the log while these tables still say who they were.
TO_ERASE = Table("to-erase", int, bool, dated=False)
