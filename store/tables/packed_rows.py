"""A dated table that is written often and read seldom: a write is appended to a list.

Keys have two parts or more. Those with the same first part are stored, and read, as one group.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any, TypeAlias

from stackroom.store.tables.chunks import Lists
from stackroom.store.tables.rows import Rows, Spec, decoder
from stackroom.store.tables.transactions import Transaction
from stackroom.store.tables.versions import NEVER, Tail, Version, encode

PACKED = b"g"

Write: TypeAlias = tuple[Any, int, int, Any]  # Key, position, day and row.
# By the second part of their keys, and then in the order of their writing.
Group: TypeAlias = defaultdict[object, list[Write]]


class PackedRows(Rows):
    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        super().__init__(spec, transaction)
        self.cache.uncached = None
        self._writes = Lists(transaction, PACKED + self._name)
        key: Any = spec.key
        row: Any = spec.row | None
        self._decode_writes = decoder(list[tuple[key, int, int, row]]).decode
        self._groups_read: dict[object, Group] = {}

    def put(self, key: Any, row: Any, position: int, day: int) -> None:
        write = key, position, day, row
        self._writes.add(key[0], write)
        if key[0] in self._groups_read:
            self._groups_read[key[0]][key[1]].append(write)

    def load(self, key: Any) -> Version[Any]:
        return next(self._newest_first(key), NEVER)

    def earlier(self, key: Any, latest: Any, position: int, day: int) -> Version[Any]:
        versions = self._newest_first(key)
        return next((v for v in versions if v.position <= position and v.day <= day), NEVER)

    def versions(
        self, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        writes: Iterable[Write]
        if len(prefix) > 1:
            writes = self._group(prefix[0])[prefix[1]]
        elif prefix:
            writes = chain.from_iterable(self._group(prefix[0]).values())
        else:
            writes = self._decoded(self._writes.read_all(since))
        latest = {key: Version(position, day, row) for key, position, day, row in writes}
        for key in sorted(latest, key=encode):
            if key[: len(prefix)] == prefix and (since is None or key[len(prefix)] >= since):
                yield key, latest[key]

    def versions_from(self, key: Any, position: int) -> list[Version[Any]]:
        return [each for each in self._newest_first(key) if each.position >= position][::-1]

    def rewrite(self, tails: Sequence[Tail[Any, Any]]) -> None:
        by_group: defaultdict[object, dict[Any, Tail[Any, Any]]] = defaultdict(dict)
        for tail in tails:
            by_group[tail.key[0]][tail.key] = tail
        for part, own in by_group.items():
            old = self._decoded(self._writes.read(part))
            writes = [each for each in old if each[0] not in own or each[1] < own[each[0]].start]
            writes += [(key, v.position, v.day, v.row) for key in own for v in own[key].versions]
            self._writes.replace(part, sorted(writes, key=itemgetter(1)))
            self._groups_read.pop(part, None)

    def flush(self) -> None:
        self._writes.flush()
        self._groups_read.clear()

    def _newest_first(self, key: Any) -> Iterator[Version[Any]]:
        writes = reversed(self._group(key[0])[key[1]])
        return (Version(position, day, row) for to, position, day, row in writes if to == key)

    def _group(self, part: object) -> Group:
        if part not in self._groups_read:
            group: Group = defaultdict(list)
            for write in self._decoded(self._writes.read(part)):
                group[write[0][1]].append(write)
            self._groups_read[part] = group
        return self._groups_read[part]

    def _decoded(self, chunks: Iterable[bytes]) -> Iterator[Write]:
        return chain.from_iterable(map(self._decode_writes, chunks))
