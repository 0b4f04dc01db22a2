"""Keeps what was worked out from the tables, until one of the tables that it read is changed."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeVar

from stackroom.domain.core.fields import Day
from stackroom.projections.engine.fold import HEAD
from stackroom.projections.engine.row_cache import ERASURES, RowCache
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.store.log.chain import Generation

T = TypeVar("T")

MOST_RESULTS, MOST_ROWS = 200, 300_000


class _Kept(NamedTuple):
    value: Any
    rows: int
    marks: dict[str, int]  # By table.


class ReadCache:
    """Held in memory only. Threads may share it, so nobody may change a value that it gives."""

    def __init__(self) -> None:
        self._kept: OrderedDict[Hashable, _Kept] = OrderedDict()
        self.rows = RowCache()  # For the work to read through.
        self._erasures: dict[str, int] = {}
        self._lock = threading.Lock()

    def get(
        self,
        snapshot: Snapshot,
        known: Generation,
        day: Day,
        question: Hashable,
        work: Callable[[], T],
        rows: Callable[[T], Sequence[object]],
    ) -> T:
        """What `work` gives, which must depend on nothing but the question, the cut and the tables.

        `rows` picks out the bulk of it, by which the cache's size is limited.
        """
        tables = snapshot.tables
        key = question, None if known == snapshot.head else known.number, day
        erasures = tables.change_marks(ERASURES)
        with self._lock:
            if erasures != self._erasures:
                self._kept.clear()
                self.rows.clear()
                self._erasures = erasures
            kept = self._kept.get(key)
        if kept is None or kept.marks != tables.change_marks(kept.marks):
            value = work()
            # Every batch changes the head, so it counts only for work that has read the log too.
            read = tables.names_read() - (set() if snapshot.has_read_log() else {HEAD.name})
            kept = _Kept(value, len(rows(value)), tables.change_marks(read) | erasures)
        self._keep(key, kept)
        found: T = kept.value
        return found

    def _keep(self, key: Hashable, kept: _Kept) -> None:
        with self._lock:
            self._kept[key] = kept
            self._kept.move_to_end(key)
            others = sum(each.rows for each in self._kept.values()) - kept.rows
            while len(self._kept) > MOST_RESULTS or others > MOST_ROWS:
                others -= self._kept.popitem(last=False)[1].rows
