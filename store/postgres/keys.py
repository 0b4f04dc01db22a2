"""People's keys, in a table beside the log."""

from collections.abc import Mapping
from contextlib import suppress

import psycopg

from stackroom.store.postgres.connections import Connection, Connections, is_between_transactions

# Without statistics, since the planner's samples would be copies of keys.
CREATE_KEYS = """
    CREATE TABLE stackroom.keys (serial bigint PRIMARY KEY, key bytea CHECK (length(key) = 32));
    ALTER TABLE stackroom.keys ALTER key SET STATISTICS 0
"""
_SAVE = """
    INSERT INTO stackroom.keys SELECT * FROM unnest(%s::bigint[], %s::bytea[])
    ON CONFLICT (serial) DO UPDATE SET key = excluded.key
"""


class KeyTable:
    def __init__(self, connections: Connections) -> None:
        self._connections = connections
        self._waiting: Mapping[int, bytes] = {}

    def load(self) -> dict[int, bytes | None]:
        with self._connections.get_connection() as connection:
            rows = connection.execute("SELECT serial, key FROM stackroom.keys")
            return {row["serial"]: row["key"] for row in rows}

    def find(self, serial: int) -> dict[int, bytes | None]:
        with self._connections.get_connection() as connection:
            rows = connection.execute("SELECT * FROM stackroom.keys WHERE serial = %s", [serial])
            return {row["serial"]: row["key"] for row in rows}

    def add(self, keys: Mapping[int, bytes]) -> None:
        """Two machines may give one serial to different people, and only the log says whose it is.

        So new keys wait, and are committed with their batch or not at all.
        """
        self._waiting = keys

    def take_waiting(self) -> Mapping[int, bytes]:
        waiting, self._waiting = self._waiting, {}
        return waiting

    def save(self, keys: Mapping[int, bytes | None]) -> None:
        with self._connections.get_connection() as connection:
            connection.execute(_SAVE, (list(keys), list(keys.values())))
            if None in keys.values() and is_between_transactions(connection):
                _drop_old_rows(connection)


def _drop_old_rows(connection: Connection) -> None:
    """An update leaves the old row in the table's file, so have a new file written.

    It does not wait out a `pg_dump`: each other machine tries again as it catches up.
    """
    (usual,) = connection.execute("SHOW lock_timeout")
    connection.execute("SET lock_timeout = '2s'")
    with suppress(psycopg.errors.LockNotAvailable):
        connection.execute("VACUUM FULL stackroom.keys")
    connection.execute("SELECT set_config('lock_timeout', %(lock_timeout)s, false)", usual)
