"""Keeps the word index level with the library, and searches it.

The index is made on the first search and caught up on later ones, so it costs a batch or a rebuild
nothing. Its file only saves time: one that is missing, damaged or another log's is made again.
"""

import heapq
import threading
from contextlib import suppress
from pathlib import Path

import msgspec

from stackroom.domain.books.records import (
    BOOKS,
    CROSS_REFERENCES,
    SERIES,
    SUBJECTS,
    revisions_after,
)
from stackroom.domain.core.fields import Day
from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import State
from stackroom.domain.history.amendments import REWRITTEN
from stackroom.domain.journals.records import JOURNALS, SUBJECT_GROUPS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.version import version
from stackroom.projections.engine.workspace import Progress
from stackroom.projections.search.index import WordIndex
from stackroom.projections.search.ranking import Query, Ranking
from stackroom.store.checksum import unwrap, wrap
from stackroom.store.errors import Damaged
from stackroom.store.files import write_atomically

FILE = "search.index"
# Catching up on fewer revisions than this is quicker than writing the file.
WORTH_SAVING = 200
_INDEXED = {register.kind for register in (BOOKS, CROSS_REFERENCES, SERIES, SUBJECTS)}


class Saved(msgspec.Struct):
    index: WordIndex
    generation: int = 0
    hash: bytes = b""


class Searcher:
    """Safe to share between threads."""

    def __init__(self, folder: Path, progress: Progress) -> None:
        self._path, self._progress = folder / FILE, progress
        self._lock = threading.Lock()
        self._held: Saved | None = None
        self._unsaved = 0
        self._journals: list[Record] = []
        self._journal_index = WordIndex()

    def search(
        self, snapshot: Snapshot, state: State, position: int, day: Day, query: Query, limit: int
    ) -> tuple[int, list[int]]:
        """How many books and journals match at a cut, and the serials of the best."""
        with self._lock:
            hits = [
                hit
                for index in (self._books(snapshot), self._journals_in(state))
                for hit in Ranking(index, position, day.toordinal()).best_first(query)
            ]
        return len(hits), [hit[-1] for hit in heapq.nsmallest(limit, hits)]

    def _journals_in(self, state: State) -> WordIndex:
        """They are few enough to be indexed afresh whenever they differ."""
        journals: list[Record] = [*JOURNALS.all(state), *SUBJECT_GROUPS.all(state)]
        if journals != self._journals:
            self._journal_index, self._journals = WordIndex.of(journals), journals
        return self._journal_index

    def _books(self, snapshot: Snapshot) -> WordIndex:
        head = snapshot.head
        if self._held and self._held.generation > head.number:
            return self._held.index  # Another thread has seen further, which changes no past.
        # Not held while it is being caught up, so that an error cannot leave it half done.
        saved, self._held = self._held or self._load(), None
        if saved is None or not _comes_from(snapshot, saved):
            saved = Saved(WordIndex())
        after = snapshot.generation(saved.generation).position
        if revisions := _revisions(snapshot.tables, after):
            watched = self._progress(revisions, len(revisions), "Indexing")
            saved.index.catch_up(snapshot.tables, watched)
        saved.generation, saved.hash = head.number, head.hash
        self._held, self._unsaved = saved, self._unsaved + len(revisions)
        if self._unsaved >= WORTH_SAVING:
            self._unsaved = 0
            with suppress(OSError):  # A library on a read-only or full disk can still be searched.
                write_atomically(self._path, wrap(_stamp(), msgspec.msgpack.encode(saved)))
        return saved.index

    def _load(self) -> Saved | None:
        try:
            return msgspec.msgpack.decode(unwrap(_stamp(), self._path.read_bytes()), type=Saved)
        except (OSError, Damaged, msgspec.DecodeError):
            return None


def _revisions(state: State, after: int) -> list[tuple[tuple[int, int], str]]:
    """The changes to the catalogue after a position, with those that amendments made."""
    rewritten = (each for each in state.scan(REWRITTEN, since=after + 1) if each[1] in _INDEXED)
    return sorted([*revisions_after(state, after), *rewritten])


def _comes_from(snapshot: Snapshot, saved: Saved) -> bool:
    known = saved.generation <= snapshot.head.number
    return known and snapshot.generation(saved.generation).hash == saved.hash


def _stamp() -> bytes:
    """Goes into the checksum, so that a file made by other code or on another machine fails it."""
    return str(version()).encode()
