"""Extends the PostgreSQL recorder of `eventsourcing`.

It saves a batch's keys in the same transaction, and resolves commits whose result is unknown.
"""

import time
from collections.abc import Mapping, Sequence
from typing import Any

from eventsourcing.persistence import IntegrityError, StoredEvent
from eventsourcing.postgres import PostgresAggregateRecorder

from stackroom.store.errors import LibraryError
from stackroom.store.postgres.connections import Connections, Unreachable, is_between_transactions
from stackroom.store.postgres.keys import KeyTable

EVENTS_A_STATEMENT = 10_000
ASKING_SECONDS = 10.0
PAUSE_SECONDS = 0.25


class _Unanswered(Unreachable):
    """The commit was sent, and no answer came."""


class Recorder(PostgresAggregateRecorder):
    def __init__(self, connections: Connections, keys: KeyTable) -> None:
        super().__init__(connections, events_table_name="events")
        self._connections, self._keys = connections, keys

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> None:
        keys = self._keys.take_waiting()
        try:
            self._commit(stored_events, keys)
        except _Unanswered as error:
            with self._connections.afresh():
                resolved = self._resolved(stored_events, keys)
            if not resolved:
                raise LibraryError(
                    f"{error}. The batch may or may not have been written, but not in part. When "
                    "the server is back, see `stackroom generations` before entering it again"
                ) from error

    def _commit(self, events: Sequence[StoredEvent], keys: Mapping[int, bytes]) -> None:
        sent = False
        try:
            with self._connections.get_connection() as connection:
                commits = is_between_transactions(connection)  # Else a restore's, still open.
                with connection.transaction():
                    for start in range(0, len(events), EVENTS_A_STATEMENT):
                        super().insert_events(events[start : start + EVENTS_A_STATEMENT])
                    if keys:  # After the events, whose serials are then certain.
                        self._keys.save(keys)
                    sent = commits
        except Unreachable as error:
            if sent:
                raise _Unanswered(error) from error
            raise

    def _resolved(self, events: Sequence[StoredEvent], keys: Mapping[int, bytes]) -> bool:
        """Send the very same bytes again: their positions can be taken only once.

        False if the server stays away. Raises `IntegrityError` if another's batch is there.
        """
        deadline = time.monotonic() + ASKING_SECONDS
        while time.monotonic() < deadline:
            try:
                try:
                    self._commit(events, keys)
                except IntegrityError:
                    if not self._holds(events[-1]):
                        raise
                return True
            except LibraryError:
                time.sleep(PAUSE_SECONDS)
        return False

    def _holds(self, event: StoredEvent) -> bool:
        """A batch's last record ends with the hash of it all."""
        position = event.originator_version
        found = self.select_events(event.originator_id, gt=position - 1, lte=position)
        return [each.state for each in found] == [event.state]
