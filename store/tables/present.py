"""The tables at the present, open for writing inside one LMDB transaction."""

import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby, islice
from typing import Any, TypeVar

from stackroom.store.checksum import unwrap
from stackroom.store.errors import TablesDamaged
from stackroom.store.tables import personal_rows
from stackroom.store.tables.chunks import HEADER_BYTES, NUMBER_BYTES
from stackroom.store.tables.dated_rows import PAST, SPANS
from stackroom.store.tables.index import INDEX, Index
from stackroom.store.tables.packed_rows import PACKED
from stackroom.store.tables.personal_file import PersonalView
from stackroom.store.tables.personal_rows import PersonalRows
from stackroom.store.tables.rows import Rows, Spec
from stackroom.store.tables.superseded import SUPERSEDED
from stackroom.store.tables.transactions import Transaction, TransactionInParts
from stackroom.store.tables.undated_rows import UNDO_LOG
from stackroom.store.tables.versions import Tail, Version, encode
from stackroom.store.tables.views import (
    CHANGE_MARKS,
    LAST_REWRITE,
    NOT_OPEN,
    PERSONAL_REACH,
    AsKnownAt,
    OpenTables,
    Past,
    View,
    lost,
)

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

COPIED_AT_ONCE = 20_000
_IN_CHUNKS = (INDEX, UNDO_LOG, PACKED, PAST, SPANS, SUPERSEDED)


def _whole(entry: tuple[bytes, bytes]) -> bytes:
    """An entry's name, or for a chunk the name of what it is a part of."""
    name = entry[0]
    return name[:-NUMBER_BYTES] if name[:1] in _IN_CHUNKS else name


class StoredTables(View):
    """The present, inside one LMDB transaction. Set `position` and `day` before writing."""

    def __init__(self, transaction: Transaction, personal: PersonalView) -> None:
        self._transaction, self._personal = transaction, personal
        self.index = Index(transaction)
        self.position = self.day = 0
        # Lets the caller see whether an event was projected from rows dated after it.
        self.newest_day_read = 0
        self._open = OpenTables(transaction, personal)
        self._caches = self._open.caches
        personal.open_at(self._personal_reach())
        self._asked: tuple[date, View] | None = None
        self._changed: set[str] = set()  # The tables written since the last flush.

    def as_of(self, day: date) -> View:
        if self._asked is None or self._asked[0] != day:  # A batch asks for one day many times.
            self._asked = day, super().as_of(day)
        return self._asked[1]

    def cut(self, position: int, day: date) -> View:
        past = Past(self, position, day.toordinal())
        is_outdated = position < (self.get(LAST_REWRITE, 0) or 0)
        return AsKnownAt(past, position) if is_outdated else past

    # These are spelled out, because each command comes through them many times.

    def get(self, table: Spec[K, V], key: K) -> V | None:
        cache = self._caches.get(table, NOT_OPEN)
        version: Version[V] = cache.versions.get(key, cache.uncached) or self._load(table, key)
        if version.day > self.newest_day_read:
            self.newest_day_read = version.day
        return version.row

    def need(self, table: Spec[K, V], key: K) -> V:
        cache = self._caches.get(table, NOT_OPEN)
        version: Version[V] = cache.versions.get(key, cache.uncached) or self._load(table, key)
        if version.row is None:
            raise lost(table)
        if version.day > self.newest_day_read:
            self.newest_day_read = version.day
        return version.row

    def changed(self, table: Spec[K, V], key: K) -> date | None:
        cache = self._caches.get(table, NOT_OPEN)
        day = (cache.versions.get(key, cache.uncached) or self._load(table, key)).day
        if day > self.newest_day_read:
            self.newest_day_read = day
        return date.fromordinal(day) if day else None

    def put(self, table: Spec[K, V], key: K, row: V | None) -> None:
        self._changed.add(table.name)
        self._open[table].put(key, row, self.position, self.day)

    def delete(self, table: Spec[K, V], key: K) -> None:
        self.put(table, key, None)

    def note_read(self, table: Spec[K, V]) -> None:
        """For a reader that has some of a table's rows from a cache."""
        self._open[table]

    def reopened(self) -> "StoredTables":
        """The same tables, with nothing read yet. Only for tables that are not being written."""
        return StoredTables(self._transaction, self._personal)

    def names_read(self) -> set[str]:
        """The tables of which any row has been asked for, at the present or at a cut."""
        return {table.name for table in self._open}

    def change_marks(self, names: Iterable[str]) -> dict[str, int]:
        """A table whose mark is the same in two transactions has the same rows in both."""
        return {name: self._open[CHANGE_MARKS].latest(name).row or 0 for name in names}

    def all_change_marks(self) -> dict[str, int]:
        return dict(self.scan(CHANGE_MARKS))

    def versions_from(self, table: Spec[K, V], key: K, position: int) -> list[Version[V]]:
        return self._open[table].versions_from(key, position)

    def rewrites(self, table: Spec[K, V], key: K, after: int, upto: int) -> list[int]:
        """The positions, within a range, at which the history of a row was rewritten."""
        if isinstance(rows := self._open[table], PersonalRows):
            return [position for position in rows.amended_at(key) if after < position <= upto]
        tails = self._open.superseded(table).after(after).tails.get(key, ())
        return [position for position, _ in tails if after < position <= upto]

    def rewrite(self, table: Spec[K, V], tails: Sequence[Tail[K, V]]) -> None:
        """Change the history of some rows. Cuts before `position` still show what they did."""
        self._changed.add(table.name)
        rows = self._open[table]
        if isinstance(rows, PersonalRows):
            rows.amend(tails, self.position)
            return
        if table.dated:
            old = (Tail(x.key, x.start, rows.versions_from(x.key, x.start)) for x in tails)
            self._open.superseded(table).add(self.position, old)
        rows.rewrite(tails)

    def note_rewrite(self) -> None:
        """Say that the event at `position` may have changed the history of rows."""
        self._changed.add(LAST_REWRITE.name)
        self._open[LAST_REWRITE].put(0, self.position, 0, 0)

    def flush(self) -> None:
        """Hand all that has changed to the transaction."""
        if self._personal.reached != self._personal_reach():
            self._open[PERSONAL_REACH].put(0, self._personal.reached, 0, 0)
        mark = int.from_bytes(os.urandom(7))
        while self._changed:
            self._open[CHANGE_MARKS].put(self._changed.pop(), mark, 0, 0)
        for rows in self._open.values():
            rows.flush()
        self.index.flush()

    def flush_part(self) -> None:
        """As `flush`, in the middle of a long job. In a file that is being filled, it commits."""
        self.flush()
        if isinstance(self._transaction, TransactionInParts):
            self._transaction.commit_part()

    def copy_into(self, transaction: TransactionInParts, personal: PersonalView) -> None:
        """Copy all that has been flushed into empty files."""
        self._personal.copy_into(personal)
        stored = iter(self._transaction.cursor())
        while part := list(islice(stored, COPIED_AT_ONCE)):
            if transaction.cursor().putmulti(part, append=True) != (len(part), len(part)):
                raise TablesDamaged("the stored keys are out of order")
            transaction.commit_part()

    def release_rows(self) -> None:
        """Free the memory of the rows read so far. Only for tables that are not being written."""
        self._open.clear()

    def contents(self) -> Iterator[tuple[bytes, bytes]]:
        """Everything stored, in a form that does not depend on when it was flushed."""
        yield from personal_rows.contents(self._personal)
        for name, stored in groupby(self._transaction.cursor(), _whole):
            if name.startswith(encode(PERSONAL_REACH.name)):
                continue  # A replay after an erasure writes fewer personal rows.
            if name.startswith(encode(CHANGE_MARKS.name)):
                continue
            skip = HEADER_BYTES if name[:1] in _IN_CHUNKS else 0
            yield name, b"".join(unwrap(*each, TablesDamaged)[skip:] for each in stored)

    def _personal_reach(self) -> int:
        return self._open[PERSONAL_REACH].latest(0).row or 0

    def _within(self, rows: Rows, key: Any, latest: Version[Any]) -> Version[Any]:
        self.newest_day_read = max(self.newest_day_read, latest.day)
        return latest
