"""Brings the index up to date with the tables.

After each generation, every record that it touched has its whole history of entries worked out
again and compared with what the index holds. So a late entry, a reworded heading, an undo and a
correction all need the same treatment.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from hashlib import blake2b
from typing import Any

import msgspec

from stackroom.domain.books.annotations import EDITS, Annotations, annotations_of
from stackroom.domain.books.finding import copies_ever
from stackroom.domain.books.records import (
    BOOKS,
    CROSS_REFERENCES,
    MARC,
    SERIES,
    SUBJECTS,
    UNCATALOGUED,
    Book,
    revisions_after,
)
from stackroom.domain.core.fields import Day
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import State, Table
from stackroom.domain.history.amendments import AMENDMENTS, REWRITTEN
from stackroom.domain.journals.binding_records import BOUND_VOLUMES
from stackroom.domain.journals.records import JOURNALS, SUBJECT_GROUPS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Progress
from stackroom.projections.search.entries import (
    HEADING,
    SearchEntry,
    book_entry,
    bound_volume_entry,
    journal_entry,
)
from stackroom.projections.search.index import NEVER, IndexedVersion, IndexWriter
from stackroom.projections.search.tokens import key
from stackroom.store.tables.views import View

Revision = tuple[tuple[int, int], str]  # ((position, serial), kind of record)

_HEADINGS: dict[str, Register[Any]] = {x.kind: x for x in (SUBJECTS, SERIES, SUBJECT_GROUPS)}
_INDEXED = {BOOKS.kind, JOURNALS.kind, CROSS_REFERENCES.kind, *_HEADINGS}
_RECORDS_IN_MEMORY = 5_000


def revisions(state: State, after: int) -> list[Revision]:
    """The changes to the catalogue after a position, with those that amendments made."""
    rewritten = (each for each in state.scan(REWRITTEN, since=after + 1) if each[1] in _INDEXED)
    return sorted([*revisions_after(state, after), *rewritten])


class Indexer:
    def __init__(self, snapshot: Snapshot, index: IndexWriter) -> None:
        self._snapshot, self._index = snapshot, index
        self._referrals: defaultdict[int, set[int]] = defaultdict(set)
        for subject, reference in index.referrals():
            self._referrals[subject].add(reference)

    def take(self, changes: list[Revision], progress: Progress) -> None:
        total = sum(kind in (BOOKS.kind, JOURNALS.kind) for _, kind in changes)
        steps = progress(self._steps(changes), total, "Indexing") if total else self._steps(changes)
        for count, (known, serial, position) in enumerate(steps, 1):
            self._reindex(known, serial, position)
            if count % _RECORDS_IN_MEMORY == 0:
                self._snapshot.tables.release_rows()

    def _steps(self, changes: list[Revision]) -> Iterator[tuple[View, int, int]]:
        """For each record that a generation touched: the state, its serial and the position."""
        start = 0
        while start < len(changes):
            generation = self._snapshot.generation_of(changes[start][0][0])
            end = bisect_left(changes, generation.position, start, key=lambda each: each[0][0])
            before = self._snapshot.tables.cut(generation.first - 1, Day.max)
            known = self._snapshot.tables.cut(generation.position, Day.max)
            for serial in sorted(self._touched(changes[start:end], before, known)):
                yield known, serial, generation.position
            start = end

    def _touched(self, changes: list[Revision], before: View, known: View) -> set[int]:
        """The books and journals that were changed, or whose headings were."""
        records, headings = set(), set()
        for (position, serial), kind in changes:
            if kind == CROSS_REFERENCES.kind:
                headings |= self._subjects_of(serial, known) | self._subjects_of(serial, before)
            elif kind not in _HEADINGS:
                records.add(serial)
                if kind == JOURNALS.kind:  # It is a heading for its bound volumes.
                    headings.add(serial)
                if self._snapshot.tables.get(AMENDMENTS, position):
                    records |= _copies_beside(known, serial)
            elif before.get(_HEADINGS[kind].records, serial):  # A new one has no books yet.
                headings.add(serial)
        return records.union(*(self._index.serials_under(key(HEADING, x)) for x in headings))

    def _subjects_of(self, reference: int, state: View) -> set[int]:
        """The subjects that a cross-reference leads to on any day, which are also noted."""
        table, subjects = CROSS_REFERENCES.records, set()
        while (since := state.changed(table, reference)) and (row := state.get(table, reference)):
            subjects.add(row.pointer.subject)
            if since <= row.added:
                break
            state = state.as_of(Day.fromordinal(since.toordinal() - 1))
        for subject in subjects:
            self._referrals[subject].add(reference)
            self._index.add_referral(subject, reference)
        return subjects

    def _reindex(self, known: View, serial: int, position: int) -> None:
        held = self._index.versions(serial)
        for version, entry in self._history(known, serial):
            if held.pop(version, None) is None:
                self._index.add(entry, version, position)
        for id in held.values():
            self._index.retire(id, position)

    def _history(self, state: View, serial: int) -> Iterator[tuple[IndexedVersion, SearchEntry]]:
        """A record's entries, latest first. Each begins when the last of its sources changed."""
        register: Register[Any] = BOOKS if state.get(BOOKS.records, serial) else JOURNALS
        end_day = NEVER
        while record := (sources := _Sources(state, self._referrals)).read(register, serial):
            if not (record.deleted or state.get(UNCATALOGUED, serial)):
                if isinstance(record, Book):
                    entry = book_entry(record, sources.annotations(record.work), sources.wordings)
                    bound_from = state.get(BOUND_VOLUMES, serial)
                    if journal := bound_from and sources.read(JOURNALS, bound_from):
                        entry = bound_volume_entry(entry, journal)
                else:
                    entry = journal_entry(record, sources.wordings)
                digest = blake2b(msgspec.msgpack.encode(entry), digest_size=8).digest()
                yield IndexedVersion(digest, sources.changed.toordinal(), end_day), entry
            if sources.changed <= record.added:
                return
            end_day = sources.changed.toordinal()
            state = state.as_of(Day.fromordinal(end_day - 1))


def _copies_beside(state: State, serial: int) -> set[int]:
    """An amendment can change a title's annotations without rewriting each copy's record."""
    book = state.get(BOOKS.records, serial)
    return {each.serial for each in copies_ever(state, book.work)} if book else set()


class _Sources:
    """Reads the records that an entry is made from, and notes the last day on which one changed."""

    def __init__(self, state: View, referrals: dict[int, set[int]]) -> None:
        self._state, self._referrals = state, referrals
        self.changed = Day.min

    def read(self, register: Register[Any], serial: int) -> Any:
        self._note(register.records, serial)
        return self._state.get(register.records, serial)

    def annotations(self, work: int) -> Annotations:
        self._note(MARC, work)
        self._note(EDITS, work)
        return annotations_of(self._state, work)

    def wordings(self, register: Register[Any], serial: int) -> tuple[str, ...]:
        heading = self.read(register, serial)
        if heading is None or heading.deleted:
            return ()
        if serial not in self._referrals:
            return (heading.label,)
        references = (self.read(CROSS_REFERENCES, x) for x in sorted(self._referrals[serial]))
        pointers = (each.pointer for each in references if each and not each.deleted)
        used_for = (x.heading for x in pointers if x.kind == "see" and x.subject == serial)
        return (heading.label, *used_for)

    def _note(self, table: Table[int, Any], key: int) -> None:
        self.changed = max(self.changed, self._state.changed(table, key) or Day.min)
