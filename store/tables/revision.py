"""Trying out a different history in memory, before it is written to the tables."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date
from typing import Any, TypeAlias, TypeVar

from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.rows import Rows, Spec
from stackroom.store.tables.undated_rows import UndatedRows
from stackroom.store.tables.versions import KeySet, Tail, Version, position_of
from stackroom.store.tables.views import Overlay, Past, View

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

LAST_DAY = date.max.toordinal()

# By position: the day and the serials of the event that now counts there.
Uses: TypeAlias = dict[int, tuple[int, Sequence[int]]]


class MissingRow(LookupError):
    """An event needs a row that a revised history does not have. The tables are not damaged."""


class Rewound(Past):
    """Every table, dated or not, as it was after the event at a position."""

    def get(self, table: Spec[K, V], key: K) -> V | None:
        return View.get(self, table, key)

    def cut(self, position: int, day: date) -> "Rewound":
        return Rewound(self, min(position, self.position), min(day.toordinal(), self.day))

    def last_use(self, serial: int) -> date | None:
        return self.last_use_with(serial, {})

    def last_use_with(self, serial: int, revised: Uses) -> date | None:
        places = ((self.place_of(at), day) for at, day in self.index.entries(serial))
        uses = [(place, day) for place, day in places if place and place not in revised]
        uses += [(place, day) for place, (day, serials) in revised.items() if serial in serials]
        day = max((day for place, day in uses if place <= self.position), default=None)
        return date.fromordinal(day) if day else None

    def _version(self, rows: Rows, key: Any) -> Version[Any]:
        if isinstance(rows, UndatedRows):
            return rows.version_at(key, self.position)
        return super()._version(rows, key)

    def _versions(
        self, rows: Rows, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        if isinstance(rows, UndatedRows):
            return rows.versions_at(prefix, since, self.position)
        return super()._versions(rows, prefix, since)

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        return super()._within(rows, key, latest) if rows.spec.dated else latest


class Revision:
    """Changes to the history of rows. They must be made in the order of their positions."""

    def __init__(self, tables: StoredTables) -> None:
        self._tables = tables
        self.tails: dict[Spec[Any, Any], dict[Any, Tail[Any, Any]]] = {}
        self.keys: dict[Spec[Any, Any], KeySet] = {}
        self.uses: Uses = {}

    def original(self, position: int) -> Rewound:
        """The state just before the event at a position, without these changes."""
        return Rewound(self._tables, position - 1, LAST_DAY)

    def revised(self, position: int) -> View:
        """The state just before the event at a position, with these changes."""
        return _Revised(self, self.original(position))

    def has_changed(self, table: Spec[K, V], key: K) -> bool:
        return key in self.tails.get(table, ())

    def set(self, table: Spec[K, V], key: K, position: int, version: Version[V] | None) -> None:
        """Say what the event at a position now writes to a row. None is for no write at all."""
        tails = self.tails.setdefault(table, {})
        if key not in tails:
            tails[key] = Tail(key, position, self._tables.versions_from(table, key, position))
            self.keys.setdefault(table, KeySet()).add(key)
        versions = tails[key].versions
        first = bisect_left(versions, position, key=position_of)
        after = bisect_right(versions, position, key=position_of)
        versions[first:after] = [version] if version else []

    def next_write(self, table: Spec[K, V], key: K, position: int) -> int | None:
        """The position of the next event that writes a row which has changed."""
        versions = self.tails[table][key].versions
        after = bisect_right(versions, position, key=position_of)
        return versions[after].position if after < len(versions) else None

    def apply(self) -> None:
        for table, tails in self.tails.items():
            self._tables.rewrite(table, list(tails.values()))
        self._tables.note_rewrite()


class _Revised(Overlay):
    def __init__(self, revision: Revision, original: Rewound) -> None:
        super().__init__(original)
        self._revision, self._original = revision, original

    def cut(self, position: int, day: date) -> View:
        return _Revised(self._revision, self._original.cut(position, day))

    def last_use(self, serial: int) -> date | None:
        return self._original.last_use_with(serial, self._revision.uses)

    def _own(self, rows: Rows, key: Any) -> Version[Any] | None:
        tails, cut = self._revision.tails.get(rows.spec), self._original
        if not tails or key not in tails:
            return None
        tail = tails[key]
        found = tail.last_within(cut.position, cut.day)
        return found or cut.cut(tail.start - 1, date.max)._version(rows, key)

    def _own_keys(self, rows: Rows, prefix: tuple[object, ...], since: object) -> Iterable[Any]:
        keys = self._revision.keys.get(rows.spec)
        return keys.matching(prefix, since) if keys else ()


class Rehearsal(Overlay):
    """Takes an event's writes on top of a view, and keeps them in `writes` alone."""

    def __init__(self, base: View, position: int = 0, day: int = 0) -> None:
        super().__init__(base)
        self.position, self.day = position, day
        self.writes: dict[tuple[Any, Any], Version[Any]] = {}  # By table and key.
        self.newest_day_read = day
        self._last_day = LAST_DAY

    def put(self, table: Spec[K, V], key: K, row: V | None) -> None:
        self.writes[table, key] = Version(self.position, self.day if table.dated else 0, row)

    def delete(self, table: Spec[K, V], key: K) -> None:
        self.put(table, key, None)

    def need(self, table: Spec[K, V], key: K) -> V:
        row = self.get(table, key)
        if row is None:
            raise MissingRow(table.name, key)
        return row

    def last_use(self, serial: int) -> date | None:
        return self._base.last_use(serial)

    def cut(self, position: int, day: date) -> View:
        then = Rehearsal(self._base.cut(position, day))
        then.writes, then._last_day = self.writes, min(day.toordinal(), self._last_day)
        return then

    def _own(self, rows: Rows, key: Any) -> Version[Any] | None:
        version = self.writes.get((rows.spec, key))
        return version if version and version.day <= self._last_day else None

    def _own_keys(self, rows: Rows, prefix: tuple[object, ...], since: object) -> Iterable[Any]:
        keys = KeySet()
        for table, key in self.writes:
            if table is rows.spec:
                keys.add(key)
        return keys.matching(prefix, since)

    def _version(self, rows: Rows, key: Any) -> Version[Any]:
        return self._within(rows, key, super()._version(rows, key))

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        self.newest_day_read = max(self.newest_day_read, latest.day)
        return latest
