"""The library itself: what it is called, where it is and what it counts money in."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core.errors import nearest, quoted
from stackroom.domain.core.fields import Email, Note, Text
from stackroom.domain.core.messages import Command, Event, Names, Refusal, amended, not_before
from stackroom.domain.core.money import Currency
from stackroom.domain.core.state import State, Table, Value


class Identity(Value):
    name: str
    currency: Currency
    address: str | None = None
    email: str | None = None
    time_zone: str | None = None  # With none, each computer uses its own.


IDENTITY = Table("library", int, Identity, story=1)


def identity(state: State) -> Identity:
    return state.need(IDENTITY, 0)


def currency(state: State) -> Currency:
    return identity(state).currency


class LibraryCreated(Event):
    name = "CreateLibrary"
    permanent = True
    timeless = True
    library: str
    currency: str
    places: int
    time_zone: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Created the library {self.library}, with accounts in {self.currency}."


class LibraryChanged(Event):
    name = "ChangeLibrary"
    library: str
    address: str | None = None
    email: str | None = None
    time_zone: str | None = None

    def sentence(self, names: Names) -> str:
        return f"Changed the details of the library {self.library}."


Name = Annotated[
    Text, Meta(description="The library's name, as it is printed on reports and letters.")
]
Address = Annotated[
    Note, Meta(description="The library's postal address, printed on letters and postcards.")
]
Sender = Annotated[Email, Meta(description="The address that the library's e-mails are sent from.")]
TimeZone = Annotated[
    Text,
    Meta(description="The time zone that decides which day it is, such as Europe/Paris."),
]


def time_zones() -> list[str]:
    from zoneinfo import available_timezones

    return sorted(available_timezones() - {"localtime"})


def time_zone_named(name: str) -> str:
    """As the IANA list spells it."""
    known = {each.casefold(): each for each in time_zones()}
    wanted = name.strip().replace(" ", "_").casefold()
    if wanted in known:
        return known[wanted]
    cities = sorted(each for folded, each in known.items() if folded.endswith(f"/{wanted}"))
    hint = f"; did you mean {cities[0]}?" if cities else nearest(name, sorted(known.values()))
    hint = hint or "; give a region and a city, such as Europe/Paris"
    raise Refusal("invalid", f"there is no time zone {quoted(name)}{hint}", "time_zone")


class ChangeLibrary(Command):
    """Change the library's name, addresses or time zone, from this day on."""

    example = "--address '1 Sample Street, Exampleton' --email library@example.org"
    name: Name | UnsetType = UNSET
    address: Address | UnsetType | None = UNSET
    email: Sender | UnsetType | None = UNSET
    time_zone: TimeZone | UnsetType | None = UNSET

    def decide(self, state: State) -> LibraryChanged:
        not_before(self.date, state.changed(IDENTITY, 0), "the library's details were last changed")
        new = amended(identity(state), self)
        return LibraryChanged(
            library=new.name,
            address=new.address,
            email=new.email,
            time_zone=time_zone_named(self.time_zone) if self.time_zone else new.time_zone,
            date=self.date,
        )
