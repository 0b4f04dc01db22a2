"""The rows that say who someone is, in a small SQLite file beside the other tables.

LMDB keeps deleted bytes in its free pages, so erasing a person there would mean writing the whole
file again. This one is small enough to be written again in a moment.

It is committed just before the main file, which notes the last position written here. A reader
leaves out whatever is later than its own note, and so sees the two files as of the same instant.
"""

import os
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from stackroom.store.errors import LibraryError, TablesDamaged
from stackroom.store.ownership import give_to_owner

WAIT_SECONDS = 60
STILL_COUNTS = 2**62

_SCHEMA = """
    CREATE TABLE versions (
        name BLOB, position INTEGER, since INTEGER, until INTEGER, day INTEGER,
        owner INTEGER, row BLOB, erased BLOB, PRIMARY KEY (name, position, since)
    ) WITHOUT ROWID
"""


class StoredVersion(NamedTuple):
    """One version of a row. A correction can end it, or begin it later than its `position`."""

    name: bytes  # The table and the key.
    position: int
    since: int
    until: int
    day: int
    owner: int
    row: bytes
    erased: bytes | None  # What takes the place of `row` when its owner is erased, if anything.


class PersonalFile:
    def __init__(self, path: Path | None, *, create: bool) -> None:
        """With no path it is kept in memory."""
        self._path = path
        self._in_memory = None if path else _connect(":memory:")
        if create:
            if path:
                os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o600))
                give_to_owner(path)
            with self.connected() as connection:
                connection.execute(_SCHEMA)

    @contextmanager
    def connected(self) -> Iterator[sqlite3.Connection]:
        with _explained():
            if self._path:
                with closing(_connect(f"{self._path.absolute().as_uri()}?mode=rw")) as connection:
                    yield connection
            else:
                assert self._in_memory
                try:
                    yield self._in_memory
                finally:
                    self._in_memory.rollback()

    def erase(self, owners: Collection[int]) -> None:
        """Leave no byte of these people's rows in the file. It is safe to do again."""
        theirs = f"owner IN ({', '.join(map(str, map(int, owners)))})"
        with self.connected() as connection:
            connection.executescript(f"""
                BEGIN;
                DELETE FROM versions WHERE {theirs} AND erased IS NULL;
                UPDATE versions SET row = erased WHERE {theirs};
                COMMIT;
                VACUUM;
            """)

    def clear(self, opening: bytes) -> None:
        """Remove every version of the rows whose names begin so."""
        with self.connected() as connection:
            connection.execute(
                "DELETE FROM versions WHERE name >= ? AND name < ?", (opening, _after(opening))
            )

    def close(self) -> None:
        if self._in_memory:
            self._in_memory.close()


class PersonalView:
    """The file as one transaction on the main file sees it."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.reached = 0  # The last position at which anything was written.

    def open_at(self, reached: int) -> None:
        self.reached = reached
        if self._stored_reach() < reached:
            raise TablesDamaged("the file of people is older than the other projections")

    def entries(self, opening: bytes, first: bytes = b"") -> list[StoredVersion]:
        """Those whose names begin with `opening`, from `opening + first` on, in order."""
        found = self._connection.execute(
            "SELECT * FROM versions WHERE name >= ? AND name < ? AND since <= ? "
            "ORDER BY name, position, since",
            (opening + first, _after(opening), self.reached),
        )
        return [
            each._replace(until=STILL_COUNTS) if self.reached < each.until < STILL_COUNTS else each
            for each in map(StoredVersion._make, found)
        ]

    def around(self, name: bytes) -> list[StoredVersion]:
        """The entries on either side of where a name would be."""
        found = self._connection.execute(
            "SELECT * FROM (SELECT * FROM versions WHERE name < ?1 ORDER BY name DESC LIMIT 1) "
            "UNION ALL "
            "SELECT * FROM (SELECT * FROM versions WHERE name > ?1 ORDER BY name LIMIT 1)",
            (name,),
        )
        return list(map(StoredVersion._make, found))

    def save(self, entries: Sequence[StoredVersion], position: int) -> None:
        """Add entries, or replace them, on behalf of the event at a position."""
        if not self._connection.in_transaction:
            self._begin()
        self._connection.executemany(
            "INSERT OR REPLACE INTO versions VALUES (?, ?, ?, ?, ?, ?, ?, ?)", entries
        )
        self.reached = max(self.reached, position)

    def copy_into(self, other: "PersonalView") -> None:
        other.save(self.entries(b""), self.reached)
        other._note_reach()

    def commit(self) -> None:
        if self._connection.in_transaction:
            self._note_reach()
            self._connection.commit()

    def _note_reach(self) -> None:
        self._connection.execute(f"PRAGMA user_version = {self.reached:d}")

    def _begin(self) -> None:
        execute = self._connection.execute
        execute("PRAGMA cache_spill = OFF")  # Or a large batch would keep readers out.
        execute("BEGIN IMMEDIATE")
        if self._stored_reach() > self.reached:  # A writer died between the two commits.
            execute("DELETE FROM versions WHERE since > ?", (self.reached,))
            execute("UPDATE versions SET until = ?1 WHERE until > ?2", (STILL_COUNTS, self.reached))

    def _stored_reach(self) -> Any:
        return self._connection.execute("PRAGMA user_version").fetchone()[0]


def _connect(uri: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        uri, uri=True, timeout=WAIT_SECONDS, isolation_level=None, check_same_thread=False
    )
    connection.execute("PRAGMA temp_store = MEMORY")  # So that no name reaches a temporary file.
    return connection


def _after(opening: bytes) -> bytes:
    """Above every name that begins so. A key is made of values that never begin with this byte."""
    return opening + b"\xff"


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        cause = getattr(error, "sqlite_errorcode", 0) & 0xFF
        no_damage = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR)
        kind = LibraryError if cause in (*no_damage, sqlite3.SQLITE_READONLY) else TablesDamaged
        raise kind(f"the file of people in the projections cannot be used: {error}") from error
