"""Which rows the latest entries wrote, and whether a piece of work read any of them."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Any, TypeAlias, TypeVar

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Table
from stackroom.projections.engine.refold import rehearse
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.store.log.chain import Generation
from stackroom.store.tables.revision import Revision
from stackroom.store.tables.versions import parts_of
from stackroom.store.tables.views import LAST_REWRITE

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

# By table and key, the new row or None for one that was deleted.
Written: TypeAlias = dict[Table[Any, Any], dict[Any, Any]]
# The rows of a table whose keys have the same first part. None stands for any row of the table.
Part: TypeAlias = tuple[Table[Any, Any], object]

# Beyond this many positions of the log, reading the tables afresh is likely to be quicker.
MOST_REHEARSED = 400


def written_since(snapshot: Snapshot, known: Generation, day: Day) -> Written:
    """The rows that later events wrote for a day. They are found by projecting each again.

    It is empty if there are too many events, or if one is an amendment or of a later day.
    """
    tables, head = snapshot.tables, snapshot.head
    is_amended = (tables.get(LAST_REWRITE, 0) or 0) > known.position
    if is_amended or head.position - known.position > MOST_REHEARSED:
        return {}
    written: Written = defaultdict(dict)
    history = Revision(tables)
    for generation in map(snapshot.generation, range(known.number + 1, head.number + 1)):
        for at in range(generation.first, generation.position):
            writes = rehearse(snapshot.event(at), at, history.original(at)).writes
            for (table, key), version in writes.items():
                if version.day > day.toordinal():  # The clock has been put back.
                    return {}
                written[table][key] = version.row
    return dict(written)


def parts_written(written: Written) -> set[Part]:
    parts = {(table, parts_of(key)[0]) for table, keys in written.items() for key in keys}
    return parts | {(table, None) for table in written}


class Noting:
    """A state that notes every part of a table that it is asked about, even one with no rows."""

    def __init__(self, state: State, reads: set[Part]) -> None:
        self._state, self.reads = state, reads

    def get(self, table: Table[K, V], key: K) -> V | None:
        self.reads.add((table, parts_of(key)[0]))
        return self._state.get(table, key)

    def need(self, table: Table[K, V], key: K) -> V:
        self.reads.add((table, parts_of(key)[0]))
        return self._state.need(table, key)

    def scan(
        self, table: Table[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        self.reads.add((table, prefix[0] if prefix else None))
        return self._state.scan(table, *prefix, since=since, limit=limit)

    def changed(self, table: Table[K, V], key: K) -> Day | None:
        self.reads.add((table, parts_of(key)[0]))
        return self._state.changed(table, key)

    def last_use(self, serial: int) -> Day | None:
        raise TypeError("a result that depends on the log itself cannot be kept")

    def as_of(self, day: Day) -> State:
        return Noting(self._state.as_of(day), self.reads)
