"""A table that keeps every version of its rows: the present one, and chunks of those replaced."""

from typing import Any, TypeVar

import msgspec

from stackroom.store.checksum import entries, entries_before, put_all
from stackroom.store.environment import Transaction
from stackroom.store.rows import NEVER, Rows, Spec, Version, array_of, decoder, encode

V = TypeVar("V")

# Present rows, past versions and the index share LMDB's main database, told apart by their first
# byte. Opening a named database would make every reader wait for a batch in progress.
PAST = b"p"
CHUNK_VERSIONS = 16
# A chunk is named by the day and position of its first version, so that one seek finds any day's.
# Those of a row that was written out of date order are under day 0.
_POSITION_BITS = 40
_POSITION_MASK = (1 << _POSITION_BITS) - 1

_decode_chunk = msgspec.msgpack.Decoder(list[tuple[int, int, msgspec.Raw]]).decode


class _Present(Version[V]):
    """A row's latest version, with the chunk that is being filled with those before it.

    They are one object because a large batch spends its time waiting for memory.
    """

    replaced: bytes | None = None  # None until the row is written to.
    count: int = 0
    first: int = 0


class DatedRows(Rows):
    version_type = _Present

    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        super().__init__(spec, transaction)
        self._decode_row = decoder(spec.row | None).decode
        self._chunks: dict[bytes, bytes] = {}
        self._backdated: set[Any] = set()

    def put(self, key: Any, row: Any, position: int, day: int) -> None:
        old: Any = self.cache.get(key, self.uncached) or self.load(key)
        if old is NEVER:
            self.cache[key] = self._dirty[key] = _Present(position, day, row, b"")
            return
        if old.replaced is None:
            old.replaced, self._dirty[key] = b"", old
        if old.position != position:
            if not old.count:
                old.first = old.day << _POSITION_BITS | old.position
            old.replaced += encode((old.position, old.day, old.row))
            old.count += 1
            if old.count == CHUNK_VERSIONS:
                self._close_chunk(key, old)
            if old.day > day:
                self._backdated.add(key)
            old.position, old.day = position, day
        old.row = row

    def earlier(self, key: Any, position: int, day: int) -> Version[Any]:
        if key in self._dirty:
            self.write()
        row, beyond = self._past_of(key), ((day + 1) << _POSITION_BITS).to_bytes(8)
        for name, chunk in entries_before(self._cursor, row, beyond):
            if int.from_bytes(name[-8:]) & _POSITION_MASK <= position:
                for at, on, stored in reversed(_decode_chunk(chunk)):
                    if on <= day and at <= position:
                        return Version(at, on, self._decode_row(stored))
        return NEVER

    def write(self) -> None:
        if not self._dirty:
            return
        table, present = self._name, {}
        for key, latest in self._dirty.items():
            present[table + encode(key)] = encode((latest.position, latest.day, latest.row))
            if latest.count:
                self._close_chunk(key, latest)
            latest.replaced = None
        put_all(self._cursor, self._chunks)
        put_all(self._cursor, present)
        for key in self._backdated:
            self._undate_chunks(self._past_of(key))
        self._dirty.clear()
        self._chunks.clear()
        self._backdated.clear()

    def _past_of(self, key: Any) -> bytes:
        return PAST + self._name + encode(key)

    def _close_chunk(self, key: Any, latest: Any) -> None:
        name = self._past_of(key) + latest.first.to_bytes(8)
        self._chunks[name] = array_of(latest.count, latest.replaced)
        latest.replaced, latest.count = b"", 0

    def _undate_chunks(self, row: bytes) -> None:
        dated = dict(entries(self._cursor, row, (1 << _POSITION_BITS).to_bytes(8)))
        for name in dated:
            self._transaction.delete(name)
        undated = {
            row + (int.from_bytes(name[-8:]) & _POSITION_MASK).to_bytes(8): value
            for name, value in dated.items()
        }
        put_all(self._cursor, undated)
