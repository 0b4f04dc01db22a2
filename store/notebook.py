"""Working notes that are no part of the history, such as which messages have been delivered.

They lie beside the log, so every process and branch shares them, and no backup holds them.
"""

import fcntl
import os
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from stackroom.store.errors import Damaged, LibraryError
from stackroom.store.ownership import give_to_owner

if TYPE_CHECKING:
    import sqlite3

# In a restored or copied library: the last position that it was made with.
COPIED_UP_TO = "copied-up-to"
WAIT_SECONDS = 30


class Notebook(Protocol):
    def read(self, prefix: str) -> dict[str, bytes]:
        """The notes whose names begin with `prefix`."""

    def write(self, notes: Mapping[str, bytes | None]) -> None:
        """Durably, and all or none. None removes a note."""

    def lock(self, name: str, *, wait: bool = True) -> AbstractContextManager[bool]:
        """Gives whether the lock was got. It is let go if its holder dies."""


class NotebookFile:
    """In SQLite, which is imported only once there are notes."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / "notes.sqlite"

    def read(self, prefix: str) -> dict[str, bytes]:
        if not self._path.exists():
            return {}
        query = "SELECT name, value FROM notes WHERE name BETWEEN ?1 AND ?1 || '~'"
        with self._transaction() as database:
            return dict(database.execute(query, [prefix]))

    def write(self, notes: Mapping[str, bytes | None]) -> None:
        if not self._path.exists():
            self._path.touch(mode=0o600)
            give_to_owner(self._path)
        kept = [note for note in notes.items() if note[1] is not None]
        with self._transaction() as database:
            database.executemany("DELETE FROM notes WHERE name = ?", zip(notes))
            database.executemany("INSERT INTO notes VALUES (?, ?)", kept)

    @contextmanager
    def lock(self, name: str, *, wait: bool = True) -> Iterator[bool]:
        path = self._path.with_name(f"{name}.lock")
        with open(os.open(path, os.O_RDONLY | os.O_CREAT, 0o600)) as file:
            give_to_owner(path)
            try:
                fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
                is_held = True
            except BlockingIOError:
                is_held = False
            yield is_held

    @contextmanager
    def _transaction(self) -> Iterator["sqlite3.Connection"]:
        import sqlite3

        try:
            with closing(sqlite3.connect(self._path, WAIT_SECONDS)) as database, database:
                database.execute("CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value)")
                yield database
        except sqlite3.OperationalError as error:
            raise LibraryError(f"{self._path} cannot be used: {error}") from None
        except sqlite3.DatabaseError as error:
            raise Damaged(
                f"{self._path} is damaged ({error}); delete it, and print any letters that "
                "had not been mailed"
            ) from None
