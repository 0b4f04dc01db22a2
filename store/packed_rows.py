"""A dated table that is written often and read seldom: its writes are only ever appended.

Those whose keys begin alike are stored together, and reading one row reads all of its group.
"""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from stackroom.store.chunks import Lists
from stackroom.store.environment import Transaction
from stackroom.store.rows import NEVER, Rows, Spec, Version, decoder, encode

PACKED = b"g"

# Each key's versions, in the order of their writing.
Group: TypeAlias = dict[Any, list[Version[Any]]]


class PackedRows(Rows):
    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        super().__init__(spec, transaction)
        self.uncached = None
        self._writes = Lists(transaction, PACKED + self._name)
        key: Any = spec.key
        row: Any = spec.row | None
        self._decode_writes = decoder(list[tuple[key, int, int, row]]).decode
        self._last_read: tuple[object, Group] | None = None

    def put(self, key: Any, row: Any, position: int, day: int) -> None:
        self._writes.add(key[0], (key, position, day, row))
        self._last_read = None

    def load(self, key: Any) -> Version[Any]:
        return self._group(key[0]).get(key, [NEVER])[-1]

    def earlier(self, key: Any, latest: Any, position: int, day: int) -> Version[Any]:
        versions = reversed(self._group(key[0]).get(key, []))
        return next((v for v in versions if v.position <= position and v.day <= day), NEVER)

    def versions(
        self, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        groups: Iterable[Group] = (
            [self._group(prefix[0])]
            if prefix
            else map(self._unpacked, self._writes.read_all(since))
        )
        for group in groups:
            for key in sorted(group, key=encode):
                if key[: len(prefix)] == prefix and (since is None or key[len(prefix)] >= since):
                    yield key, group[key][-1]

    def flush(self) -> None:
        self._writes.flush()

    def _group(self, part: object) -> Group:
        if self._last_read is None or self._last_read[0] != part:
            self._last_read = part, self._unpacked(self._writes.read(part))
        return self._last_read[1]

    def _unpacked(self, chunks: Iterable[bytes]) -> Group:
        group: Group = {}
        for chunk in chunks:
            for key, position, day, row in self._decode_writes(chunk):
                group.setdefault(key, []).append(Version(position, day, row))
        return group
