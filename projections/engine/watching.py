"""Finding out what a report reads."""

from collections.abc import Hashable
from typing import Any, TypeAlias, TypeVar

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Table

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

Reads: TypeAlias = dict[Table[Any, Any], set[Any]]


class Watched:
    """A state that notes, in `reads`, the key of every row that it is asked for."""

    def __init__(self, state: State, reads: Reads) -> None:
        self._state, self._reads = state, reads

    def get(self, table: Table[K, V], key: K) -> V | None:
        self._reads.setdefault(table, set()).add(key)
        return self._state.get(table, key)

    def need(self, table: Table[K, V], key: K) -> V:
        self._reads.setdefault(table, set()).add(key)
        return self._state.need(table, key)

    def scan(
        self, table: Table[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        found = self._state.scan(table, *prefix, since=since, limit=limit)
        self._reads.setdefault(table, set()).update(key for key, _ in found)
        return found

    def changed(self, table: Table[K, V], key: K) -> Day | None:
        self._reads.setdefault(table, set()).add(key)
        return self._state.changed(table, key)

    def last_use(self, serial: int) -> Day | None:
        return self._state.last_use(serial)

    def as_of(self, day: Day) -> State:
        return Watched(self._state.as_of(day), self._reads)
