"""Serials and minor units as people know them."""

import binascii
from typing import Any

import msgspec

from stackroom.domain.books.records import BOOKS, SERIES, SUBJECTS
from stackroom.domain.core.fields import NOBODY
from stackroom.domain.core.shapes import Shape, fields_of
from stackroom.domain.core.state import State
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.library import currency

# The catalogue comes first, so that describing an import of books reads no other table.
_IN_ORDER = [
    REGISTERS[x] for x in dict.fromkeys((BOOKS.kind, SUBJECTS.kind, SERIES.kind, *REGISTERS))
]


class Namer:
    def __init__(self, state: State, otherwise: State | None = None) -> None:
        """A record that `state` does not have is described as it is in `otherwise`."""
        self._state, self._otherwise = state, otherwise
        self._currency = currency(state)
        self._last_found = _IN_ORDER[0]

    def __call__(self, serial: int) -> str:
        if serial == NOBODY:
            return "an unlinked reader"
        # A list of entries mostly names books, and one other kind of record again and again.
        for register in (_IN_ORDER[0], self._last_found, *_IN_ORDER):
            if record := register.ever(self._state, serial):
                if register.kind != BOOKS.kind:
                    self._last_found = register
                return register.describe(record)
        return Namer(self._otherwise)(serial) if self._otherwise else f"record {serial}"

    def described(self, kind: str, serial: int) -> str:
        """The same words, found sooner because the record is probably of this kind."""
        register = REGISTERS.get(kind) if serial != NOBODY else None
        record = register.ever(self._state, serial) if register else None
        return register.describe(record) if register and record else self(serial)

    def short(self, serial: int) -> str:
        """Such as `book 7`."""
        for register in REGISTERS.values():
            if record := register.ever(self._state, serial):
                return f"{register.noun} {record.code}"
        return f"record {serial}"

    def money(self, amount: int) -> str:
        return self._currency.text(amount)

    def fields(self, struct: msgspec.Struct) -> dict[str, Any]:
        """A struct as JSON values. A change's UNSET fields are left out."""
        values = ((field, getattr(struct, field.name)) for field in fields_of(type(struct)))
        return {
            field.name: self.plain(field.shape, value)
            for field, value in values
            if value is not msgspec.UNSET
        }

    def plain(self, shape: Shape, value: Any) -> Any:
        if value is None:
            return None
        match shape:
            case Shape(kind="money"):
                return self.money(value)
            case Shape(kind="serial", of=str(kind)) if kind in REGISTERS:
                record = REGISTERS[kind].ever(self._state, value)
                return record.code if record else None
            case Shape(kind="date"):
                return value.isoformat()
            case Shape(kind="decimal" | "amount"):
                return f"{value:f}"
            case Shape(kind="bytes"):
                return binascii.b2a_base64(value, newline=False).decode()
            case Shape(kind="struct"):
                return self.fields(value)
            case Shape(kind="list", item=Shape() as item):
                return [self.plain(item, each) for each in value]
            case Shape(kind="map", item=Shape() as item):
                return {str(key): self.plain(item, each) for key, each in value.items()}
        return value
