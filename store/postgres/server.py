"""A library's log and keys in the schema `stackroom` of one PostgreSQL database."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg

from stackroom.store import writer_lock
from stackroom.store.errors import Busy, LibraryError, TooNew
from stackroom.store.log.chain import Log
from stackroom.store.postgres.address import Address
from stackroom.store.postgres.connections import Connection, Connections, Unreachable
from stackroom.store.postgres.keys import CREATE_KEYS, KeyTable
from stackroom.store.postgres.notebook import NotebookTable
from stackroom.store.postgres.recorder import Recorder

FORMAT = 1
WRITERS_LOCK = int.from_bytes(b"stackrm")
PAUSE_SECONDS = 0.005

_HOLDER = """
    SELECT pid, host(client_addr) AS host FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND datname = current_database()
    AND classid <> 0 -- The notebook's locks have smaller numbers than the writers' lock.
"""


class Server:
    def __init__(self, address: Address, *, create: bool) -> None:
        self._connections = Connections(address)
        self.keys = KeyTable(self._connections)
        self.notebook = NotebookTable(self._connections)
        try:
            with self._connections.get_connection() as connection:
                if not self._holds_library(connection) and not create:
                    raise LibraryError(
                        f"{address} no longer holds a library; put it back with `stackroom "
                        "restore --log`, in a new folder"
                    )
                self._recorder = Recorder(self._connections, self.keys)
        except BaseException:
            self.close()
            raise
        self.log = Log(self._recorder)

    @contextmanager
    def filling(self) -> Iterator[None]:
        """One transaction, so that a new library is there whole or not at all."""
        with self._connections.get_connection() as connection, connection.transaction():
            if not self._holds_library(connection):
                connection.execute("SELECT pg_advisory_xact_lock(%s)", [WRITERS_LOCK])
                if not self._holds_library(connection):
                    self._create(connection)
            self._connections.register_type_adapters()
            yield

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Make other machines' writers wait, or a long batch would lose to every short one.

        Safety does not rest on this lock, which goes with its connection, but on the log's key.
        """
        try:
            with self._connections.get_connection() as connection:
                try:
                    _lock(connection)
                    yield
                finally:
                    self.keys.take_waiting()
                    _unlock(connection)
        except Unreachable as error:
            raise Unreachable(f"{error}. Nothing was written; try again") from error

    def faults(self) -> list[str]:
        return []  # Its pages are the server's to check.

    def close(self) -> None:
        self._connections.close()

    def _holds_library(self, connection: Connection) -> bool:
        tables = "SELECT FROM pg_tables WHERE schemaname = 'stackroom' AND tablename = 'format'"
        if not connection.execute(tables).rowcount:
            return False
        for row in connection.execute("SELECT format FROM stackroom.format"):
            if row["format"] > FORMAT:
                raise TooNew(
                    f"{self._connections.address} is in format {row['format']}, and this release "
                    f"reads up to {FORMAT}; upgrade Stackroom"
                )
        return True

    def _create(self, connection: Connection) -> None:
        connection.execute("CREATE SCHEMA IF NOT EXISTS stackroom")
        connection.execute("CREATE TABLE stackroom.format (format integer NOT NULL)")
        connection.execute("INSERT INTO stackroom.format VALUES (%s)", [FORMAT])
        connection.execute(CREATE_KEYS)
        self._recorder.create_table()
        connection.execute(
            "ALTER TABLE stackroom.events ALTER topic SET NOT NULL, ALTER state SET NOT NULL"
        )


def _lock(connection: Connection) -> None:
    """Take the writers' lock, and say who has it if that takes long."""
    limit = writer_lock.patience()
    if _lock_within(connection, min(writer_lock.QUIET_SECONDS, limit)):
        return
    writer_lock.tell(f"Waiting up to {limit:.0f} seconds: {_holder(connection)}.")
    if not _lock_within(connection, limit - writer_lock.QUIET_SECONDS):
        raise Busy(f"{_holder(connection)}. Nothing was written; try again when it has finished")


def _lock_within(connection: Connection, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not connection.execute("SELECT WHERE pg_try_advisory_lock(%s)", [WRITERS_LOCK]).rowcount:
        if time.monotonic() >= deadline:
            return False
        time.sleep(PAUSE_SECONDS)
    return True


def _holder(connection: Connection) -> str:
    row = connection.execute(_HOLDER).fetchone()
    who = f" ({row['host'] or 'the server itself'}, server process {row['pid']})" if row else ""
    return f"another machine{who} is keeping the shared log busy"


def _unlock(connection: Connection) -> None:
    """This must not fail a batch that is in the log; and closing lets go of the lock as well."""
    try:
        connection.execute("SELECT pg_advisory_unlock_all()")
    except psycopg.Error:
        connection.close()
