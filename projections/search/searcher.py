"""Keeps the index's file level with the library, and opens it for searches.

A large batch or a rebuild brings the index up to date itself. The next search catches up on small
changes, so that they cost a desk nothing. The file only saves time: one that is missing, damaged,
another release's or another log's is made again.
"""

import fcntl
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import msgspec
import Stemmer

from stackroom.domain.core.fields import Day
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.version import version
from stackroom.projections.engine.workspace import Progress
from stackroom.projections.search import schema
from stackroom.projections.search.connections import IndexConnection, IndexConnections
from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.index_writer import IndexWriter
from stackroom.projections.search.indexing import Indexer, Revision, revisions
from stackroom.store.errors import LibraryError
from stackroom.store.log.chain import Head
from stackroom.store.ownership import give_to_owner

T = TypeVar("T")

FILE, LOCK = "search.index", "search.lock"


class Searcher:
    """Safe to share between threads, and other processes may use the same file."""

    def __init__(self, folder: Path, progress: Progress) -> None:
        self._folder, self._progress = folder, progress
        self._spare: TemporaryDirectory[str] | None = None
        self._connections = IndexConnections()

    def close(self) -> None:
        self._connections.close()
        if self._spare:
            self._spare.cleanup()

    def read(
        self, snapshot: Snapshot, position: int, day: Day, work: Callable[[SearchIndex], T]
    ) -> T:
        """Run `work` on the index at a cut."""

        def attempt(folder: Path, *, afresh: bool = False) -> T:
            if afresh or not self._is_current(folder, snapshot):
                self._update(folder, snapshot, afresh=afresh)
            with self._reading(folder) as connection:
                return work(SearchIndex(connection, position, day.toordinal()))

        if self._spare is None:
            with suppress(sqlite3.Error, OSError, msgspec.DecodeError):
                return attempt(self._folder)
            with suppress(sqlite3.Error, OSError):
                return attempt(self._folder, afresh=True)
            # A library on a read-only or full disk can still be searched.
            self._spare = TemporaryDirectory(prefix="stackroom-search-")
        try:
            return attempt(Path(self._spare.name))
        except sqlite3.Error as error:
            self._spare = None
            raise LibraryError(f"the search index cannot be made: {error}") from error

    def update(self, snapshot: Snapshot, *, afresh: bool = False) -> None:
        """Spare the next search the wait. If this fails, that search deals with the cause."""
        with suppress(sqlite3.Error, OSError):
            self._update(self._folder, snapshot, afresh=afresh)

    @contextmanager
    def _reading(self, folder: Path) -> Iterator[IndexConnection]:
        with _locked(folder, fcntl.LOCK_SH), self._connections.to(folder / FILE) as connection:
            yield connection

    def _is_current(self, folder: Path, snapshot: Snapshot) -> bool:
        with suppress(sqlite3.Error, FileNotFoundError), self._reading(folder) as connection:
            return _missing(snapshot, connection.reached(_stamp())) == []
        return False

    def _update(self, folder: Path, snapshot: Snapshot, *, afresh: bool) -> None:
        with _locked(folder, fcntl.LOCK_EX):
            changes = None if afresh else _missing(snapshot, _reached(folder))
            if changes == []:
                return
            if changes is None:
                _make_empty(folder)
                changes = revisions(snapshot.tables, 0)
            with _opened(folder) as database:
                writer = IndexWriter(database)
                Indexer(self._folder, snapshot, writer).take(changes, self._progress)
                writer.finish(_stamp(), snapshot.head.as_head)


def _reached(folder: Path) -> Head | None:
    with suppress(sqlite3.Error), _opened(folder) as database:
        return schema.reached(database, _stamp())
    return None


def _missing(snapshot: Snapshot, head: Head | None) -> list[Revision] | None:
    """The changes that an index which has reached `head` lacks, or None if it is of no use."""
    if head is None or not _comes_from(snapshot, head):
        return None
    return revisions(snapshot.tables, head.position)


def _comes_from(snapshot: Snapshot, head: Head) -> bool:
    if head.number > snapshot.head.number:  # Another thread may have seen further.
        return snapshot.log.holds(head)
    return snapshot.generation(head.number).as_head == head


def _make_empty(folder: Path) -> None:
    (folder / f"{FILE}-journal").unlink(missing_ok=True)
    (folder / FILE).unlink(missing_ok=True)
    (folder / FILE).touch(mode=0o600)
    give_to_owner(folder / FILE)
    with _opened(folder) as database:
        schema.create(database)


def _opened(folder: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(f"{(folder / FILE).absolute().as_uri()}?mode=rw", uri=True))


@contextmanager
def _locked(folder: Path, kind: int) -> Iterator[None]:
    """SQLite's own locks would not cover replacing the file."""
    descriptor = os.open(folder / LOCK, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        give_to_owner(folder / LOCK)
        fcntl.flock(descriptor, kind)
        yield
    finally:
        os.close(descriptor)


def _stamp() -> str:
    return f"{version()} {Stemmer.version()}"
