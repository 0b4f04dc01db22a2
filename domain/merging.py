"""What every merge shares.

A merge is one event. From its date on, whatever named the record that goes names the one that
stays. Earlier days keep both records, and undoing the event parts them again.
"""

from collections.abc import Iterable
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal, not_before
from stackroom.domain.core.registers import MERGED_INTO, R, Register
from stackroom.domain.core.shapes import Shape, fields_of, names_records, serials_in
from stackroom.domain.core.state import State, Table, Tables

S = TypeVar("S", bound=msgspec.Struct)


def find_pair(state: State, register: Register[R], code: str, into: str, day: Day) -> tuple[R, R]:
    """The record that goes and the one that stays. Neither may have been used after that day."""
    merged, kept = register.find(state, code, day), register.find(state, into, day, "into")
    if merged.serial == kept.serial:
        message = (
            f"{register.describe(merged)} cannot be merged into itself; "
            f"check {wording.field('into')}"
        )
        raise Refusal("invalid", message, "into")
    for record in (merged, kept):
        not_before(day, state.last_use(record.serial), f"{register.describe(record)} was last used")
    return merged, kept


def records_naming(state: State, register: Register[R], serial: int, day: Day) -> list[R]:
    """The records of one kind that a merge of this date has to change."""
    found = [each for each in register.all(state) if serial in serials_in(type(each))(each)]
    for record in found:
        changed = state.changed(register.records, record.serial)
        not_before(day, changed, f"{register.describe(record)} was last changed")
    return found


def check_not_merged_since(state: State, used: msgspec.Struct, day: Day) -> None:
    """Refuse a late entry that would give something new to a record that has since been merged."""
    for serial in serials_in(type(used))(used):
        merged = state.changed(MERGED_INTO, serial)
        not_before(day, merged, "its supplier or requester was merged into another")


def serials_of(records: Iterable[R]) -> tuple[int, ...]:
    return tuple(record.serial for record in records)


def repoint_rows(
    tables: Tables, table: Table[int, S], keys: Iterable[int], old: int, new: int
) -> None:
    for key in keys:
        tables.put(table, key, repointed(tables.need(table, key), old, new))


def repointed(value: S, old: int, new: int) -> S:
    """The same value, naming `new` wherever it named `old`. A list then names it only once."""
    changes = {
        field.name: _repointed(field.shape, getattr(value, field.name), old, new)
        for field in fields_of(type(value))
        if names_records(field.shape)
    }
    return replace(value, **changes)


def _repointed(shape: Shape, value: Any, old: int, new: int) -> Any:
    if value is None:
        return None
    if shape.struct:
        return repointed(value, old, new)
    if shape.item:
        items = (_repointed(shape.item, each, old, new) for each in value)
        return tuple(dict.fromkeys(items) if shape.item.kind == "serial" else items)
    return new if value == old else value
