"""The library as it would be if some people were forgotten, to see what in a report is theirs."""

from collections.abc import Container, Hashable
from typing import TypeVar

from msgspec.structs import replace

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import State, Table
from stackroom.domain.people.records import ExplainedEvent, ReasonGiven, SealedEvent
from stackroom.projections.engine.snapshot import Snapshot

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class UnnamedState:
    """Rows that only find a person by their number stay, so that a report's options still work."""

    def __init__(self, state: State, people: Container[int]) -> None:
        self._state, self._people = state, people

    def get(self, table: Table[K, V], key: K) -> V | None:
        row = self._state.get(table, key)
        if row is None or (isinstance(row, ReasonGiven) and row.about in self._people):
            return None
        return self._left_of(table, key, row)

    def need(self, table: Table[K, V], key: K) -> V:
        return self._left_of(table, key, self._state.need(table, key))

    def scan(
        self, table: Table[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        found = self._state.scan(table, *prefix, since=since, limit=limit)
        return [(key, self._left_of(table, key, row)) for key, row in found]

    def changed(self, table: Table[K, V], key: K) -> Day | None:
        return self._state.changed(table, key)

    def last_use(self, serial: int) -> Day | None:
        return self._state.last_use(serial)

    def as_of(self, day: Day) -> State:
        return UnnamedState(self._state.as_of(day), self._people)

    def _left_of(self, table: Table[K, V], key: K, row: V) -> V:
        personal = table.personal
        if personal and personal.erased and personal.owner(key, row) in self._people:
            row = personal.erased(row)
        return row


class UnnamedLog(Snapshot):
    def __init__(self, snapshot: Snapshot, people: Container[int]) -> None:
        super().__init__(snapshot.tables, snapshot.log, snapshot.keys)
        self._people = people

    def event(self, position: int) -> Event:
        event = super().event(position)
        is_theirs = isinstance(event, SealedEvent | ExplainedEvent) and event.person in self._people
        return replace(event, details=None) if is_theirs else event
