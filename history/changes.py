"""What an event changed, field by field, for any event at all."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

import msgspec

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.shapes import Field, fields_of, serials_in
from stackroom.domain.core.state import State, Table
from stackroom.domain.journals.shelf import BACK_STOCK
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import steps_for
from stackroom.projections.journals.checkpoints import CHECKPOINTS, TALLIES
from stackroom.projections.names import Namer
from stackroom.store.tables.views import View

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Change(msgspec.Struct, frozen=True):
    record: str | None  # Such as "book 7"; None for what belongs to the whole library.
    field: str
    before: Any
    after: Any


def changes(tables: View, position: int, event: Event, names: Namer) -> list[Change]:
    """The fields that differ, in each row that stood both before the event and after it."""
    before, after = tables.cut(position - 1, Day.max), tables.cut(position, Day.max)
    rehearsal = _WriteRecorder(before, tables, position)
    for step in steps_for(type(event)):
        # Tables that keep no past are as they are today, which can trip a step up. No dated
        # row is computed from one, so the most that this can cost is a change not shown.
        with suppress(Exception):
            step(event, rehearsal)
    found = []
    for table, key in rehearsal.written:
        # A packed row is never changed, and a checkpoint only saves work and records nothing.
        if not table.dated or table.packed or table in (CHECKPOINTS, TALLIES, BACK_STOCK):
            continue
        if isinstance(old := before.get(table, key), msgspec.Struct):
            new = after.get(table, key)
            if isinstance(new, type(old)) and new != old:
                record = _record(key, event, names)
                found += [Change(record, *each) for each in _fields(table, old, new, names)]
    return found


def _record(key: Any, event: Event, names: Namer) -> str | None:
    first = key[0] if isinstance(key, tuple) else key
    return names.short(first) if first in serials_in(type(event))(event) else None


def _fields(
    table: Table[Any, Any], old: msgspec.Struct, new: msgspec.Struct, names: Namer
) -> Iterator[tuple[str, Any, Any]]:
    for field in _describable(type(old)):
        was, now = getattr(old, field.name), getattr(new, field.name)
        if was == now:
            continue
        if field.shape.kind == "struct" and was is not None and now is not None:
            yield from _fields(table, was, now, names)
            continue
        is_code = field.name == "code" and table.name in REGISTERS
        name = REGISTERS[table.name].field if is_code else field.name
        yield name, names.plain(field.shape, was), names.plain(field.shape, now)


@cache
def _describable(row: type[msgspec.Struct]) -> tuple[Field, ...]:
    """A table's rows, unlike events, may hold types that have no shape."""
    try:
        return fields_of(row)
    except (KeyError, TypeError, ValueError):
        return ()


class _WriteRecorder:
    """The tables just before an event, taking its writes again without keeping them."""

    def __init__(self, before: State, present: State, position: int) -> None:
        self._before, self._present = before, present
        self.position = position
        self.written: dict[tuple[Table[Any, Any], Any], Any] = {}

    def _source(self, table: Table[K, V]) -> State:
        return self._before if table.dated else self._present

    def put(self, table: Table[K, V], key: K, row: V) -> None:
        self.written[table, key] = row

    def delete(self, table: Table[K, V], key: K) -> None:
        self.written[table, key] = None

    def get(self, table: Table[K, V], key: K) -> V | None:
        if (table, key) not in self.written:
            return self._source(table).get(table, key)
        row: V | None = self.written[table, key]
        return row

    def need(self, table: Table[K, V], key: K) -> V:
        row = self.get(table, key)
        if row is None:
            raise LookupError(key)
        return row

    def scan(
        self, table: Table[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        return self._source(table).scan(table, *prefix, since=since, limit=limit)

    def changed(self, table: Table[K, V], key: K) -> Day | None:
        return self._source(table).changed(table, key)

    def last_use(self, serial: int) -> Day | None:
        return self._present.last_use(serial)

    def as_of(self, day: Day) -> State:
        return self._before.as_of(day)
