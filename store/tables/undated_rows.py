"""A table that answers for the present only.

An undo log notes what each write replaced, so that a correction can go back to an earlier position.
Nothing else reads the undo log, and going back costs as much as has been written since.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any, TypeAlias

from stackroom.store.tables.chunks import Lists
from stackroom.store.tables.rows import Rows, Spec, decoder
from stackroom.store.tables.transactions import Transaction
from stackroom.store.tables.versions import NEVER, KeySet, Tail, Version, merged

UNDO_LOG = b"j"
# The undo log is kept in lists of this many positions, so that a correction rewrites little.
BLOCK = 256

Write: TypeAlias = tuple[int, Any, Any]  # Position, key, and the row that was replaced.
_position = itemgetter(0)


class _ReadBack:
    """The undo log from one block on, by key."""

    def __init__(self, block: int, writes: Iterator[Write]) -> None:
        self.block, self.keys = block, KeySet()
        self.writes: dict[Any, list[Write]] = {}
        for write in writes:
            known = self.writes.get(write[1])
            if known is None:
                self.writes[write[1]] = [write]
                self.keys.add(write[1])
            elif known[-1][0] != write[0]:  # Of one event's writes, the first has the old row.
                known.append(write)


class UndatedRows(Rows):
    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        super().__init__(spec, transaction)
        self._undo_log = Lists(transaction, UNDO_LOG + self._name)
        self._read_back: _ReadBack | None = None

    def put(self, key: Any, row: Any, position: int, day: int) -> None:
        """A write at position 0 belongs to no event, and is left out of the undo log."""
        if position:
            old = self.cache.versions.get(key, self.cache.uncached) or self.load(key)
            self._undo_log.add(position // BLOCK, (position, key, old.row))
            self._read_back = None
        self.cache.versions[key] = self._dirty[key] = NEVER if row is None else Version(0, 0, row)

    def version_at(self, key: Any, position: int) -> Version[Any]:
        """The row as it was after the event at a position."""
        later = self._writes_from(key, position + 1, limit=1)
        return Version(0, 0, later[0][2]) if later else self.latest(key)

    def versions_at(
        self, prefix: tuple[object, ...], since: object, position: int
    ) -> Iterator[tuple[Any, Version[Any]]]:
        written = self._since(position + 1).keys.matching(prefix, since)
        then = {key: self.version_at(key, position) for key in written}
        return merged(self.versions(prefix, since), then)

    def versions_from(self, key: Any, position: int) -> list[Version[Any]]:
        writes = self._writes_from(key, position)
        rows = [*(replaced for _, _, replaced in writes[1:]), self.latest(key).row]
        return [Version(write[0], 0, row) for write, row in zip(writes, rows, strict=False)]

    def rewrite(self, tails: Sequence[Tail[Any, Any]]) -> None:
        starts = {tail.key: tail.start for tail in tails}
        added: defaultdict[int, list[Write]] = defaultdict(list)
        blocks, present = set[int](), {}
        for tail in tails:
            blocks.update(at // BLOCK for at, _, _ in self._writes_from(tail.key, tail.start))
            row = self.version_at(tail.key, tail.start - 1).row
            for version in tail.versions:
                added[version.position // BLOCK].append((version.position, tail.key, row))
                row = version.row
            present[tail.key] = row
        for block in blocks | added.keys():
            writes = self._decoded(self._undo_log.read(block))
            kept = (each for each in writes if each[1] not in starts or each[0] < starts[each[1]])
            self._undo_log.replace(block, sorted([*kept, *added[block]], key=_position))
        for key, row in present.items():
            self.put(key, row, 0, 0)
        self._read_back = None

    def flush(self) -> None:
        super().flush()
        self._undo_log.flush()

    def _writes_from(self, key: Any, position: int, limit: int | None = None) -> list[Write]:
        writes = self._since(position).writes.get(key, [])
        first = bisect_left(writes, position, key=_position)
        return writes[first : limit and first + limit]

    def _since(self, position: int) -> _ReadBack:
        block = position // BLOCK
        if self._read_back is None or self._read_back.block > block:
            self._read_back = _ReadBack(block, self._decoded(self._undo_log.read_all(block)))
        return self._read_back

    def _decoded(self, chunks: Iterator[bytes]) -> Iterator[Write]:
        key: Any = self.spec.key
        row: Any = self.spec.row | None
        return chain.from_iterable(map(decoder(list[tuple[int, key, row]]).decode, chunks))
