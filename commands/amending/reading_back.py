"""Reading the values of a command's fields back from its event, by their names."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

import msgspec

from stackroom.domain.core.messages import Event
from stackroom.domain.core.shapes import Shape, fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.people.records import SealedEvent

ENVELOPE = frozenset(Event.__struct_fields__)


class Leaf(NamedTuple):
    shape: Shape
    value: Any


Leaves: TypeAlias = dict[str, Leaf]


class AsTyped(NamedTuple):
    """Turns what an event stores into what a person would type."""

    code: Callable[[str, int], str | None]  # From the kind of a record and its serial.
    money: Callable[[int], str]


def leaves_of(event: msgspec.Struct) -> Leaves:
    """The fields of an event and of its parts, under the names that its command would use."""
    leaves: Leaves = {}
    for name, leaf in _leaves(event):
        leaves.setdefault(name, leaf)
    for kind, register in REGISTERS.items():
        if kind in leaves:
            leaves.setdefault(register.field, leaves[kind])
        if code := leaves.get("number" if isinstance(event, SealedEvent) else "code"):
            leaves.setdefault(f"new_{register.field}", code)
    return leaves


def values_in(leaves: Leaves, command: type[msgspec.Struct], spelling: AsTyped) -> dict[str, Any]:
    """A value for each of the command's fields that has a counterpart among the leaves."""
    return {
        field.name: _as_typed(field.shape, *leaves[field.name], spelling)
        for field in fields_of(command)
        if field.name in leaves and _fits(field.shape, leaves[field.name].shape)
    }


def _leaves(struct: msgspec.Struct) -> Iterator[tuple[str, Leaf]]:
    """Its own fields come before those of its parts."""
    parts = []
    for field in fields_of(type(struct)):
        value = getattr(struct, field.name)
        if field.shape.kind == "struct":
            parts.append(value)
        elif not (isinstance(struct, Event) and field.name in ENVELOPE):
            yield field.name, Leaf(field.shape, value)
    for part in filter(None, parts):
        yield from _leaves(part)


def _fits(wanted: Shape, stored: Shape) -> bool:
    if wanted.item or stored.item:
        return bool(wanted.item and stored.item and _fits(wanted.item, stored.item))
    if wanted.struct or stored.struct:
        has = getattr(stored.struct, "__struct_fields__", ())
        return bool(wanted.struct) and set(wanted.struct.__struct_fields__) <= set(has)
    return True


def _as_typed(wanted: Shape, stored: Shape, value: Any, spelling: AsTyped) -> Any:
    if value is None:
        return None
    if wanted.item and stored.item:
        return [_as_typed(wanted.item, stored.item, each, spelling) for each in value]
    if wanted.struct:
        return values_in(dict(_leaves(value)), wanted.struct, spelling)
    if stored.kind == "serial" and stored.of:
        return spelling.code(stored.of, value)
    return spelling.money(value) if stored.kind == "money" else value
