"""Keeps the index's file open between searches, for as long as it does not change.

A new connection has to map every page that it looks at, which can take as long as the search.
"""

import sqlite3
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeVar

from stackroom.projections.search import schema
from stackroom.store.log.chain import Head

T = TypeVar("T")

MOST_REMEMBERED = 12


class IndexConnection:
    """For reading, by one thread at a time."""

    def __init__(self, file: Path) -> None:
        self._version = _version_of(file)
        address = f"{file.absolute().as_uri()}?mode=rw"
        self._database = sqlite3.connect(address, uri=True, check_same_thread=False)
        self._database.execute(f"PRAGMA mmap_size = {2**30}")
        self._cursors: list[sqlite3.Cursor] = []
        self._remembered: dict[Hashable, Any] = {}
        self._opened_at = self._data_version()

    def run(self, sql: str, values: Mapping[str, object]) -> sqlite3.Cursor:
        self._cursors.append(cursor := self._database.execute(sql, values))
        return cursor

    def reached(self, stamp: str) -> Head | None:
        return schema.reached(self._database, stamp)

    def remember(self, question: Hashable, work: Callable[[], T]) -> T:
        """What `work` gives, which must depend only on the file. Nobody may change it."""
        found: T | None = self._remembered.pop(question, None)
        if found is None:
            found = work()
        self._remembered[question] = found
        if len(self._remembered) > MOST_REMEMBERED:
            del self._remembered[next(iter(self._remembered))]
        return found

    def is_outdated(self, file: Path) -> bool:
        """Two writes can fall within one tick of the clock, so SQLite is asked as well."""
        return _version_of(file) != self._version or self._data_version() != self._opened_at

    def finish(self) -> None:
        """A query that was not read to its end would keep every writer out."""
        while self._cursors:
            self._cursors.pop().close()

    def close(self) -> None:
        self._database.close()

    def _data_version(self) -> int:
        return int(self._database.execute("PRAGMA data_version").fetchall()[0][0])


class IndexConnections:
    """Threads may share it."""

    def __init__(self) -> None:
        self._idle: deque[IndexConnection] = deque()

    @contextmanager
    def to(self, file: Path) -> Iterator[IndexConnection]:
        """The caller must keep writers out meanwhile."""
        with ExitStack() as unless_kept:
            connection = self._take()
            if connection:
                unless_kept.callback(connection.close)
            if connection is None or connection.is_outdated(file):
                unless_kept.close()
                connection = IndexConnection(file)
                unless_kept.callback(connection.close)
            yield connection
            connection.finish()
            if not self._idle:  # One is enough, since pages are made one at a time.
                unless_kept.pop_all()
                self._idle.append(connection)

    def close(self) -> None:
        while connection := self._take():
            connection.close()

    def _take(self) -> IndexConnection | None:
        try:
            return self._idle.pop()
        except IndexError:
            return None


def _version_of(file: Path) -> Hashable:
    status = file.stat()
    return status.st_dev, status.st_ino, status.st_size, status.st_ctime_ns
