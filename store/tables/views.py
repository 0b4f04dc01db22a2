"""Reading the tables, at the present or at a cut. This makes the state bitemporal.

Every write is stamped with the position and day of the event that made it, and the version it
replaces is kept. The state at a cut is then each row's last version within the cut, with no replay.
"""

from collections.abc import Container, Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from operator import itemgetter
from typing import Any, TypeVar

from stackroom.store.errors import TablesDamaged
from stackroom.store.tables.dated_rows import DatedRows
from stackroom.store.tables.index import Index
from stackroom.store.tables.packed_rows import PackedRows
from stackroom.store.tables.personal_file import PersonalView
from stackroom.store.tables.personal_rows import PersonalRows
from stackroom.store.tables.rows import Cache, Rows, Spec
from stackroom.store.tables.superseded import Superseded
from stackroom.store.tables.transactions import Transaction
from stackroom.store.tables.undated_rows import UndatedRows
from stackroom.store.tables.versions import Version, merged

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

ANY_POSITION = 2**63
NOT_OPEN = Cache()  # It stays empty.


@dataclass(frozen=True, eq=False)
class _OwnTable:
    name: str
    key: type[Any] = int
    row: type[int] = int
    dated: bool = False
    packed: bool = False
    personal: None = None


# Under the key 0: the position of the last event that rewrote the history of any row.
LAST_REWRITE = _OwnTable("last-rewrite")
# By position, for the events that do not simply count where they lie: the position at which one
# counts instead, or 0 if it does not count at all.
PLACES = _OwnTable("place")
# Under the key 0: the last position at which a personal row was written.
PERSONAL_REACH = _OwnTable("personal-reach")
# By the name of a table: a random number that is drawn again whenever the table is written.
CHANGE_MARKS = _OwnTable("change-mark", key=str)


class OpenTables(dict[Spec[Any, Any], Rows]):
    def __init__(self, transaction: Transaction, personal: PersonalView) -> None:
        self._transaction, self._personal = transaction, personal
        self._superseded: dict[Spec[Any, Any], Superseded] = {}
        self.caches: dict[Spec[Any, Any], Cache] = {}

    def __missing__(self, spec: Spec[Any, Any]) -> Rows:
        rows: Rows
        if spec.personal:
            rows = PersonalRows(spec, self._transaction, self._personal)
        else:
            kind = PackedRows if spec.packed else DatedRows if spec.dated else UndatedRows
            rows = kind(spec, self._transaction)
        self[spec], self.caches[spec] = rows, rows.cache
        return rows

    def clear(self) -> None:
        super().clear()
        self.caches.clear()

    def superseded(self, spec: Spec[Any, Any]) -> Superseded:
        if spec not in self._superseded:
            self._superseded[spec] = Superseded(spec, self._transaction)
        return self._superseded[spec]


def lost(table: Spec[Any, Any]) -> TablesDamaged:
    return TablesDamaged(f"the table {table.name} has lost a row")


class View:
    """What can be asked of the tables, whether at the present or at a cut."""

    _open: OpenTables
    index: Index

    def get(self, table: Spec[K, V], key: K) -> V | None:
        row: V | None = self._version(self._open[table], key).row
        return row

    def need(self, table: Spec[K, V], key: K) -> V:
        """A row that another row or an event refers to, and that therefore exists."""
        row = self.get(table, key)
        if row is None:
            raise lost(table)
        return row

    def changed(self, table: Spec[K, V], key: K) -> date | None:
        """The date of the event that last wrote or deleted a row."""
        day = self._version(self._open[table], key).day
        return date.fromordinal(day) if day else None

    def written(self, table: Spec[K, V], key: K) -> int:
        """The position of the event that last wrote or deleted a row, or 0."""
        return self._version(self._open[table], key).position

    def scan(
        self, table: Spec[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        """The rows whose keys begin with `prefix`, and whose next part is at least `since`."""
        rows, within = self._open[table], self._within
        found = []
        for key, latest in self._versions(rows, prefix, since):
            row = within(rows, key, latest).row
            if row is not None:
                found.append((key, row))
                if len(found) == limit:
                    break
        return found

    def last_use(self, serial: int) -> date | None:
        """The latest date of any event, as now known, that names a record."""
        latest_first = sorted(self.index.entries(serial), key=itemgetter(1), reverse=True)
        day = next((day for position, day in latest_first if self.place_of(position)), None)
        return date.fromordinal(day) if day else None

    def place_of(self, position: int) -> int:
        """Where in the history an event counts, as now known. It is 0 if it does not."""
        place: int | None = self._open[PLACES].latest(position).row
        return position if place is None else place

    def as_of(self, day: date) -> "View":
        return self.cut(ANY_POSITION, day)

    def cut(self, position: int, day: date) -> "View":
        """What was true at the end of a day, as known after the event at a position."""
        raise NotImplementedError

    def _versions(
        self, rows: Rows, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        return rows.versions(prefix, since)

    def _load(self, table: Spec[Any, Any], key: Any) -> Version[Any]:
        return self._open[table].latest(key)

    def _version(self, rows: Rows, key: Any) -> Version[Any]:
        return self._within(rows, key, rows.latest(key))

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        raise NotImplementedError


class Past(View):
    """The dated tables at a cut, with every correction that has been made since."""

    def __init__(self, whole: View, position: int, day: int) -> None:
        self._open, self._caches, self.index = whole._open, whole._open.caches, whole.index
        self.position, self.day = position, day

    def get(self, table: Spec[K, V], key: K) -> V | None:
        cache = self._caches.get(table, NOT_OPEN)
        version: Version[V] = cache.versions.get(key, cache.uncached) or self._load(table, key)
        if version.day > self.day or version.position > self.position or not table.dated:
            version = self._open[table].earlier(key, version, self.position, self.day)
        return version.row

    def cut(self, position: int, day: date) -> "Past":
        return Past(self, min(position, self.position), min(day.toordinal(), self.day))

    def _versions(
        self, rows: Rows, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        return rows.versions_for(prefix, since, self.position, self.day)

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        if latest.day <= self.day and latest.position <= self.position and rows.spec.dated:
            return latest
        return rows.earlier(key, latest, self.position, self.day)


class Overlay(View):
    """Another view, with some of its rows replaced."""

    def __init__(self, base: View) -> None:
        self._base, self._open, self.index = base, base._open, base.index

    def _own(self, rows: Rows, key: Any) -> Version[Any] | None:
        """The version to show in place of the base's, if there is one."""
        raise NotImplementedError

    def _own_keys(self, rows: Rows, prefix: tuple[object, ...], since: object) -> Iterable[Any]:
        """At least those keys of a scan for which `_own` has a version."""
        raise NotImplementedError

    def _version(self, rows: Rows, key: Any) -> Version[Any]:
        return self._own(rows, key) or self._base._version(rows, key)

    def _versions(
        self, rows: Rows, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        own = {key: self._version(rows, key) for key in self._own_keys(rows, prefix, since)}
        within, stored = self._base._within, self._base._versions(rows, prefix, since)
        return merged(((key, within(rows, key, latest)) for key, latest in stored), own)

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        return latest


class AsKnownAt(Overlay):
    """A cut without the corrections that were made after the position `known`."""

    def __init__(self, past: Past, known: int) -> None:
        super().__init__(past)
        self._past, self._known = past, known
        self._corrected: dict[Spec[Any, Any], Container[Any]] = {}

    def get(self, table: Spec[K, V], key: K) -> V | None:
        if table.personal:
            return super().get(table, key)
        corrected = self._corrected.get(table)
        if corrected is None:
            corrected = self._corrected[table] = self._superseded(table).tails
        return super().get(table, key) if key in corrected else self._past.get(table, key)

    def cut(self, position: int, day: date) -> View:
        return AsKnownAt(self._past.cut(position, day), self._known)

    def _superseded(self, table: Spec[Any, Any]) -> Superseded:
        return self._open.superseded(table).after(self._known)

    def _own(self, rows: Rows, key: Any) -> Version[Any] | None:
        past, position = self._past, self._past.position
        if isinstance(rows, PersonalRows):
            return rows.as_known_at(key, self._known, position, past.day)
        for corrected_at, tail in self._superseded(rows.spec).tails.get(key, ()):
            if corrected_at > self._known:
                if version := tail.last_within(position, past.day):
                    return version
                position = min(position, tail.start - 1)
        return past.cut(position, date.max)._version(rows, key)

    def _own_keys(self, rows: Rows, prefix: tuple[object, ...], since: object) -> Iterable[Any]:
        if isinstance(rows, PersonalRows):
            return [key for key, _ in rows.versions(prefix, since) if rows.amended_at(key)]
        return self._superseded(rows.spec).keys.matching(prefix, since)
