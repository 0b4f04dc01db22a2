"""The recorders of the `eventsourcing` library, on LMDB.

Consecutive events of one stream lie together in a page, under the first one's notification id,
so that a replay checks and decodes hundreds at a time. A second database leads from each stream
to its pages: (stream, first version) -> (first id, count).
"""

import struct
import threading
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, takewhile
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
from stackroom.store.log.pages import EventPage, Stored, pager_of

LAST_VERSION = 2**63 - 1
POLL_SECONDS = 0.02


class _Page(msgspec.Struct, array_like=True):
    stream: str
    is_uuid: bool
    events: Sequence[Stored]

    @property
    def originator(self) -> UUID | str:
        return UUID(self.stream) if self.is_uuid else self.stream


_PLACE = struct.Struct(">QQ")
_encode = msgspec.msgpack.encode
_decode = msgspec.msgpack.Decoder(_Page).decode


def _run_of(placed: tuple[int, StoredEvent]) -> tuple[UUID | str, int]:
    """The same for consecutive versions of one stream."""
    place, event = placed
    return event.originator_id, event.originator_version - place


def _read_page(key: bytes, stored: bytes | None) -> _Page:
    what = f"the page of events from position {int.from_bytes(key)}"
    if stored is None:
        raise Damaged(f"{what} is missing")
    try:
        return _decode(unwrap(key, stored))
    except (Damaged, msgspec.DecodeError):
        raise Damaged(f"{what} has been changed") from None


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
        low, high = 0 if gt is None else max(gt + 1, 0), LAST_VERSION if lte is None else lte
        return [
            StoredEvent(originator_id, each.position, each.topic, each.state)
            for each in self.select_stored(originator_id, low, high, desc=desc, limit=limit)
        ]

    def insert_pages(self, stream: UUID | str, pages: Sequence[EventPage]) -> None:
        """As `insert_events`, for one stream."""
        self._environment.write(lambda transaction: self._append(transaction, stream, pages))

    def select_stored(
        self,
        stream: UUID | str,
        low: int,
        high: int,
        *,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[Stored]:
        """As `select_events`, for the versions from `low` to `high`."""
        with self._environment.reading() as transaction:
            pages = (
                _read_page(key, transaction.get(key, db=self._events)).events[wanted]
                for key, wanted in self._pages(transaction, stream, low, high, desc)
            )
            return list(islice(chain.from_iterable(map(reversed, pages) if desc else pages), limit))

    def _insert(self, transaction: Transaction, events: Sequence[StoredEvent]) -> list[int]:
        first = self._last_number(transaction) + 1
        for (stream, _), run in groupby(enumerate(events), _run_of):
            stored = (Stored(each.originator_version, each.topic, each.state) for _, each in run)
            self._append(transaction, stream, pager_of(stored).pages())
        return list(range(first, first + len(events)))

    def _append(
        self, transaction: Transaction, stream: UUID | str, pages: Iterable[EventPage]
    ) -> None:
        number = self._last_number(transaction) + 1
        for page in pages:
            version = page.first
            if any(self._pages(transaction, stream, version, version + page.count - 1, False)):
                raise IntegrityError(f"stream {stream} already has a version from {version}")
            name = _encode(str(stream)) + version.to_bytes(8)
            transaction.put(name, wrap(name, _PLACE.pack(number, page.count)), db=self._streams)
            key = number.to_bytes(8)
            value = str(stream), isinstance(stream, UUID), msgspec.Raw(page.encoded)  # A _Page.
            if not transaction.put(key, wrap(key, _encode(value)), append=True, db=self._events):
                raise Damaged(f"position {number} cannot be appended after those before it")
            number += page.count

    def _last_number(self, transaction: Transaction) -> int:
        cursor = transaction.cursor(self._events)
        if not cursor.last():
            return 0
        return int.from_bytes(cursor.key()) + len(_read_page(*cursor.item()).events) - 1

    def _pages(
        self, transaction: Transaction, stream: UUID | str, low: int, high: int, desc: bool
    ) -> Iterator[tuple[bytes, slice]]:
        """The key of each page that holds versions from `low` to `high`, and where in it."""
        if low > high:
            return
        cursor, name = transaction.cursor(self._streams), _encode(str(stream))
        # The page that holds a version is the last one to start at or before it.
        after = name + ((high if desc else low) + 1).to_bytes(8)
        found = cursor.prev() if cursor.set_range(after) else cursor.last()
        if not desc and not (found and cursor.key().startswith(name)):
            found = cursor.set_range(after)
        while found:
            first, count = _PLACE.unpack(unwrap(*cursor.item()))
            version = int.from_bytes(cursor.key()[-8:])
            beyond = version + count <= low if desc else version > high
            if beyond or not cursor.key().startswith(name):
                return
            if version + count > low:
                yield first.to_bytes(8), slice(max(low - version, 0), high - version + 1)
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
        with self._environment.reading() as transaction:
            within = takewhile(
                lambda each: stop is None or each.id <= stop,
                self._notifications(transaction, first),
            )
            return list(islice((x for x in within if not topics or x.topic in topics), limit))

    def _notifications(self, transaction: Transaction, first: int) -> Iterator[Notification]:
        cursor = transaction.cursor(self._events)
        if not (cursor.prev() if cursor.set_range((first + 1).to_bytes(8)) else cursor.last()):
            return
        for key, stored in cursor:
            page = _read_page(key, stored)
            for number, each in enumerate(page.events, int.from_bytes(key)):
                if number >= first:
                    yield Notification(
                        page.originator, each.position, each.topic, each.state, id=number
                    )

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
