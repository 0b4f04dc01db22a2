"""The recorders of the `eventsourcing` library, on LMDB.

Events lie in one database under their notification id. A second maps each stream to them by
runs, (stream, first version) -> (first id, count), so that a batch costs one index entry.
"""

import struct
import threading
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any
from uuid import UUID

import msgspec
from eventsourcing.persistence import (
    AggregateRecorder,
    ApplicationRecorder,
    IntegrityError,
    Notification,
    ProcessRecorder,
    StoredEvent,
    Subscription,
    Tracking,
    TrackingRecorder,
)

from stackroom.store.checksum import unwrap, wrap
from stackroom.store.environment import Environment, Transaction
from stackroom.store.errors import Damaged

LAST_VERSION = 2**63 - 1
POLL_SECONDS = 0.02

_RUN = struct.Struct(">QQ")
_encode = msgspec.msgpack.encode
_decode = msgspec.msgpack.Decoder(tuple[str, bool, int, str, bytes]).decode


class EventDamaged(Damaged):
    def __init__(self, number: int, what: str) -> None:
        super().__init__(f"the log is damaged: the event at position {number} {what}")
        self.number = number


def _stream_key(originator_id: UUID | str) -> bytes:
    return _encode(str(originator_id))


def _runs_of(events: Sequence[StoredEvent]) -> Iterator[Sequence[StoredEvent]]:
    start = 0
    for index in range(1, len(events)):
        before, event = events[index - 1], events[index]
        if (
            event.originator_version != before.originator_version + 1
            or event.originator_id != before.originator_id
        ):
            yield events[start:index]
            start = index
    if events:
        yield events[start:]


def _fields(key: bytes, stored: bytes | None) -> tuple[UUID | str, int, str, bytes]:
    if stored is None:
        raise EventDamaged(int.from_bytes(key), "is missing")
    try:
        stream, is_uuid, version, topic, state = _decode(unwrap(key, stored))
    except (Damaged, msgspec.DecodeError):
        raise EventDamaged(int.from_bytes(key), "has been changed") from None
    return UUID(stream) if is_uuid else stream, version, topic, state


class LMDBAggregateRecorder(AggregateRecorder):
    def __init__(
        self, environment: Environment, name: str = "events", *, create: bool = True
    ) -> None:
        self._environment = environment
        self._events = environment.database(name, create=create)
        self._streams = environment.database(f"{name}.streams", create=create)

    def insert_events(
        self, stored_events: Sequence[StoredEvent], **kwargs: Any
    ) -> Sequence[int] | None:
        self._environment.write(lambda transaction: self._insert(transaction, stored_events))
        return None

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[StoredEvent]:
        low = 0 if gt is None else max(gt + 1, 0)
        high = LAST_VERSION if lte is None else lte
        with self._environment.reading() as transaction:
            numbers = self._numbers(transaction, _stream_key(originator_id), low, high, desc)
            keys = [number.to_bytes(8) for number in islice(numbers, limit)]
            get = transaction.cursor(self._events).get
            return [StoredEvent(*_fields(key, get(key))) for key in keys]

    def _insert(self, transaction: Transaction, events: Sequence[StoredEvent]) -> list[int]:
        first = number = self._last_number(transaction) + 1
        for run in _runs_of(events):
            originator, version = run[0].originator_id, run[0].originator_version
            stream = _stream_key(originator)
            if any(self._numbers(transaction, stream, version, version + len(run) - 1, False)):
                raise IntegrityError(f"stream {originator} already has a version from {version}")
            key = stream + version.to_bytes(8)
            transaction.put(key, wrap(key, _RUN.pack(number, len(run))), db=self._streams)
            cursor = transaction.cursor(self._events)
            _, added = cursor.putmulti(self._encoded(run, number), append=True)
            if added != len(run):
                raise EventDamaged(number, "cannot be appended after those before it")
            number += len(run)
        return list(range(first, number))

    @staticmethod
    def _encoded(run: Sequence[StoredEvent], first: int) -> Iterator[tuple[bytes, bytes]]:
        stream, is_uuid = str(run[0].originator_id), isinstance(run[0].originator_id, UUID)
        for number, event in enumerate(run, first):
            key = number.to_bytes(8)
            fields = (stream, is_uuid, event.originator_version, event.topic, event.state)
            yield key, wrap(key, _encode(fields))

    def _last_number(self, transaction: Transaction) -> int:
        cursor = transaction.cursor(self._events)
        return int.from_bytes(cursor.key()) if cursor.last() else 0

    def _numbers(
        self, transaction: Transaction, stream: bytes, low: int, high: int, desc: bool
    ) -> Iterator[int]:
        """The notification ids of a stream's versions from `low` to `high`."""
        if low > high:
            return
        cursor = transaction.cursor(self._streams)
        # The run that holds a version is the last one to start at or before it.
        after = stream + ((high if desc else low) + 1).to_bytes(8)
        found = cursor.prev() if cursor.set_range(after) else cursor.last()
        if not desc and not (found and cursor.key().startswith(stream)):
            found = cursor.set_range(after)
        while found and (key := cursor.key()).startswith(stream):
            version = int.from_bytes(key[-8:])
            first, count = _RUN.unpack(unwrap(key, cursor.value()))
            if version + count <= low if desc else version > high:
                return
            numbers = range(first + max(low - version, 0), first + min(high - version + 1, count))
            yield from reversed(numbers) if desc else numbers
            found = cursor.prev() if desc else cursor.next()


class LMDBApplicationRecorder(LMDBAggregateRecorder, ApplicationRecorder):
    def insert_events(
        self, stored_events: Sequence[StoredEvent], **kwargs: Any
    ) -> Sequence[int] | None:
        return self._environment.write(lambda transaction: self._insert(transaction, stored_events))

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[Notification]:
        first = 1 if start is None else max(start + (not inclusive_of_start), 1)
        found: list[Notification] = []
        with self._environment.reading() as transaction:
            cursor = transaction.cursor(self._events)
            if not cursor.set_range(first.to_bytes(8)):
                return found
            for key, stored in cursor:
                number = int.from_bytes(key)
                if len(found) == limit or (stop is not None and number > stop):
                    break
                fields = _fields(key, stored)
                if not topics or fields[2] in topics:
                    found.append(Notification(*fields, id=number))
        return found

    def max_notification_id(self) -> int | None:
        with self._environment.reading() as transaction:
            return self._last_number(transaction) or None

    def subscribe(
        self, gt: int | None = None, topics: Sequence[str] = ()
    ) -> Subscription[ApplicationRecorder]:
        return PollingSubscription(self, gt, topics)


class PollingSubscription(Subscription[ApplicationRecorder]):
    """LMDB cannot signal another process's commit, so a subscriber keeps looking."""

    def __init__(self, recorder: ApplicationRecorder, gt: int | None, topics: Sequence[str]):
        super().__init__(recorder, gt, topics)
        self._page: Iterator[Notification] = iter(())
        self._stopped = threading.Event()

    def stop(self) -> None:
        super().stop()
        self._stopped.set()

    def __next__(self) -> Notification:
        while not self._stopped.is_set():
            if notification := next(self._page, None):
                self._last_notification_id = notification.id
                return notification
            page = self._recorder.select_notifications(
                self._last_notification_id, 500, topics=self._topics, inclusive_of_start=False
            )
            self._page = iter(page)
            if not page:
                self._stopped.wait(POLL_SECONDS)
        raise StopIteration


class LMDBTrackingRecorder(TrackingRecorder):
    def __init__(self, environment: Environment, name: str = "events") -> None:
        self._environment = environment
        self._tracking = environment.database(f"{name}.tracking", create=True)

    def insert_tracking(self, tracking: Tracking) -> None:
        self._environment.write(lambda transaction: self._track(transaction, tracking))

    def max_tracking_id(self, application_name: str) -> int | None:
        with self._environment.reading() as transaction:
            return self._tracked(transaction, application_name)

    def _tracked(self, transaction: Transaction, application_name: str) -> int | None:
        stored = transaction.get(_encode(application_name), db=self._tracking)
        return None if stored is None else int.from_bytes(stored)

    def _track(self, transaction: Transaction, tracking: Tracking) -> None:
        name, number = tracking.application_name, tracking.notification_id
        last = self._tracked(transaction, name)
        if last is not None and number <= last:
            raise IntegrityError(f"{name} has already been followed to {last}")
        transaction.put(_encode(name), number.to_bytes(8), db=self._tracking)


class LMDBProcessRecorder(LMDBTrackingRecorder, LMDBApplicationRecorder, ProcessRecorder):
    def __init__(self, environment: Environment, name: str = "events") -> None:
        LMDBTrackingRecorder.__init__(self, environment, name)
        LMDBApplicationRecorder.__init__(self, environment, name)

    def insert_events(
        self, stored_events: Sequence[StoredEvent], **kwargs: Any
    ) -> Sequence[int] | None:
        def insert(transaction: Transaction) -> list[int]:
            if tracking := kwargs.get("tracking"):
                self._track(transaction, tracking)
            return self._insert(transaction, stored_events)

        return self._environment.write(insert)
