"""One table's rows as LMDB holds them: the present versions, and chunks of those replaced."""

from collections.abc import Hashable, Iterator
from functools import cache
from typing import Any, Protocol, TypeAlias, TypeVar, get_args

import msgspec

from stackroom.store.checksum import entries, entries_before, put_all, seek, unwrap
from stackroom.store.environment import Transaction
from stackroom.store.errors import TablesDamaged

K_co = TypeVar("K_co", bound=Hashable, covariant=True)
V_co = TypeVar("V_co", covariant=True)

# Position, day as an ordinal, and the row or None where it was deleted.
Version: TypeAlias = tuple[int, int, Any]
NEVER: Version = (0, 0, None)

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


class Rows(dict[Any, Version]):
    """One table's present versions, read from LMDB when first asked for."""

    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        self.spec = spec
        self.dirty: set[Any] = set()
        self._replaced: dict[Any, _Chunk] = {}
        self._backdated: set[Any] = set()
        self._transaction = transaction
        self._name = _encode(spec.name)
        key: Any = spec.key
        row: Any = spec.row | None
        arity = len(get_args(key))
        self._opening = self._name + (bytes([0x90 + arity]) if arity else b"")  # Of every key.
        self._decode_key = _decoder(key).decode
        self._decode = _decoder(tuple[int, int, row]).decode
        self._decode_row = _decoder(row).decode
        self._cursor = transaction.cursor()
        self._any_stored = seek(self._cursor, self._name) and self._cursor.key().startswith(
            self._name
        )

    def __missing__(self, key: Any) -> Version:
        if not self._any_stored:
            return NEVER
        name, version = self._name + _encode(key), NEVER
        if stored := self._transaction.get(name):
            version = self._decode(unwrap(name, stored, TablesDamaged))
        else:
            seek(self._cursor, name)  # Proves that the row is absent, and not hidden by damage.
        self[key] = version
        return version

    def supersede(self, key: Any, old: Version, day: int) -> None:
        """Keep a version that an event of this day has replaced."""
        if chunk := self._replaced.get(key):  # Then the row is dirty already.
            chunk.count += 1
            _encode_into(old, chunk.versions, -1)
        else:
            first = old[1] << _POSITION_BITS | old[0]
            self._replaced[key] = _Chunk(first, 1, bytearray(_encode(old)))
            self.dirty.add(key)
        if old[1] > day:
            self._backdated.add(key)

    def versions(self, prefix: tuple[object, ...], since: object) -> Iterator[tuple[Any, Version]]:
        """In key order: MessagePack keeps that of whole numbers from zero up, and of dates."""
        self.flush()
        if not self._any_stored:
            return
        start = self._opening + b"".join(map(_encode, prefix))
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
        if key in self._replaced:
            yield self._replaced[key].packed()
        beyond = ((day + 1) << _POSITION_BITS).to_bytes(8)
        for name, chunk in entries_before(self._cursor, PAST + self._name + _encode(key), beyond):
            if int.from_bytes(name[-8:]) & _POSITION_MASK <= position:
                yield chunk

    def flush(self) -> None:
        if not self.dirty:
            return
        table, past, present = self._name, {}, {}
        for key in self._backdated:
            self._replaced[key].first &= _POSITION_MASK
            self._undate_chunks(PAST + table + _encode(key))
        for key in self.dirty:
            name, version = table + _encode(key), self[key]
            if version is NEVER:
                self._transaction.delete(name)
                continue
            present[name] = _encode(version)
            if chunk := self._replaced.get(key):
                past[PAST + name + chunk.first.to_bytes(8)] = chunk.packed()
        put_all(self._cursor, past)
        put_all(self._cursor, present)
        self._any_stored = True
        self.dirty.clear()
        self._replaced.clear()
        self._backdated.clear()

    def _undate_chunks(self, row: bytes) -> None:
        dated = dict(entries(self._cursor, row, (1 << _POSITION_BITS).to_bytes(8)))
        for name in dated:
            self._transaction.delete(name)
        undated = {
            row + (int.from_bytes(name[-8:]) & _POSITION_MASK).to_bytes(8): value
            for name, value in dated.items()
        }
        put_all(self._cursor, undated)
