"""Keeps today's rows in memory, and what was worked out for each record, from entry to entry.

`ReadCache` drops a whole report when a table that it read is written, and every loan writes the
table of loans. This cache drops only the rows that were written, so the report is soon made again.
"""

import threading
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias, TypeVar, TypeVarTuple

from stackroom.domain.core.fields import Day
from stackroom.domain.core.registers import R
from stackroom.domain.core.state import State, Table
from stackroom.domain.people.records import TO_ERASE
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.version import VERSION
from stackroom.projections.engine.written_rows import Noting, Part, parts_written, written_since
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.versions import encode, parts_of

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


@dataclass
class _Answers:
    """One function's results, by the record's serial."""

    by_serial: dict[int, _Answer] = field(default_factory=dict)
    tables: set[AnyTable] = field(default_factory=set)


@dataclass
class _Kept:
    """All of it is true of one day, as known after one generation."""

    head: Generation
    day: Day
    erasures: dict[str, int]
    rows: dict[AnyTable, _Rows] = field(default_factory=dict)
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
            if self._kept is None or (self._kept.day, self._kept.erasures) != (day, erasures):
                self._kept = _Kept(known, day, erasures)
            elif self._kept.head.number < known.number:
                self._kept = _carried_forward(self._kept, snapshot)
            kept = self._kept
        # Another thread may have taken it beyond this snapshot.
        return CachedState(state, snapshot.tables, kept) if kept.head == known else state


def _carried_forward(old: _Kept, snapshot: Snapshot) -> _Kept:
    """Without what the later generations may have changed."""
    # What is read here must not count as read by the report that is about to run.
    snapshot = Snapshot(snapshot.tables.reopened(), snapshot.log, snapshot.keys)
    # In this order, so that every table behind an answer is among these, whoever is adding to them.
    answers = {name: x.by_serial.copy() for name, x in old.answers.copy().items()}
    read = {name: old.answers[name].tables.copy() for name in answers}
    rows = old.rows.copy()
    marks = snapshot.tables.change_marks(table.name for table in rows)
    stale = {table for table in rows if rows[table].mark != marks[table.name]}
    written = written_since(snapshot, old.head) if stale else {}
    state = snapshot.tables.cut(snapshot.head.position, old.day)
    new = _Kept(snapshot.head, old.day, old.erasures)
    for table, kept in rows.items():
        if kept.count > MOST_ROWS or (table in stale and table not in written):
            new.rows[table] = _Rows(marks[table.name])
        elif table in stale:
            present = {key: state.get(table, key) for key in written[table]}
            new.rows[table] = kept.updated(marks[table.name], present)
        else:
            new.rows[table] = kept
    changed, unknown = parts_written(written), stale - written.keys()
    for name, by_serial in answers.items() if len(answers) <= MOST_QUESTIONS else ():
        if read[name].isdisjoint(unknown):
            if not read[name].isdisjoint(stale):
                by_serial = {n: x for n, x in by_serial.items() if changed.isdisjoint(x.reads)}
            new.answers[name] = _Answers(by_serial, read[name])
    return new


def _with_row(scan: list[tuple[Any, Any]], key: Any, row: Any) -> list[tuple[Any, Any]]:
    """A scan's result with one row put in, replaced or, for None, taken out."""
    at = bisect_left(scan, encode(key), key=lambda entry: encode(entry[0]))
    after = at + (at < len(scan) and scan[at][0] == key)
    return [*scan[:at], *([] if row is None else [(key, row)]), *scan[after:]]


class CachedState:
    """Today's state, for one request."""

    def __init__(self, state: State, tables: StoredTables, kept: _Kept) -> None:
        self._state, self._tables, self._kept = state, tables, kept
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
        kept, found = self._kept.answers.setdefault(question, _Answers()), []
        for record in records:
            answer = kept.by_serial.get(record.serial)
            if answer is None or (answer.record is not record and answer.record != record):
                noting = Noting(self._state, set())
                answer = _Answer(record, work(noting, record), frozenset(noting.reads))
                for table in {table for table, _ in answer.reads} - kept.tables:
                    self._use(table)
                    kept.tables.add(table)
                kept.by_serial[record.serial] = answer
            found.append(answer.value)
        for table in kept.tables.copy():
            self._use(table)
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


def sorted_records(state: State, records: list[R], key: Callable[[R], Any]) -> list[R]:
    """As `sorted`. For a page each key is kept, so `key` must be the same function every time."""
    keys = for_each(state, records, _key_of, key)
    return [records[at] for at in sorted(range(len(records)), key=keys.__getitem__)]


def _key_of(state: State, record: R, key: Callable[[R], Any]) -> Any:
    return key(record)
