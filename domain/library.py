"""The library itself: what it is called and what it counts money in."""

from stackroom.domain.messages import Event, Names
from stackroom.domain.money import Currency
from stackroom.domain.state import State, Table, Value


class Identity(Value):
    name: str
    currency: Currency


IDENTITY = Table("library", int, Identity)


def identity(state: State) -> Identity:
    return state.need(IDENTITY, 0)


def currency(state: State) -> Currency:
    return identity(state).currency


class LibraryCreated(Event):
    name = "CreateLibrary"
    timeless = True
    library: str
    currency: str
    places: int

    def sentence(self, names: Names) -> str:
        return f"Created the library {self.library}, with accounts in {self.currency}."
