"""What a command was given, as its event keeps it."""

from functools import cache
from typing import Any

import msgspec
from msgspec.structs import force_setattr, replace

from stackroom.domain.core.messages import NO_DATE, Command, Event
from stackroom.domain.core.shapes import fields_of
from stackroom.projections.dispatch import EVENTS

# Stands for a value that was given, and that is to be read from the event itself.
IN_EVENT = ""

_encode = msgspec.msgpack.Encoder().encode


@cache
def _left_out(command: type[Command]) -> list[str]:
    """Personal fields, which only a key may open, and long texts that the event has as well."""
    in_event = EVENTS[command.__name__].__struct_fields__
    return [
        field.name
        for field in fields_of(command)
        if field.shape.personal or (field.shape.kind == "note" and field.name in in_event)
    ]


def encode_typed(command: Command, event: Event) -> bytes:
    """A MessagePack map of the fields that were given, less a date that the event has."""
    typed = replace(command, date=NO_DATE if command.date == event.date else command.date)
    for name in _left_out(type(command)):
        if getattr(command, name):
            force_setattr(typed, name, IN_EVENT)  # On this copy, which nothing else has seen.
    return _encode(typed)


def decode_typed(typed: bytes) -> dict[str, Any]:
    return msgspec.msgpack.decode(typed, type=dict[str, Any])
