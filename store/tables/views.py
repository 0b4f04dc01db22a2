"""Typed tables whose rows remember their past, behind a write-back cache.

Every write is stamped with the position and day of the event that made it, and the version it
replaces is kept. The state at a cut is then each row's last version within the cut, with no replay.
"""

from collections.abc import Hashable, Iterator
from datetime import date
from itertools import groupby
from typing import Any, TypeVar

from stackroom.store.checksum import unwrap
from stackroom.store.environment import Transaction
from stackroom.store.errors import TablesDamaged
from stackroom.store.tables.chunks import HEADER_BYTES, NUMBER_BYTES
from stackroom.store.tables.dated_rows import PAST, SPANS, DatedRows
from stackroom.store.tables.index import INDEX, Index
from stackroom.store.tables.packed_rows import PACKED, PackedRows
from stackroom.store.tables.rows import Rows, Spec, Version

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

ANY_POSITION = 2**63

_IN_CHUNKS = (INDEX, PACKED, PAST, SPANS)


class _OpenTables(dict[Spec[Any, Any], Rows]):
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction

    def __missing__(self, spec: Spec[Any, Any]) -> Rows:
        kind = PackedRows if spec.packed else DatedRows if spec.dated else Rows
        rows = self[spec] = kind(spec, self._transaction)
        return rows


def _lost(table: Spec[Any, Any]) -> TablesDamaged:
    return TablesDamaged(f"the table {table.name} has lost a row")


def _whole(entry: tuple[bytes, bytes]) -> bytes:
    """An entry's name, or for a chunk the name of what it is a part of."""
    name = entry[0]
    return name[:-NUMBER_BYTES] if name[:1] in _IN_CHUNKS else name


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
        day = self._version(self._open[table], key).day
        return date.fromordinal(day) if day else None

    def written(self, table: Spec[K, V], key: K) -> int:
        """The position of the event that last wrote or deleted a row, or 0."""
        return self._version(self._open[table], key).position

    def scan(
        self, table: Spec[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        """The rows whose keys begin with `prefix`, and whose next part is at least `since`."""
        rows, within = self._open[table], self._within
        found = []
        for key, latest in self._versions(rows, prefix, since):
            row = within(rows, key, latest).row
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

    def _versions(
        self, rows: Rows, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        return rows.versions(prefix, since)

    def _version(self, rows: Rows, key: Any) -> Version[Any]:
        return self._within(rows, key, rows.latest(key))

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        raise NotImplementedError


class _Past(View):
    def __init__(self, whole: View, position: int, day: int) -> None:
        self._open, self.index = whole._open, whole.index
        self._position, self._day = position, day

    def get(self, table: Spec[K, V], key: K) -> V | None:
        rows = self._open[table]
        version: Version[V] = rows.cache.get(key, rows.uncached) or rows.load(key)
        if version.day > self._day or version.position > self._position or not table.dated:
            version = rows.earlier(key, version, self._position, self._day)
        return version.row

    def cut(self, position: int, day: date) -> View:
        return _Past(self, min(position, self._position), min(day.toordinal(), self._day))

    def _versions(
        self, rows: Rows, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        return rows.versions_for(prefix, since, self._position, self._day)

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        if latest.day <= self._day and latest.position <= self._position and rows.spec.dated:
            return latest
        return rows.earlier(key, latest, self._position, self._day)


class StoredTables(View):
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

    # These are spelled out, because each command comes through them many times.

    def get(self, table: Spec[K, V], key: K) -> V | None:
        rows = self._open[table]
        version: Version[V] = rows.cache.get(key, rows.uncached) or rows.load(key)
        if version.day > self.newest_day_read:
            self.newest_day_read = version.day
        return version.row

    def need(self, table: Spec[K, V], key: K) -> V:
        rows = self._open[table]
        version: Version[V] = rows.cache.get(key, rows.uncached) or rows.load(key)
        if version.row is None:
            raise _lost(table)
        if version.day > self.newest_day_read:
            self.newest_day_read = version.day
        return version.row

    def changed(self, table: Spec[K, V], key: K) -> date | None:
        rows = self._open[table]
        day = (rows.cache.get(key, rows.uncached) or rows.load(key)).day
        if day > self.newest_day_read:
            self.newest_day_read = day
        return date.fromordinal(day) if day else None

    def put(self, table: Spec[K, V], key: K, row: V | None) -> None:
        self._open[table].put(key, row, self.position, self.day)

    def delete(self, table: Spec[K, V], key: K) -> None:
        self._open[table].put(key, None, self.position, self.day)

    def edit(self, table: Spec[K, list[V]], key: K) -> list[V]:
        """A list to change in place, in a table that keeps no past."""
        if table.dated:
            raise TypeError(f"a row of {table.name} has a past, and can only be replaced")
        row: list[V] = self._open[table].editable(key)
        return row

    def flush(self) -> None:
        """Hand all that has changed to the transaction."""
        for rows in self._open.values():
            rows.flush()
        self.index.flush()

    def contents(self) -> Iterator[tuple[bytes, bytes]]:
        """Everything stored, in a form that does not depend on when it was flushed."""
        for name, stored in groupby(self._transaction.cursor(), _whole):
            skip = HEADER_BYTES if name[:1] in _IN_CHUNKS else 0
            yield name, b"".join(unwrap(*each, TablesDamaged)[skip:] for each in stored)

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        self.newest_day_read = max(self.newest_day_read, latest.day)
        return latest
