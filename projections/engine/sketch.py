"""Rows in memory on top of the stored tables, which give the rules the same answers.

A sketch is never stored, so it needs no audit index, undo log or encoding. That makes it about
twice as quick to decide a batch on.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import islice
from typing import Any, Generic, TypeVar

import msgspec

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import HIGHEST, SERIAL
from stackroom.domain.core.shapes import serial_fields
from stackroom.domain.core.state import State, Table
from stackroom.projections.engine.refold import project
from stackroom.store.tables.versions import encode, parts_of
from stackroom.store.tables.views import lost

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class _Version(msgspec.Struct, Generic[V], gc=False):
    row: V | None
    day: Day | None = None
    earlier: "_Version[V] | None" = None  # With None, the stored tables have any earlier ones.


_NEVER: _Version[Any] = _Version(None)


class Sketch:
    """`position` is that of the last event in the stored tables, which must not change."""

    def __init__(self, stored: State, position: int) -> None:
        self.stored, self.position = stored, position
        # The latest version of every row that has been read or written.
        self.versions: defaultdict[Table[Any, Any], dict[Any, _Version[Any]]] = defaultdict(dict)
        self._sorted: dict[tuple[Table[Any, Any], int], _SortedKeys] = {}
        self._last_used: dict[int, Day] = {}
        self._day = Day.min  # Of the event that is being projected.
        self._asked = _SketchAsOf(self, Day.min)

    def take(self, event: Event) -> None:
        """Project the next event, which must be no amendment."""
        self.position += 1
        day, last_used = event.date, self._last_used
        self._day = Day.min if event.timeless else day
        project(event, self)
        for serial in serial_fields(type(event))(event):
            if not serial:
                continue
            if serial not in last_used:
                last_used[serial] = day
                if serial > (self.get(HIGHEST, SERIAL) or 0):
                    self.put(HIGHEST, SERIAL, serial)
            elif day > last_used[serial]:
                last_used[serial] = day

    # These are spelled out, because each command comes through them many times.

    def get(self, table: Table[K, V], key: K) -> V | None:
        try:
            return self.versions[table][key].row
        except KeyError:
            return self.load(table, key).row

    def need(self, table: Table[K, V], key: K) -> V:
        try:
            row: V | None = self.versions[table][key].row
        except KeyError:
            row = self.load(table, key).row
        if row is None:
            raise lost(table)
        return row

    def changed(self, table: Table[K, V], key: K) -> Day | None:
        try:
            return self.versions[table][key].day
        except KeyError:
            return self.load(table, key).day

    def put(self, table: Table[K, V], key: K, row: V | None) -> None:
        versions = self.versions[table]
        if table.dated:
            day, old = self._day, versions.get(key)
            while old is not None and old.day is not None and old.day >= day:
                old = old.earlier  # No day will see that one again.
            versions[key] = _Version(row, day, old)
        else:
            versions[key] = _Version(row)

    def delete(self, table: Table[K, V], key: K) -> None:
        self.put(table, key, None)

    def load(self, table: Table[K, V], key: K) -> _Version[V]:
        row, day = self.stored.get(table, key), self.stored.changed(table, key)
        version = self.versions[table][key] = (
            _Version(row, day) if day or row is not None else _NEVER
        )
        return version

    def scan(
        self, table: Table[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        return self.scan_over(self.stored, self.get, table, prefix, since, limit)

    def scan_over(
        self,
        stored: State,
        get: Callable[[Table[K, V], K], V | None],
        table: Table[K, V],
        prefix: tuple[object, ...],
        since: object,
        limit: int | None,
    ) -> list[tuple[K, V]]:
        """A scan of `stored`, with what `get` gives for the keys that the sketch knows."""
        if (keys := self._sorted.get((table, len(prefix)))) is None:
            keys = self._sorted[table, len(prefix)] = _SortedKeys(self.versions[table], len(prefix))
        own: dict[K, V | None] = {}
        found = 0
        for key in keys.matching(prefix, since):
            own[key] = get(table, key)
            found += own[key] is not None
            if found == limit:
                break
        beneath = stored.scan(table, *prefix, since=since, limit=limit and limit + len(own))
        if not own:
            return beneath
        rows = {**dict(beneath), **own}
        in_order = sorted(rows, key=encode) if beneath else rows
        return [(key, row) for key in in_order if (row := rows[key]) is not None][:limit]

    def last_use(self, serial: int) -> Day | None:
        days = self._last_used.get(serial), self.stored.last_use(serial)
        return max(filter(None, days), default=None)

    def as_of(self, day: Day) -> State:
        if day != self._asked.day:  # A batch asks for one day many times.
            self._asked = _SketchAsOf(self, day)
        return self._asked


class _SketchAsOf:
    def __init__(self, sketch: Sketch, day: Day) -> None:
        self._sketch, self._versions, self.day = sketch, sketch.versions, day
        self._stored = sketch.stored.as_of(day)

    def get(self, table: Table[K, V], key: K) -> V | None:
        version = self._versions[table].get(key)
        if version is None or (version.day is not None and version.day > self.day):
            version = self._version(table, key)
        return version.row

    def need(self, table: Table[K, V], key: K) -> V:
        row = self.get(table, key)
        if row is None:
            raise lost(table)
        return row

    def changed(self, table: Table[K, V], key: K) -> Day | None:
        return self._version(table, key).day

    def scan(
        self, table: Table[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        return self._sketch.scan_over(self._stored, self.get, table, prefix, since, limit)

    def last_use(self, serial: int) -> Day | None:
        return self._sketch.last_use(serial)

    def as_of(self, day: Day) -> State:
        return self._sketch.as_of(min(day, self.day))

    def _version(self, table: Table[K, V], key: K) -> _Version[V]:
        version: _Version[V] | None = self._versions[table].get(key) or self._sketch.load(
            table, key
        )
        while version and version.day and version.day > self.day:
            version = version.earlier
        return version or _Version(self._stored.get(table, key), self._stored.changed(table, key))


class _SortedKeys:
    """The keys of a growing dictionary by their first few parts, in the order of a stored table."""

    def __init__(self, keys: dict[Any, Any], leading: int) -> None:
        self._keys, self._leading, self._seen = keys, leading, 0
        self._groups: defaultdict[tuple[Any, ...], list[tuple[bytes, Any]]] = defaultdict(list)

    def matching(self, prefix: tuple[object, ...], since: object) -> Iterable[Any]:
        if newer := len(self._keys) - self._seen:
            self._add(list(islice(reversed(self._keys), newer))[::-1])
        group = self._groups.get(prefix)
        if not group:
            return ()
        first = 0 if since is None else bisect_left(group, (encode(since),))
        return (group[at][1] for at in range(first, len(group)))

    def _add(self, keys: list[Any]) -> None:
        self._seen += len(keys)
        for key in keys:
            parts = parts_of(key)
            rest = b"".join(map(encode, parts[self._leading :]))
            insort(self._groups[parts[: self._leading]], (rest, key))
