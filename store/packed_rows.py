"""A dated table that is written often and read seldom: its writes are only ever appended.

Those whose keys begin alike are stored together, and reading one row reads all of its group.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, TypeAlias

import msgspec

from stackroom.store.checksum import entries, put_all
from stackroom.store.environment import Transaction
from stackroom.store.rows import NEVER, Rows, Spec, Version, array_of, decoder, encode

PACKED = b"g"

# Each key's versions, in the order of their writing.
Group: TypeAlias = dict[Any, list[Version[Any]]]

_encode_into = msgspec.msgpack.Encoder().encode_into


class _Chunk(msgspec.Struct, gc=False):
    first: int  # The position that it will be named by.
    count: int
    writes: bytearray


class PackedRows(Rows):
    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        super().__init__(spec, transaction)
        self.uncached, self._opening = None, PACKED + self._name
        key: Any = spec.key
        row: Any = spec.row | None
        self._decode = decoder(list[tuple[key, int, int, row]]).decode
        self._last_read: tuple[object, Group] | None = None

    def put(self, key: Any, row: Any, position: int, day: int) -> None:
        chunk = self._dirty.get(key[0])
        if chunk is None:
            chunk = self._dirty[key[0]] = _Chunk(position, 0, bytearray())
        chunk.count += 1
        _encode_into((key, position, day, row), chunk.writes, -1)
        self._last_read = None

    def load(self, key: Any) -> Version[Any]:
        return self._group(key[0]).get(key, [NEVER])[-1]

    def earlier(self, key: Any, latest: Any, position: int, day: int) -> Version[Any]:
        versions = reversed(self._group(key[0]).get(key, []))
        return next((v for v in versions if v.position <= position and v.day <= day), NEVER)

    def versions(
        self, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        for group in [self._group(prefix[0])] if prefix else self._groups(since):
            for key in sorted(group, key=encode):
                if key[: len(prefix)] == prefix and (since is None or key[len(prefix)] >= since):
                    yield key, group[key][-1]

    def write(self) -> None:
        chunks = {}
        for part, chunk in self._dirty.items():
            name = self._opening + encode(part) + chunk.first.to_bytes(8)
            chunks[name] = array_of(chunk.count, chunk.writes)
        put_all(self._cursor, chunks)
        self._dirty.clear()

    def _group(self, part: object) -> Group:
        if self._last_read is None or self._last_read[0] != part:
            chunks = [chunk for _, chunk in entries(self._cursor, self._opening + encode(part))]
            if unwritten := self._dirty.get(part):
                chunks.append(array_of(unwritten.count, unwritten.writes))
            self._last_read = part, self._unpacked(chunks)
        return self._last_read[1]

    def _groups(self, since: object) -> Iterator[Group]:
        self.write()
        first = b"" if since is None else encode(since)
        stored = entries(self._transaction.cursor(), self._opening, first)
        for _, named in groupby(stored, lambda entry: entry[0][:-8]):
            yield self._unpacked(chunk for _, chunk in named)

    def _unpacked(self, chunks: Iterable[bytes]) -> Group:
        group: Group = {}
        for chunk in chunks:
            for key, position, day, row in self._decode(chunk):
                group.setdefault(key, []).append(Version(position, day, row))
        return group
