"""Keeps today's rows in memory, and what was worked out for each record, from entry to entry.

`ReadCache` drops a whole report when a table that it read is written, and every loan writes the
table of loans. This cache drops only the rows that were written, so the report is soon made again.
"""

import threading
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar, TypeVarTuple

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Table
from stackroom.domain.people.records import TO_ERASE
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.version import VERSION
from stackroom.projections.engine.written_rows import Noting, Part, parts_written, written_since
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.versions import encode, parts_of


class Numbered(Protocol):
    """A record, or anything else that a number tells from the others of its kind."""

    @property
    def serial(self) -> int: ...


R = TypeVar("R", bound=Numbered)
K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
AnyTable: TypeAlias = Table[Any, Any]

# A table of which more has been read is not kept, so a report of every book leaves nothing behind.
MOST_ROWS = 60_000
MOST_QUESTIONS = 2_000
# These are written when someone is forgotten, and by a rebuild, which is how loans are unlinked.
ERASURES = (TO_ERASE.name, VERSION.name)


@dataclass
class _Rows:
    """What has been read of one table while it had this change mark."""

    mark: int
    by_key: dict[Any, Any] = field(default_factory=dict)
    scans: dict[tuple[object, ...], list[tuple[Any, Any]]] = field(default_factory=dict)
    count: int = 0

    def updated(self, mark: int, written: dict[Any, Any]) -> "_Rows":
        """A copy, since another thread may still be reading the library as it was."""
        scans = self.scans.copy()
        for key, row in written.items():
            parts = parts_of(key)
            for prefix in (parts[:length] for length in range(len(parts) + 1)):
                if prefix in scans:
                    scans[prefix] = _with_row(scans[prefix], key, row)
        return _Rows(mark, self.by_key | written, scans, self.count)


class _Answer(NamedTuple):
    record: object
    value: Any
    reads: frozenset[Part]
    generation: int  # It has held ever since.


@dataclass
class _Answers:
    """One function's results, by the record's serial, and every table that any of them read."""

    by_serial: dict[int, _Answer] = field(default_factory=dict)
    tables: frozenset[AnyTable] = frozenset()


@dataclass
class _Kept:
    """All of it is true of one day, as known after one generation."""

    head: Generation
    day: Day
    erasures: dict[str, int]
    rows: dict[AnyTable, _Rows] = field(default_factory=dict)
    # Too many to copy for each generation, so they are shared, and changed only under the lock.
    answers: dict[Hashable, _Answers] = field(default_factory=dict)


class RowCache:
    """Held in memory only. Threads may share it."""

    def __init__(self) -> None:
        self._kept: _Kept | None = None
        self._lock = threading.Lock()

    def clear(self) -> None:
        with self._lock:
            self._kept = None

    def over(self, state: State, snapshot: Snapshot, known: Generation, day: Day) -> State:
        """The same state. It is read through the cache if it is today's, with all now known."""
        is_replay = isinstance(state, StoredTables)
        if known != snapshot.head or day != clock.today() or is_replay:
            return state
        erasures = snapshot.tables.change_marks(ERASURES)
        with self._lock:
            kept, self._kept = self._kept, None  # If what follows fails, nothing is left half done.
            if kept is None or (kept.day, kept.erasures) != (day, erasures):
                kept = _Kept(known, day, erasures)
            elif kept.head.number < known.number:
                kept = _carried_forward(kept, snapshot)
            self._kept = kept
        # Another thread may have taken it beyond this snapshot.
        return CachedState(state, snapshot.tables, kept, self) if kept.head == known else state

    def add(self, kept: _Kept, question: Hashable, new: _Answers) -> None:
        """Results that come after a later generation has been taken in are not kept."""
        with self._lock:
            if kept is self._kept:
                if len(kept.answers) >= MOST_QUESTIONS:
                    kept.answers.clear()
                answers = kept.answers.setdefault(question, _Answers())
                answers.tables |= new.tables
                answers.by_serial |= new.by_serial


def _carried_forward(old: _Kept, snapshot: Snapshot) -> _Kept:
    """Without what the later generations may have changed."""
    # What is read here must not count as read by the report that is about to run.
    snapshot = Snapshot(snapshot.tables.reopened(), snapshot.log, snapshot.keys)
    rows = old.rows.copy()
    marks = snapshot.tables.change_marks(table.name for table in rows)
    stale = {table for table in rows if rows[table].mark != marks[table.name]}
    written = written_since(snapshot, old.head, old.day) if stale else {}
    for table, kept in rows.items():
        if kept.count > MOST_ROWS or (table in stale and table not in written):
            rows[table] = _Rows(marks[table.name])
        elif table in stale:
            rows[table] = kept.updated(marks[table.name], written[table])
    changed, unknown = parts_written(written), stale - written.keys()
    for answers in old.answers.values():
        by_serial = answers.by_serial
        if answers.tables & unknown:
            by_serial.clear()
        elif answers.tables & stale:
            for serial in [n for n, x in by_serial.items() if not changed.isdisjoint(x.reads)]:
                del by_serial[serial]
    return _Kept(snapshot.head, old.day, old.erasures, rows, old.answers)


def _with_row(scan: list[tuple[Any, Any]], key: Any, row: Any) -> list[tuple[Any, Any]]:
    """A scan's result with one row put in, replaced or, for None, taken out."""
    at = bisect_left(scan, encode(key), key=lambda entry: encode(entry[0]))
    after = at + (at < len(scan) and scan[at][0] == key)
    return [*scan[:at], *([] if row is None else [(key, row)]), *scan[after:]]


class CachedState:
    """Today's state, for one request."""

    def __init__(self, state: State, tables: StoredTables, kept: _Kept, cache: RowCache) -> None:
        self._state, self._tables, self._kept, self._cache = state, tables, kept, cache
        self._used: dict[AnyTable, _Rows] = {}
        self.changed, self.last_use, self.as_of = state.changed, state.last_use, state.as_of

    def get(self, table: Table[K, V], key: K) -> V | None:
        rows = self._used.get(table) or self._use(table)
        row: V | None = rows.by_key.get(key, _UNREAD)
        if row is _UNREAD:
            row = self._state.get(table, key)
            rows.count += 1
            if rows.count <= MOST_ROWS:
                rows.by_key[key] = row
        return row

    def need(self, table: Table[K, V], key: K) -> V:
        row = self.get(table, key)
        return self._state.need(table, key) if row is None else row

    def scan(
        self, table: Table[K, V], *prefix: object, since: object = None, limit: int | None = None
    ) -> list[tuple[K, V]]:
        if since is not None or limit is not None:
            return self._state.scan(table, *prefix, since=since, limit=limit)
        rows = self._use(table)
        if (found := rows.scans.get(prefix)) is None:
            found = self._state.scan(table, *prefix)
            rows.count += len(found) + 1
            if rows.count <= MOST_ROWS:
                rows.scans[prefix] = found
                rows.by_key.update(found)
        return found.copy()

    def answers(
        self, question: Hashable, records: Iterable[R], work: Callable[[State, R], T]
    ) -> list[T]:
        old, new = self._kept.answers.get(question, _Answers()), dict[int, _Answer]()
        generation, found = self._kept.head.number, []
        for record in records:
            answer = old.by_serial.get(record.serial)
            is_usable = answer and answer.generation <= generation
            if not (answer and is_usable and (answer.record is record or answer.record == record)):
                noting = Noting(self._state, set())
                value = work(noting, record)
                answer = _Answer(record, value, frozenset(noting.reads), generation)
                new[record.serial] = answer
            found.append(answer.value)
        tables = frozenset(table for each in new.values() for table, _ in each.reads)
        for table in tables | old.tables:
            self._use(table)
        if new:
            self._cache.add(self._kept, question, _Answers(new, tables))
        return found

    def _use(self, table: AnyTable) -> _Rows:
        if table not in self._used:
            self._tables.note_read(table)
            mark = self._tables.change_marks([table.name])[table.name]
            self._used[table] = self._kept.rows.setdefault(table, _Rows(mark))
        return self._used[table]


_UNREAD: Any = object()


def for_each(
    state: State,
    records: Iterable[R],
    work: Callable[[State, R, *Arguments], T],
    *arguments: *Arguments,
) -> list[T]:
    """What a pure function gives for each record. Nobody may change those values.

    For a page, each is kept until a row that was read for it is written.
    """
    if isinstance(state, CachedState):
        return state.answers((work, arguments), records, lambda at, x: work(at, x, *arguments))
    return [work(state, record, *arguments) for record in records]


def sorted_records(state: State, records: Iterable[R], key: Callable[[R], Any]) -> list[R]:
    """As `sorted`. For a page each key is kept, so `key` must be the same function every time."""
    listed = list(records)
    keys = for_each(state, listed, _key_of, key)
    return [listed[at] for at in sorted(range(len(listed)), key=keys.__getitem__)]


def _key_of(state: State, record: R, key: Callable[[R], Any]) -> Any:
    return key(record)
