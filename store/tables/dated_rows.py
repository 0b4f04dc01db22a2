"""A table that keeps every version of its rows: the present one, and chunks of those replaced.

Say that book 7 is lent at position 20 on 1 March, and comes back at position 31 on 9 March. Its
row in the table of loans is then (31, 9 March, None), and carries (20, 1 March, the loan) as the
start of a chunk. A full chunk moves to a key of its own, named by its first day and position. A
span (7, 1 March, 9 March) is also noted, so that a scan of 5 March finds the deleted row.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import msgspec

from stackroom.store.checksum import entries, entry_before, put_all
from stackroom.store.tables.chunks import Lists, chunk_of
from stackroom.store.tables.rows import Rows, Spec, decoder
from stackroom.store.tables.transactions import Transaction
from stackroom.store.tables.versions import NEVER, Tail, Version, encode

V = TypeVar("V")

# Present rows, past versions and the index share LMDB's main database, told apart by their first
# byte. Opening a named database would make every reader wait for a batch in progress.
PAST, SPANS = b"p", b"s"
CHUNK_BYTES = 320
# A chunk is named by the day and position of its first version, so that one seek finds any day's.
# Those of a row that was written out of date order are under day 0.
_POSITION_BITS = 40
_POSITION_MASK = (1 << _POSITION_BITS) - 1
_DAY_BITS = 22


class _Replaced(msgspec.Struct, array_like=True, gc=False):
    position: int
    day: int
    row: msgspec.Raw


_decode_chunk = msgspec.msgpack.Decoder(list[_Replaced]).decode


class _Present(Version[V]):
    """A row's latest version, with the chunk that is still being filled with those before it.

    They are one object and one entry, because a large batch spends its time waiting for memory.
    """

    chunk_name: int = 0  # Until the row is first replaced.
    count: int = 0
    replaced: bytes = b""


class DatedRows(Rows):
    version_type = _Present

    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        super().__init__(spec, transaction)
        row: Any = spec.row | None
        self._decode_row = decoder(row).decode
        self._past = PAST + self._name
        # (key, first day, day replaced) of each replaced row, listed by the size of that span and
        # by when it began. Any day's are then in two lists of each size.
        self._spans = Lists(transaction, SPANS + self._name)
        self._full_chunks: dict[bytes, bytes] = {}
        self._backdated: set[Any] = set()
        # Positions only rise, so a row with a later one than this is already marked to be written.
        self._dirty_after = _POSITION_MASK

    def put(self, key: Any, row: Any, position: int, day: int) -> None:
        old: Any = self.cache.versions.get(key, self.cache.uncached) or self.load(key)
        if old is NEVER:
            self.cache.versions[key] = self._dirty[key] = _Present(position, day, row)
            return
        if old.position <= self._dirty_after:
            self._dirty[key], self._dirty_after = old, min(position, self._dirty_after)
        if old.position != position:
            if not old.count:
                old.chunk_name = old.day << _POSITION_BITS | old.position
            if old.day > day:
                old.chunk_name &= _POSITION_MASK
                self._backdated.add(key)
            elif old.day < day and old.row is not None:
                size = (day - old.day).bit_length()
                self._spans.add((size, old.day >> size), (key, old.day, day))
            old.count += 1
            old.replaced += encode((old.position, old.day, old.row))
            if len(old.replaced) > CHUNK_BYTES:
                name = self._past + encode(key) + old.chunk_name.to_bytes(8)
                self._full_chunks[name] = chunk_of(old.count, old.replaced)
                old.count, old.replaced = 0, b""
            old.position, old.day = position, day
        old.row = row

    def earlier(self, key: Any, latest: Any, position: int, day: int) -> Version[Any]:
        if latest is NEVER or not latest.chunk_name:  # It has never been replaced.
            return NEVER
        beyond = (day + 1) << _POSITION_BITS
        if latest.count and latest.chunk_name < beyond:
            found = self._last_within(chunk_of(latest.count, latest.replaced), position, day)
            if found:
                return found
        if self._full_chunks or self._backdated:
            self.write()
        row, end = self._past + encode(key), beyond.to_bytes(8)
        while entry := entry_before(self._transaction.cursor(), row, end):
            end = entry[0][-8:]
            may_hold = int.from_bytes(end) & _POSITION_MASK <= position
            if may_hold and (found := self._last_within(entry[1], position, day)):
                return found
        return NEVER

    def versions_for(
        self, prefix: tuple[object, ...], since: object, position: int, day: int
    ) -> Iterator[tuple[Any, Version[Any]]]:
        """Spares a seek for each deleted row, as for each book that was not on loan that day."""
        standing = None
        for key, latest in self.versions(prefix, since):
            if latest.row is None and latest.position <= position and not prefix:
                if standing is None:
                    standing = self._replaced_since(day)
                if key not in standing:
                    continue
            yield key, latest

    def versions_from(self, key: Any, position: int) -> list[Version[Any]]:
        found: list[Version[Any]] = []
        for _, versions in self._chunks_newest_first(key):
            found[:0] = (each for each in versions if each.position >= position)
            if versions[0].position <= position:
                break
        return found

    def rewrite(self, tails: Sequence[Tail[Any, Any]]) -> None:
        for tail in tails:
            for version in (*self._truncate(tail.key, tail.start), *tail.versions):
                self.put(tail.key, version.row, version.position, version.day)
        self.write()  # `put` counts on positions that only rise, which these did not.

    def flush(self) -> None:
        super().flush()
        self._spans.flush()

    def write(self) -> None:
        if not self._dirty:
            return
        put_all(self._transaction.cursor(), self._full_chunks)
        for key in self._backdated:
            self._undate_chunks(self._past + encode(key))
        super().write()
        self._full_chunks.clear()
        self._backdated.clear()
        self._dirty_after = _POSITION_MASK

    def _chunks_newest_first(self, key: Any) -> Iterator[tuple[bytes, list[Version[Any]]]]:
        """Each chunk's name and versions. The one in the present row has no name."""
        latest: Any = self.latest(key)
        if latest is NEVER:
            return
        replaced = self._decoded(chunk_of(latest.count, latest.replaced))
        yield b"", [*replaced, Version(latest.position, latest.day, latest.row)]
        if latest.chunk_name:
            self.write()
            row, end = self._past + encode(key), b"\xff" * 8
            while entry := entry_before(self._transaction.cursor(), row, end):
                end = entry[0][-8:]
                yield entry[0], self._decoded(entry[1])

    def _truncate(self, key: Any, position: int) -> list[Version[Any]]:
        """Remove a row's versions from a position on, by whole chunks.

        Returns the earlier versions that went with them, which are to be put again.
        """
        kept: list[Version[Any]] = []
        present: Version[Any] = NEVER
        for name, versions in self._chunks_newest_first(key):
            if kept:  # Any name other than 0 tells `earlier` that there are older chunks.
                assert isinstance(present, _Present)
                present.chunk_name = present.position
                break
            if name:
                self._transaction.delete(name)
            if kept := [each for each in versions if each.position < position]:
                present = _Present(kept[0].position, kept[0].day, kept[0].row)
        self.cache.versions[key] = self._dirty[key] = present
        return kept[1:]

    def _decoded(self, chunk: bytes) -> list[Version[Any]]:
        return [Version(x.position, x.day, self._decode_row(x.row)) for x in _decode_chunk(chunk)]

    def _replaced_since(self, day: int) -> set[Any]:
        """The keys that had a row on this day, which a later day's event has replaced."""
        kind: Any = self.spec.key
        decode = decoder(list[tuple[kind, int, int]]).decode
        return {
            key
            for size in range(1, _DAY_BITS + 1)
            for began in (day >> size, (day >> size) - 1)
            for chunk in self._spans.read((size, began))
            for key, first, replaced in decode(chunk)
            if first <= day < replaced
        }

    def _last_within(self, chunk: bytes, position: int, day: int) -> Version[Any] | None:
        for each in reversed(_decode_chunk(chunk)):
            if each.day <= day and each.position <= position:
                return Version(each.position, each.day, self._decode_row(each.row))
        return None

    def _undate_chunks(self, row: bytes) -> None:
        dated = dict(entries(self._transaction.cursor(), row, (1 << _POSITION_BITS).to_bytes(8)))
        for name in dated:
            self._transaction.delete(name)
        undated = {
            row + (int.from_bytes(name[-8:]) & _POSITION_MASK).to_bytes(8): value
            for name, value in dated.items()
        }
        put_all(self._transaction.cursor(), undated)
