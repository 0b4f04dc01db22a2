"""Events in pages: runs of a few hundred, which are encoded, hashed and stored as one."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import msgspec

from stackroom.store.spool import Spool

PAGE_BYTES = 12_000
_HEADER_BYTES = {0xDC: 3, 0xDD: 5}  # Of a longer MessagePack array, by its first byte.


class Stored(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """An event of a known stream: a `StoredEvent` at a tenth of the cost."""

    position: int
    topic: str
    state: bytes


_encode = msgspec.msgpack.Encoder().encode
_decode = msgspec.msgpack.Decoder(list[Stored]).decode


class EventPage(msgspec.Struct, frozen=True):
    first: int
    count: int
    encoded: bytes

    def events(self) -> list[Stored]:
        return _decode(self.encoded)


class Pager:
    """Gathers consecutive events, and can be read as pages any number of times.

    Given a folder, it keeps most of a large batch there and not in memory.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self._folder, self._full = folder, Spool(folder)
        self._firsts: list[int] = []  # The first position in each page, full or open.
        self._open: list[Stored] = []
        self._size = 0

    def add(self, event: Stored) -> EventPage | None:
        """Returns the page that this event has filled, if it has."""
        if not self._open:
            self._firsts.append(event.position)
        self._open.append(event)
        self._size += len(event.state)
        if self._size <= PAGE_BYTES:
            return None
        page = self.open_page()
        self._full.append(page.encoded)
        self._open, self._size = [], 0
        return page

    def open_page(self) -> EventPage:
        """The events since the last full page, which may be none."""
        first = self._firsts[-1] if self._open else 0
        return EventPage(first, len(self._open), _encode(self._open))

    def at(self, position: int) -> Stored:
        place = bisect_right(self._firsts, position) - 1
        events = _decode(self._full[place]) if place < len(self._full) else self._open
        return events[position - self._firsts[place]]

    def moved_on(self, positions: int) -> "Pager":
        moved = Pager(self._folder)
        for event in chain.from_iterable(page.events() for page in self):
            moved.add(Stored(event.position + positions, event.topic, event.state))
        return moved

    def __iter__(self) -> Iterator[EventPage]:
        for first, encoded in zip(self._firsts[: len(self._full)], self._full, strict=True):
            yield EventPage(first, _length(encoded), encoded)
        if self._open:
            yield self.open_page()


def pager_of(events: Iterable[Stored]) -> Pager:
    pager = Pager()
    for event in events:
        pager.add(event)
    return pager


def one_after_another(array: bytes) -> memoryview:
    """A MessagePack array less its header: its items as if each had been encoded by itself."""
    return memoryview(array)[_HEADER_BYTES.get(array[0], 1) :]


def _length(array: bytes) -> int:
    """How many items a MessagePack array has. A short one says so in its first byte."""
    header = _HEADER_BYTES.get(array[0])
    return int.from_bytes(array[1:header]) if header else array[0] & 0x0F
