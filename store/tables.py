"""Typed tables whose rows remember their past, behind a write-back cache.

Every write is stamped with the position and day of the event that made it, and the version it
replaces is kept. The state at a cut is then each row's last version within the cut, with no replay.
"""

from collections.abc import Hashable, Iterator
from datetime import date
from typing import Any, TypeVar

import msgspec

from stackroom.store.checksum import unwrap
from stackroom.store.environment import Transaction
from stackroom.store.errors import TablesDamaged
from stackroom.store.index import INDEX, Index
from stackroom.store.rows import NEVER, PAST, Rows, Spec, Version

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

ANY_POSITION = 2**63

_decode_parts = msgspec.msgpack.Decoder(list[msgspec.Raw]).decode


class _OpenTables(dict[Spec[Any, Any], Rows]):
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction

    def __missing__(self, spec: Spec[Any, Any]) -> Rows:
        rows = self[spec] = Rows(spec, self._transaction)
        return rows


def _lost(table: Spec[Any, Any]) -> TablesDamaged:
    return TablesDamaged(f"the table {table.name} has lost a row")


class View:
    """What can be asked of the tables, whether at the present or at a cut."""

    _open: _OpenTables
    index: Index

    def get(self, table: Spec[K, V], key: K) -> V | None:
        raise NotImplementedError

    def need(self, table: Spec[K, V], key: K) -> V:
        """A row that another row or an event refers to, and that therefore exists."""
        row = self.get(table, key)
        if row is None:
            raise _lost(table)
        return row

    def changed(self, table: Spec[K, V], key: K) -> date | None:
        """The date of the event that last wrote or deleted a row."""
        day = self._version(self._open[table], key)[1]
        return date.fromordinal(day) if day else None

    def written(self, table: Spec[K, V], key: K) -> int:
        """The position of the event that last wrote or deleted a row, or 0."""
        return self._version(self._open[table], key)[0]

    def scan(
        self, table: Spec[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        """The rows whose keys begin with `prefix`, and whose next part is at least `since`."""
        rows, within = self._open[table], self._within
        found = []
        for key, latest in rows.versions(prefix, since):
            row = within(rows, key, latest)[2]
            if row is not None:
                found.append((key, row))
                if len(found) == limit:
                    break
        return found

    def last_use(self, serial: int) -> date | None:
        """The latest date of any event, as now known, that names a record."""
        day = max((day for _, day in self.index.entries(serial)), default=None)
        return date.fromordinal(day) if day else None

    def as_of(self, day: date) -> "View":
        return self.cut(ANY_POSITION, day)

    def cut(self, position: int, day: date) -> "View":
        return _Past(self, position, day.toordinal())

    def _version(self, rows: Rows, key: Any) -> Version:
        return self._within(rows, key, rows[key])

    def _within(self, rows: Rows, key: Any, latest: Version) -> Version:
        raise NotImplementedError


class _Past(View):
    def __init__(self, whole: View, position: int, day: int) -> None:
        self._open, self.index = whole._open, whole.index
        self._position, self._day = position, day

    def get(self, table: Spec[K, V], key: K) -> V | None:
        rows = self._open[table]
        version = rows[key]
        if version[1] > self._day or version[0] > self._position or not table.dated:
            version = self._within(rows, key, version)
        row: V | None = version[2]
        return row

    def cut(self, position: int, day: date) -> View:
        return _Past(self, min(position, self._position), min(day.toordinal(), self._day))

    def _within(self, rows: Rows, key: Any, latest: Version) -> Version:
        if not rows.spec.dated:
            raise TypeError(f"the table {rows.spec.name} keeps no past")
        if latest[1] <= self._day and latest[0] <= self._position:
            return latest
        return rows.earlier(key, self._position, self._day)


class Tables(View):
    """The present, inside one LMDB transaction. Set `position` and `day` before writing."""

    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction
        self.index = Index(transaction)
        self.position = self.day = 0
        # Lets the caller see whether an event was projected from rows dated after it.
        self.newest_day_read = 0
        self._open = _OpenTables(transaction)
        self._asked: tuple[date, View] | None = None

    def as_of(self, day: date) -> View:
        if self._asked is None or self._asked[0] != day:  # A batch asks for one day many times.
            self._asked = day, super().as_of(day)
        return self._asked[1]

    # These three are spelled out, because each command comes through them many times.

    def get(self, table: Spec[K, V], key: K) -> V | None:
        version = self._open[table][key]
        if version[1] > self.newest_day_read:
            self.newest_day_read = version[1]
        row: V | None = version[2]
        return row

    def need(self, table: Spec[K, V], key: K) -> V:
        row: V
        _, day, row = self._open[table][key]
        if row is None:
            raise _lost(table)
        if day > self.newest_day_read:
            self.newest_day_read = day
        return row

    def changed(self, table: Spec[K, V], key: K) -> date | None:
        day = self._open[table][key][1]
        if day > self.newest_day_read:
            self.newest_day_read = day
        return date.fromordinal(day) if day else None

    def put(self, table: Spec[K, V], key: K, row: V | None) -> None:
        rows = self._open[table]
        if not table.dated:
            rows[key] = NEVER if row is None else (0, 0, row)
            rows.dirty.add(key)
            return
        old = rows[key]
        rows[key] = (self.position, self.day, row)
        if old is NEVER or old[0] == self.position:
            rows.dirty.add(key)
        else:
            rows.supersede(key, old, self.day)

    def delete(self, table: Spec[K, V], key: K) -> None:
        self.put(table, key, None)

    def flush(self) -> None:
        """Write what has changed, and empty the cache."""
        for rows in self._open.values():
            rows.flush()
            rows.clear()
        self.index.flush()

    def contents(self) -> Iterator[tuple[bytes, object]]:
        """Everything stored, in a form that does not depend on when it was flushed."""
        for name, stored in self._transaction.cursor():
            value = unwrap(name, stored, TablesDamaged)
            if name[:1] in (PAST, INDEX):
                yield from ((name[:-8], part) for part in _decode_parts(value))
            else:
                yield name, value

    def _within(self, rows: Rows, key: Any, latest: Version) -> Version:
        self.newest_day_read = max(self.newest_day_read, latest[1])
        return latest
