"""Applies a change to earlier events, by projecting again only the events that it can reach.

Those are the later events that write a changed row, or that name the record in its key. So a
projection may read only rows that it also writes, rows of a record that its event names, and
tables whose role is `global`. A test checks that every projection keeps to this.
"""

import heapq
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from stackroom.domain.core.messages import Event
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.core.state import Table, Tables
from stackroom.domain.history.amendments import VERDICTS, version_at
from stackroom.projections.dispatch import steps_for
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.revision import Rehearsal, Revision
from stackroom.store.tables.versions import Version, parts_of
from stackroom.store.tables.views import View

# To detect duplicates: the position of each command that had an `id`, by that id's digest.
IDS = Table("id", bytes, int, dated=False)

Cell: TypeAlias = tuple[Table[Any, Any], Any]  # A table and a key.
Writes: TypeAlias = dict[Cell, Version[Any]]
# The event at a position of the log. None is for a generation's record, or one to be left out.
EventAt: TypeAlias = Callable[[int], Event | None]


def true_from(event: Event) -> int:
    """The first day, as an ordinal, on which the event's rows count."""
    return 1 if event.timeless else event.date.toordinal()


def project(event: Event, tables: Tables) -> None:
    for step in steps_for(type(event)):
        step(event, tables)
    if event.id_digest:
        tables.put(IDS, event.id_digest, tables.position)


def rehearse(event: Event, position: int, before: View) -> Rehearsal:
    """Find out what an event writes, without keeping it."""
    rehearsal = Rehearsal(before, position, true_from(event))
    project(event, rehearsal)
    return rehearsal


def record_in(key: object) -> int | None:
    """The first number in a key, which is a record's serial if the row belongs to one."""
    return next((part for part in parts_of(key) if type(part) is int), None)


@dataclass(frozen=True)
class Revisit:
    """One place in the history, just before its event."""

    position: int
    event: Event | None  # The version that has counted here until now.
    writes: Writes  # What that version wrote.
    original: View
    revised: View


class Refold:
    """Call `settle` for each of the `visits` in turn. The tables change only on `apply`."""

    def __init__(self, tables: StoredTables, event_at: EventAt, end: int) -> None:
        """`end` is the first position after the history that is to be changed."""
        self.revision = Revision(tables)
        self._tables, self._event_at, self._end = tables, event_at, end
        self._waiting: list[int] = []
        self._reached = 0
        self._followed: set[int | str] = set()
        self._counters: dict[Cell, int] = {}
        # The days for which an event was projected from a row dated after it, first and after last.
        self.days_needing_replay: list[tuple[int, int]] = []

    def include(self, positions: Iterable[int]) -> None:
        for position in positions:
            heapq.heappush(self._waiting, position)

    def include_next(self, count: int) -> None:
        later = range(self._reached + 1, self._end)[:count]
        self.include(position for position in later if self._is_place(position))

    def follow(self, terms: Iterable[int | str]) -> None:
        """Visit every later event that names one of these serials, or is of one of these types."""
        for term in terms:
            if term not in self._followed:
                self._followed.add(term)
                later = self._tables.index.positions_after(term, self._reached)
                self.include(map(self._tables.place_of, later))

    def visits(self) -> Iterator[Revisit]:
        while self._waiting:
            position = heapq.heappop(self._waiting)
            if position > self._reached:
                self._reached = position
                version = version_at(self._tables, position)
                event = self._event_at(version) if version else None
                original = self.revision.original(position)
                writes = rehearse(event, position, original).writes if event else {}
                yield Revisit(position, event, writes, original, self.revision.revised(position))

    def settle(self, visit: Revisit, event: Event | None) -> None:
        """Say which event now counts at the place visited. It may be the same one, or none."""
        writes: Writes = {}
        if event:
            rehearsal = rehearse(event, visit.position, visit.revised)
            writes = rehearsal.writes
            if rehearsal.newest_day_read > rehearsal.day:
                self.days_needing_replay.append((rehearsal.day, rehearsal.newest_day_read))
        if event is not visit.event:
            uses = (event.date.toordinal(), serials_in(type(event))(event)) if event else (0, ())
            self.revision.uses[visit.position] = uses
        for cell in visit.writes | writes:
            self._rewrite(visit.position, cell, visit.writes.get(cell), writes.get(cell))

    def differs(self, cell: Cell, position: int) -> bool:
        """Whether a row, or the date on it, has changed as of just before a position."""
        if not self.revision.has_changed(*cell):
            return False
        old, new = self.revision.original(position), self.revision.revised(position)
        return old.get(*cell) != new.get(*cell) or old.changed(*cell) != new.changed(*cell)

    def apply(self) -> None:
        self.revision.apply()
        for (table, key), number in self._counters.items():
            if number > (self._tables.get(table, key) or 0):
                self._tables.put(table, key, number)

    def _rewrite(
        self, position: int, cell: Cell, old: Version[Any] | None, new: Version[Any] | None
    ) -> None:
        table, key = cell
        if table.role == "counter":
            if new:
                self._counters[cell] = max(new.row or 0, self._counters.get(cell, 0))
            return
        if table.role == "lasting" and old:
            new = Version(position, min(old.day, new.day), new.row) if new else old
        if new != old:
            if not self.revision.has_changed(table, key):
                self._follow_readers(table, key)
            self.revision.set(table, key, position, new)
        if self.revision.has_changed(table, key):
            following = self.revision.next_write(table, key, position)
            if following and self.differs(cell, position + 1):
                self.include([following])

    def _follow_readers(self, table: Table[Any, Any], key: Any) -> None:
        if table.role == "global":
            self.include_next(self._end)
        # A number that is no serial, such as a year, only brings in events that come out the same.
        elif serial := record_in(key):
            self.follow([serial])

    def _is_place(self, position: int) -> bool:
        """A corrected version, like an amendment, has no place of its own in the history."""
        is_amended = self._tables.get(VERDICTS, position) is not None
        return is_amended or self._tables.place_of(position) == position
