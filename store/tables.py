"""Typed tables whose rows remember their past, behind a write-back cache.

Every write is stamped with the position and day of the event that made it, and the version it
replaces is kept. The state at a cut is then each row's last version within the cut, with no replay.
"""

from collections.abc import Hashable, Iterator
from datetime import date
from functools import cache
from typing import Any, Protocol, TypeAlias, TypeVar, get_args

import msgspec

from stackroom.store.checksum import entries, entries_before, put_all, seek, unwrap
from stackroom.store.environment import Transaction
from stackroom.store.errors import TablesDamaged
from stackroom.store.index import INDEX, Index

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
K_co = TypeVar("K_co", bound=Hashable, covariant=True)
V_co = TypeVar("V_co", covariant=True)

# Position, day as an ordinal, and the row or None where it was deleted.
Version: TypeAlias = tuple[int, int, Any]
NEVER: Version = (0, 0, None)
ANY_POSITION = 2**63
CACHED_ROWS = 200_000

# Present rows, past versions and the index share LMDB's main database, told apart by their first
# byte. Opening a named database would make every reader wait for a batch in progress.
PAST = b"p"
# A row's replaced versions are stored in chunks, each named by the day and position of its first,
# so that one seek finds any day's. Those of a row written out of date order are under day 0.
_POSITION_BITS = 40
_POSITION_MASK = (1 << _POSITION_BITS) - 1

_ARRAY = b"\xdd"  # In MessagePack, with a count of four bytes.

_encode = msgspec.msgpack.Encoder().encode
_encode_into = msgspec.msgpack.Encoder().encode_into
_decode_versions = msgspec.msgpack.Decoder(list[tuple[int, int, msgspec.Raw]]).decode
_decode_parts = msgspec.msgpack.Decoder(list[msgspec.Raw]).decode


class Spec(Protocol[K_co, V_co]):
    """A table's declaration. One that is not `dated` keeps the present only."""

    @property
    def name(self) -> str: ...
    @property
    def key(self) -> type[K_co]: ...
    @property
    def row(self) -> type[V_co]: ...
    @property
    def dated(self) -> bool: ...


@cache
def _decoder(of: Any) -> "msgspec.msgpack.Decoder[Any]":
    return msgspec.msgpack.Decoder(of)


class _Chunk(msgspec.Struct, gc=False):
    """A row's versions replaced since the last flush, encoded at once while they are in cache."""

    first: int  # The day and position that it will be named by.
    count: int
    versions: bytearray

    def packed(self) -> bytes:
        return _ARRAY + self.count.to_bytes(4) + self.versions


class _Rows(dict[Any, Version]):
    """One table's present versions, read from LMDB when first asked for."""

    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        self.spec = spec
        self.dirty: set[Any] = set()
        self.replaced: dict[Any, _Chunk] = {}
        self.backdated: set[Any] = set()
        self._transaction = transaction
        self._name = _encode(spec.name)
        key: Any = spec.key
        row: Any = spec.row | None
        self._decode_key = _decoder(key).decode
        self._decode = _decoder(tuple[int, int, row]).decode
        self._decode_row = _decoder(row).decode
        self._cursor = transaction.cursor()
        self._any_stored = seek(self._cursor, self._name) and self._cursor.key().startswith(
            self._name
        )

    def __missing__(self, key: Any) -> Version:
        version = NEVER
        if self._any_stored:
            name = self._name + _encode(key)
            if stored := self._transaction.get(name):
                version = self._decode(unwrap(name, stored, TablesDamaged))
            else:
                seek(self._cursor, name)  # Proves that the row is absent, and not hidden by damage.
        self[key] = version
        return version

    def versions(self, prefix: tuple[object, ...], since: object) -> Iterator[tuple[Any, Version]]:
        """In key order: MessagePack keeps that of whole numbers from zero up, and of dates."""
        self.flush()
        arity = len(get_args(self.spec.key))
        start = self._name + (bytes([0x90 + arity]) if arity else b"")
        start += b"".join(map(_encode, prefix))
        first = b"" if since is None else _encode(since)
        decode_key, skip = self._decode_key, len(self._name)
        for name, value in entries(self._transaction.cursor(), start, first):
            yield decode_key(name[skip:]), self._decode(value)

    def earlier(self, key: Any, position: int, day: int) -> Version:
        """The last replaced version that lies within a cut."""
        for chunk in self._chunks(key, position, day):
            for at, on, row in reversed(_decode_versions(chunk)):
                if on <= day and at <= position:
                    return at, on, self._decode_row(row)
        return NEVER

    def _chunks(self, key: Any, position: int, day: int) -> Iterator[bytes]:
        """Those that may begin within a cut, the latest first."""
        if key in self.replaced:
            yield self.replaced[key].packed()
        beyond = ((day + 1) << _POSITION_BITS).to_bytes(8)
        for name, chunk in entries_before(self._cursor, PAST + self._name + _encode(key), beyond):
            if int.from_bytes(name[-8:]) & _POSITION_MASK <= position:
                yield chunk

    def flush(self) -> None:
        if not self.dirty:
            return
        table, past, present = self._name, {}, {}
        for key in self.backdated:
            self.replaced[key].first &= _POSITION_MASK
            self._undate_chunks(PAST + table + _encode(key))
        for key in self.dirty:
            name, version = table + _encode(key), self[key]
            if version is NEVER:
                self._transaction.delete(name)
                continue
            present[name] = _encode(version)
            if chunk := self.replaced.get(key):
                past[PAST + name + chunk.first.to_bytes(8)] = chunk.packed()
        put_all(self._cursor, past)
        put_all(self._cursor, present)
        self._any_stored = True
        self.dirty.clear()
        self.replaced.clear()
        self.backdated.clear()

    def _undate_chunks(self, row: bytes) -> None:
        dated = dict(entries(self._cursor, row, (1 << _POSITION_BITS).to_bytes(8)))
        for name in dated:
            self._transaction.delete(name)
        undated = {
            row + (int.from_bytes(name[-8:]) & _POSITION_MASK).to_bytes(8): value
            for name, value in dated.items()
        }
        put_all(self._cursor, undated)


class _OpenTables(dict[Spec[Any, Any], _Rows]):
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction

    def __missing__(self, spec: Spec[Any, Any]) -> _Rows:
        rows = self[spec] = _Rows(spec, self._transaction)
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

    def _version(self, rows: _Rows, key: Any) -> Version:
        return self._within(rows, key, rows[key])

    def _within(self, rows: _Rows, key: Any, latest: Version) -> Version:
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

    def _within(self, rows: _Rows, key: Any, latest: Version) -> Version:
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
        if table.dated:
            old = rows[key]
            if old is not NEVER and old[0] != self.position:
                if chunk := rows.replaced.get(key):
                    chunk.count += 1
                    _encode_into(old, chunk.versions, -1)
                else:
                    first = old[1] << _POSITION_BITS | old[0]
                    rows.replaced[key] = _Chunk(first, 1, bytearray(_encode(old)))
                if old[1] > self.day:
                    rows.backdated.add(key)
            rows[key] = (self.position, self.day, row)
        else:
            rows[key] = NEVER if row is None else (0, 0, row)
        rows.dirty.add(key)

    def delete(self, table: Spec[K, V], key: K) -> None:
        self.put(table, key, None)

    def flush(self) -> None:
        for rows in self._open.values():
            rows.flush()
            if len(rows) > CACHED_ROWS:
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

    def _within(self, rows: _Rows, key: Any, latest: Version) -> Version:
        self.newest_day_read = max(self.newest_day_read, latest[1])
        return latest
