"""Applying the fields that a correction sets to those that its command was given."""

from collections.abc import Iterator, Mapping
from typing import Any

import msgspec

from stackroom.commands.amending.reading_back import leaves_of
from stackroom.commands.amending.recovering import RecoveredCommand
from stackroom.commands.values import parse_fields
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.shapes import Shape, fields_of
from stackroom.domain.core.state import State
from stackroom.domain.kinds import REGISTERS
from stackroom.store.tables.views import View

# For a field that is not called after its kind of record, where the event does not show the kind.
_OTHER_NAMES = {"copy_of": "book", "vendor": "supplier", "subjects": "subject"}
_KINDS = {register.field: kind for kind, register in REGISTERS.items()} | _OTHER_NAMES


def corrected_fields(
    recovered: RecoveredCommand, changes: Mapping[str, Any], then: View, present: State
) -> tuple[dict[str, Any], View]:
    """The fields of the corrected command, and the state in which to decide it.

    A user names records by their present codes, which may not be those that they had then.
    """
    parsed = msgspec.to_builtins(
        parse_fields(recovered.command_type, changes, recovered.event.name)
    )
    for field in fields_of(recovered.command_type):
        if field.required and field.name in changes and field.name not in parsed:
            raise Refusal("invalid", f"{field.name} cannot be left blank", field.name)
    kinds, own = _kinds_named(recovered), {x for each in recovered.added.values() for x in each}
    serials = {
        (kind, code): record.serial
        for kind, code in _codes_in(parsed, kinds)
        if (record := REGISTERS[kind].lookup(present, code)) and record.serial not in own
    }
    state = recovered.with_later_records(then, [(kind, x) for (kind, _), x in serials.items()])

    def as_then(name: str, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [as_then(name, each) for each in value]
        if isinstance(value, dict):
            return {part: as_then(part, each) for part, each in value.items()}
        serial = serials.get((kinds.get(name, ""), value))
        record = state.get(REGISTERS[kinds[name]].records, serial) if serial else None
        return record.code if record else value

    kept = {name: value for name, value in recovered.fields(state).items() if name not in changes}
    return {"date": recovered.event.date} | kept | as_then("", parsed), state


def _kinds_named(recovered: RecoveredCommand) -> dict[str, str]:
    """By field, the kind of record that it refers to. A field that names a new one is left out."""
    leaves = leaves_of(recovered.event)
    kinds = _KINDS | {name: kind for name, leaf in leaves.items() if (kind := _kind(leaf.shape))}
    is_code = {field.name: _holds_codes(field.shape) for field in fields_of(recovered.command_type)}
    adds = {REGISTERS[kind].field for kind in recovered.added if kind in REGISTERS}
    return {
        name: kind for name, kind in kinds.items() if is_code.get(name, True) and name not in adds
    }


def _kind(shape: Shape) -> str | None:
    return _kind(shape.item) if shape.item else shape.of if shape.of in REGISTERS else None


def _holds_codes(shape: Shape) -> bool:
    return _holds_codes(shape.item) if shape.item else shape.kind in ("code", "struct")


def _codes_in(value: Any, kinds: Mapping[str, str], name: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for part, each in value.items():
            yield from _codes_in(each, kinds, part)
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _codes_in(each, kinds, name)
    elif isinstance(value, str) and name in kinds:
        yield kinds[name], value
