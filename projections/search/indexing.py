"""Brings the index up to date with the tables.

After each generation, every record that it touched has its whole history of entries worked out
again and compared with what the index holds. So a late entry, a reworded heading, an undo and a
correction all need the same treatment.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from stackroom.domain.books.finding import copies_ever
from stackroom.domain.books.records import (
    BOOKS,
    CROSS_REFERENCES,
    SERIES,
    SUBJECTS,
    revisions_after,
)
from stackroom.domain.core.fields import Day
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import State
from stackroom.domain.history.amendments import AMENDMENTS, REWRITTEN
from stackroom.domain.journals.records import JOURNALS, SUBJECT_GROUPS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workers import map_in_workers
from stackroom.projections.engine.workspace import Progress
from stackroom.projections.search.entries import HEADING
from stackroom.projections.search.histories import (
    History,
    HistoryReader,
    decode_histories,
    histories_of,
)
from stackroom.projections.search.index_writer import IndexWriter
from stackroom.projections.search.tokens import key
from stackroom.store.log.chain import Generation
from stackroom.store.tables.views import View

Revision = tuple[tuple[int, int], str]  # ((position, serial), kind of record)

_HEADINGS: dict[str, Register[Any]] = {x.kind: x for x in (SUBJECTS, SERIES, SUBJECT_GROUPS)}
_INDEXED = {BOOKS.kind, JOURNALS.kind, CROSS_REFERENCES.kind, *_HEADINGS}
_RECORDS_IN_MEMORY = 5_000
# So many are shared among other processes, in parts of this size.
MANY_RECORDS, _PART = 5_000, 1_000


def revisions(state: State, after: int) -> list[Revision]:
    """The changes to the catalogue after a position, with those that amendments made."""
    rewritten = (each for each in state.scan(REWRITTEN, since=after + 1) if each[1] in _INDEXED)
    return sorted([*revisions_after(state, after), *rewritten])


class Indexer:
    def __init__(self, library: Path, snapshot: Snapshot, index: IndexWriter) -> None:
        self._library, self._snapshot, self._index = library, snapshot, index
        self._referrals: defaultdict[int, set[int]] = defaultdict(set)
        for subject, reference in index.referrals():
            self._referrals[subject].add(reference)

    def take(self, changes: list[Revision], progress: Progress) -> None:
        total = sum(kind in (BOOKS.kind, JOURNALS.kind) for _, kind in changes)
        steps = progress(self._steps(changes), total, "Indexing") if total else self._steps(changes)
        for count, (serial, history, position) in enumerate(steps, 1):
            self._reindex(serial, history, position)
            if count % _RECORDS_IN_MEMORY == 0:
                self._snapshot.tables.release_rows()

    def _steps(self, changes: list[Revision]) -> Iterator[tuple[int, History, int]]:
        """For each record that a generation touched: its serial, its entries and the position."""
        start = 0
        while start < len(changes):
            generation = self._snapshot.generation_of(changes[start][0][0])
            end = bisect_left(changes, generation.position, start, key=lambda each: each[0][0])
            before = self._snapshot.tables.cut(generation.first - 1, Day.max)
            known = self._snapshot.tables.cut(generation.position, Day.max)
            serials = sorted(self._touched(changes[start:end], before, known))
            for serial, history in zip(serials, self._histories(generation, serials), strict=True):
                yield serial, history, generation.position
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

    def _histories(self, generation: Generation, serials: list[int]) -> Iterator[History]:
        parts = (serials[at : at + _PART] for at in range(0, len(serials), _PART))
        if len(serials) < MANY_RECORDS:
            known = self._snapshot.tables.cut(generation.position, Day.max)
            return chain.from_iterable(histories_of(known, self._referrals, x) for x in parts)
        reader = HistoryReader(self._library, generation, self._referrals)
        return chain.from_iterable(map(decode_histories, map_in_workers(reader.histories, parts)))

    def _reindex(self, serial: int, history: History, position: int) -> None:
        held = self._index.versions(serial)
        for version, entry in history:
            if held.pop(version, None) is None:
                self._index.add(entry, version, position)
        for id in held.values():
            self._index.retire(id, position)


def _copies_beside(state: State, serial: int) -> set[int]:
    """An amendment can change a title's annotations without rewriting each copy's record."""
    book = state.get(BOOKS.records, serial)
    return {each.serial for each in copies_ever(state, book.work)} if book else set()
