"""The aggregate recorder of the `eventsourcing` package, on LMDB.

Consecutive events of one stream lie together in a page, under the first one's number in the file,
so that a replay checks and decodes hundreds at a time. A second database leads from each stream
to its pages: (stream, first version) -> (first number, count).
"""

import struct
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import Any
from uuid import UUID

import msgspec
from eventsourcing.persistence import (
    AggregateRecorder,
    IntegrityError,
    StoredEvent,
)

from stackroom.store.checksum import unwrap, wrap
from stackroom.store.environment import Environment, Transaction
from stackroom.store.errors import Damaged
from stackroom.store.log.pages import EventPage, Stored, pager_of

LAST_VERSION = 2**63 - 1


class _Page(msgspec.Struct, array_like=True):
    stream: str
    is_uuid: bool
    events: Sequence[Stored]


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

    def _insert(self, transaction: Transaction, events: Sequence[StoredEvent]) -> None:
        for (stream, _), run in groupby(enumerate(events), _run_of):
            stored = (Stored(each.originator_version, each.topic, each.state) for _, each in run)
            self._append(transaction, stream, pager_of(stored).pages())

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
