"""The aggregate recorder of the `eventsourcing` package, on LMDB.

Consecutive events of one stream lie together in a page, under the first one's number in the file,
so that a replay checks and decodes hundreds at a time. A second database leads from each stream
to its pages: (stream, first version) -> (first number, count).

LMDB holds a transaction in memory, so a large batch is staged: its pages are written in several
transactions, and a last one enters them all in the second database. Until then no reader can reach
them, and if the writer dies the next one deletes them.
"""

import os
import struct
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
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
STAGE_BYTES = 16 * 1024**2
# In the second database while pages are staged: their first number, their count of events, and a
# random mark of their writer. It is MessagePack's nil, which names no stream.
_STAGED = b"\xc0"


class _Page(msgspec.Struct, array_like=True):
    stream: str
    is_uuid: bool
    events: Sequence[Stored]


class _Placed(msgspec.Struct, gc=False):
    """A page that has been written: its first version in the stream, and number in the file."""

    version: int
    number: int
    count: int


_PLACE = struct.Struct(">QQ")
_encode = msgspec.msgpack.encode
_decode = msgspec.msgpack.Decoder(_Page).decode


def _run_of(placed: tuple[int, StoredEvent]) -> tuple[UUID | str, int]:
    """The same for consecutive versions of one stream."""
    place, event = placed
    return event.originator_id, event.originator_version - place


def _in_parts(pages: Iterable[EventPage]) -> Iterator[list[EventPage]]:
    part, size = [], 0
    for page in pages:
        part.append(page)
        size += len(page.encoded)
        if size >= STAGE_BYTES:
            yield part
            part, size = [], 0
    if part:
        yield part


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

    def insert_pages(self, stream: UUID | str, pages: Iterable[EventPage]) -> None:
        """As `insert_events`, for one stream."""
        parts = _in_parts(pages)
        opening = list(islice(parts, 2))
        if len(opening) > 1:
            self._insert_in_stages(stream, chain(opening, parts))
        elif opening:
            self._environment.write(partial(self._append, stream=stream, pages=opening[0]))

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
            self._append(transaction, stream, pager_of(stored))

    def _append(
        self, transaction: Transaction, stream: UUID | str, pages: Iterable[EventPage]
    ) -> None:
        self._discard_staged(transaction)
        self._enter(transaction, stream, self._put(transaction, stream, pages))

    def _insert_in_stages(self, stream: UUID | str, parts: Iterable[list[EventPage]]) -> None:
        places: list[_Placed] = []
        writer = os.urandom(16)

        def note_of(staged: list[_Placed]) -> bytes:
            first, last = staged[0], staged[-1]
            span = _PLACE.pack(first.number, last.number + last.count - first.number)
            return wrap(_STAGED, span + writer)

        def check_undisturbed(transaction: Transaction) -> None:
            if transaction.get(_STAGED, db=self._streams) != note_of(places):
                raise IntegrityError(f"another writer has added to the stream {stream}")

        def stage(transaction: Transaction, part: list[EventPage]) -> list[_Placed]:
            if places:
                check_undisturbed(transaction)
            else:
                self._discard_staged(transaction)
            further = self._put(transaction, stream, part)
            transaction.put(_STAGED, note_of(places[:1] + further), db=self._streams)
            return further

        def publish(transaction: Transaction) -> None:
            check_undisturbed(transaction)
            transaction.delete(_STAGED, db=self._streams)
            self._enter(transaction, stream, places)

        for part in parts:
            places += self._environment.write(partial(stage, part=part))
        self._environment.write(publish)

    def _discard_staged(self, transaction: Transaction) -> None:
        if note := transaction.get(_STAGED, db=self._streams):
            first, count = _PLACE.unpack_from(unwrap(_STAGED, note))
            cursor, start = transaction.cursor(self._events), first.to_bytes(8)
            while cursor.set_range(start) and int.from_bytes(cursor.key()) < first + count:
                cursor.delete()
            transaction.delete(_STAGED, db=self._streams)

    def _put(
        self, transaction: Transaction, stream: UUID | str, pages: Iterable[EventPage]
    ) -> list[_Placed]:
        number, places = self._last_number(transaction) + 1, []
        for page in pages:
            key = number.to_bytes(8)
            value = str(stream), isinstance(stream, UUID), msgspec.Raw(page.encoded)  # A _Page.
            if not transaction.put(key, wrap(key, _encode(value)), append=True, db=self._events):
                raise Damaged(f"position {number} cannot be appended after those before it")
            places.append(_Placed(version=page.first, number=number, count=page.count))
            number += page.count
        return places

    def _enter(self, transaction: Transaction, stream: UUID | str, places: list[_Placed]) -> None:
        for page in places:
            version = page.version
            if any(self._pages(transaction, stream, version, version + page.count - 1, False)):
                raise IntegrityError(f"stream {stream} already has a version from {version}")
            name = _encode(str(stream)) + version.to_bytes(8)
            place = _PLACE.pack(page.number, page.count)
            transaction.put(name, wrap(name, place), db=self._streams)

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
            first, count = _PLACE.unpack_from(unwrap(*cursor.item()))
            version = int.from_bytes(cursor.key()[-8:])
            beyond = version + count <= low if desc else version > high
            if beyond or not cursor.key().startswith(name):
                return
            if version + count > low:
                yield first.to_bytes(8), slice(max(low - version, 0), high - version + 1)
            found = cursor.prev() if desc else cursor.next()
