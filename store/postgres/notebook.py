"""The working notes of a shared library, in a table that is made when it is first needed."""

import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

import psycopg

from stackroom.store.postgres.connections import Connection, Connections

PAUSE_SECONDS = 0.05


class NotebookTable:
    def __init__(self, connections: Connections) -> None:
        self._connections = connections

    def read(self, prefix: str) -> dict[str, bytes]:
        query = "SELECT name, value FROM stackroom.notes WHERE starts_with(name, %s)"
        with self._connections.get_connection() as connection:
            rows = connection.execute(query, [prefix]) if _has_table(connection) else ()
            return {row["name"]: row["value"] for row in rows}

    def write(self, notes: Mapping[str, bytes | None]) -> None:
        kept = {name: value for name, value in notes.items() if value is not None}
        with self._connections.get_connection() as connection, connection.transaction():
            if not _has_table(connection):
                connection.execute("SELECT pg_advisory_xact_lock(%s)", [_number("notes")])
                connection.execute(
                    "CREATE TABLE IF NOT EXISTS stackroom.notes "
                    "(name text PRIMARY KEY, value bytea)"
                )
            connection.execute("DELETE FROM stackroom.notes WHERE name = ANY(%s)", [list(notes)])
            connection.execute(
                "INSERT INTO stackroom.notes SELECT * FROM unnest(%s::text[], %s::bytea[])",
                [list(kept), list(kept.values())],
            )

    @contextmanager
    def lock(self, name: str, *, wait: bool = True) -> Iterator[bool]:
        """On a connection of its own, since a writer ends by letting go of all of its locks."""
        attempt, key = "SELECT WHERE pg_try_advisory_lock(%s)", [_number(name)]
        with self._connections.afresh(), self._connections.get_connection() as connection:
            while not (is_held := bool(connection.execute(attempt, key).rowcount)) and wait:
                time.sleep(PAUSE_SECONDS)
            try:
                with self._connections.afresh():
                    yield is_held
            finally:
                with suppress(psycopg.OperationalError):  # The lock went with the connection.
                    connection.execute("SELECT pg_advisory_unlock_all()")


def _has_table(connection: Connection) -> bool:
    query = "SELECT FROM pg_tables WHERE schemaname = 'stackroom' AND tablename = 'notes'"
    return bool(connection.execute(query).rowcount)


def _number(name: str) -> int:
    return zlib.crc32(f"stackroom {name}".encode())
