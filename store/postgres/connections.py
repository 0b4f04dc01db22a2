"""Connections to the server. Every failure is raised as a `LibraryError` with a clear message."""

import select
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import psycopg
from eventsourcing.persistence import IntegrityError
from eventsourcing.postgres import PostgresDatastore
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from psycopg.rows import DictRow, dict_row
from psycopg.types.composite import register_composite

from stackroom.store.errors import LibraryError
from stackroom.store.postgres.address import Address
from stackroom.store.writer_lock import tell

T = TypeVar("T")

SCHEMA = "stackroom"
MOST_IDLE = 4
WAIT_SECONDS = 40  # For a table that is locked. The server then answers, before it seems hung.
QUIET_SECONDS, SILENCE_SECONDS = 5.0, 45.0

# Each end gives up within a minute on another that has gone silent. The URL may say otherwise.
_DEFAULTS = {
    "application_name": "stackroom",
    "connect_timeout": "10",
    "keepalives_idle": "20",
    "keepalives_interval": "5",
    "keepalives_count": "4",
    "tcp_user_timeout": "40000",
}
_SETTINGS = """
    SET client_encoding = 'UTF8'; SET lock_timeout = '{}s';
    SET default_transaction_isolation = 'read committed';
    SET tcp_keepalives_idle = 20; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 4;
    SELECT set_config('synchronous_commit', 'on', false)
    WHERE current_setting('synchronous_commit') = 'off'
"""

# A folder holds no password, so one that has worked is kept for as long as the process lives.
_accepted: dict[str, dict[str, str]] = {}


class Unreachable(LibraryError):
    """There is no connection to the server, or no longer."""


class Connection(psycopg.Connection[DictRow]):
    """Gives up on a server that has hung. Keepalives do not, since its kernel still answers."""

    def wait(self, gen: Generator[Any, Any, T], *args: Any, **kwargs: Any) -> T:
        try:
            return super().wait(self._until_silent(gen), *args, **kwargs)
        except _Silent as error:
            self.close()
            raise psycopg.OperationalError(str(error)) from None

    def _until_silent(self, steps: Generator[Any, Any, T]) -> Generator[Any, Any, T]:
        """psycopg resumes `steps` several times a second, with whether the socket is ready."""
        heard, told = time.monotonic(), False
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard = time.monotonic()
                silence = time.monotonic() - heard
                if silence > SILENCE_SECONDS:
                    raise _Silent(f"the server has not answered for {SILENCE_SECONDS:.0f} seconds")
                if silence > QUIET_SECONDS and not told:
                    tell("Waiting for the database server, which is not answering.")
                    told = True
                wanted = steps.send(ready)
        except StopIteration as done:
            result: T = done.value
            return result


class _Silent(Exception):
    """The server has sent nothing for too long."""


class Connections(PostgresDatastore):
    """Stands in for eventsourcing's pool, which hides why it cannot connect.

    It also keeps that library from retrying an insert: one that had gone in unanswered would then
    look like another writer's, and its commands would be decided and written a second time.
    """

    def __init__(self, address: Address) -> None:
        self.address = address
        self._idle: list[Connection] = []
        self._thread = threading.local()
        super().__init__("", "", "", "", "", schema=SCHEMA, originator_id_type="text")

    @contextmanager
    def get_connection(self) -> Iterator[Connection]:
        """Nested calls in one thread share a connection, and so its transaction and its locks."""
        outer: Connection | None = getattr(self._thread, "connection", None)
        connection = outer or self._take()
        self._thread.connection = connection
        try:
            for composite in self.psycopg_type_adapters.values():
                if not connection.adapters.types.get(composite.oid):
                    register_composite(composite, connection)
            yield connection
        except psycopg.Error as error:
            raise self._explained(error, connection) from error
        finally:
            self._thread.connection = outer
            if connection is not outer:
                self._give_back(connection)

    @contextmanager
    def afresh(self) -> Iterator[None]:
        """Set aside the thread's connection, which has been lost or is holding a lock."""
        lost, self._thread.connection = getattr(self._thread, "connection", None), None
        try:
            yield
        finally:
            self._thread.connection = lost

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def _take(self) -> Connection:
        while True:
            try:
                connection = self._idle.pop()
            except IndexError:
                return self._connect()
            # An idle connection that is readable has been closed by the server.
            poll = select.poll()
            poll.register(connection, select.POLLIN)
            if not poll.poll(0):
                return connection
            connection.close()

    def _give_back(self, connection: Connection) -> None:
        if is_between_transactions(connection) and len(self._idle) < MOST_IDLE:
            self._idle.append(connection)
        else:
            connection.close()

    def _connect(self) -> Connection:
        url = str(self.address)
        secrets = self.address.secrets or _accepted.get(url, {})
        try:
            options = make_conninfo("", **_DEFAULTS | conninfo_to_dict(url) | secrets)
        except (psycopg.Error, UnicodeError) as error:
            # Not quoted, since a misspelt parameter may be the password.
            raise LibraryError(f"the log's URL cannot be used: {_reason(error)}") from None
        try:
            connection = Connection.connect(options, autocommit=True, row_factory=dict_row)
            connection.execute(_SETTINGS.format(WAIT_SECONDS).encode())
        except (psycopg.Error, UnicodeError) as error:
            reason = _reason(error)
            if "password" in reason:
                reason += "; give the password in $PGPASSWORD or ~/.pgpass"
            raise Unreachable(f"cannot connect to {url}: {reason}") from None
        _accepted[url] = secrets
        return connection

    def _explained(self, error: psycopg.Error, connection: Connection) -> Exception:
        if connection.closed:
            return Unreachable(f"lost the connection to {self.address}: {_reason(error)}")
        if isinstance(error, psycopg.errors.UniqueViolation):
            return IntegrityError(_reason(error))
        if isinstance(error, psycopg.errors.LockNotAvailable):
            return LibraryError(
                f"another machine has kept {self.address} busy for too long; "
                "try again when it has finished"
            )
        return LibraryError(f"{self.address} cannot be used: {_reason(error)}")


def is_between_transactions(connection: Connection) -> bool:
    return connection.info.transaction_status == psycopg.pq.TransactionStatus.IDLE


def _reason(error: Exception) -> str:
    """The first line, without libpq's restatement of the address."""
    line = str(error).strip().partition("\n")[0]
    return line.rpartition(" failed: ")[2].removeprefix("FATAL:").strip().rstrip(".")
