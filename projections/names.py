"""Serials and minor units as people know them."""

import binascii
from functools import cache
from itertools import chain
from typing import Any

import msgspec

from stackroom.domain.core.fields import NOBODY
from stackroom.domain.core.messages import Event
from stackroom.domain.core.shapes import Shape, fields_of
from stackroom.domain.core.state import State
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.library import currency


class Namer:
    def __init__(self, state: State, otherwise: State | None = None) -> None:
        """A record that `state` does not have is described as it is in `otherwise`."""
        self._state, self._otherwise = state, otherwise
        self._currency = currency(state)
        self._kinds: dict[int, str] = {}  # By serial, for the event that is being put into words.

    def __call__(self, serial: int, kind: str | None = None) -> str:
        """The record is found sooner if its kind is known."""
        if serial == NOBODY:
            return "an unlinked reader"
        kind = kind or self._kinds.get(serial)
        likely = [REGISTERS[kind]] if kind in REGISTERS else []
        for register in chain(likely, REGISTERS.values()):
            if record := register.ever(self._state, serial):
                return register.describe(record)
        return Namer(self._otherwise)(serial) if self._otherwise else f"record {serial}"

    def sentence(self, event: Event) -> str:
        self._kinds = {getattr(event, name): kind for name, kind in _record_fields(type(event))}
        return event.sentence(self)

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
        match shape.kind:
            case "money":
                return self.money(value)
            case "serial" if shape.of in REGISTERS:
                record = REGISTERS[shape.of].ever(self._state, value)
                return record.code if record else None
            case "date":
                return value.isoformat()
            case "decimal" | "amount":
                return f"{value:f}"
            case "bytes":
                return binascii.b2a_base64(value, newline=False).decode()
            case "struct":
                return self.fields(value)
            case "list" if shape.item:
                return [self.plain(shape.item, each) for each in value]
            case "map" if shape.item:
                return {str(key): self.plain(shape.item, each) for key, each in value.items()}
        return value


@cache
def _record_fields(event: type[Event]) -> list[tuple[str, str]]:
    """Each field that names a record, with the record's kind."""
    return [
        (x.name, x.shape.of) for x in fields_of(event) if x.shape.kind == "serial" and x.shape.of
    ]
