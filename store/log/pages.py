"""Events in pages: runs of a few hundred, which are encoded, hashed and stored as one."""

from bisect import bisect_right
from collections.abc import Iterable
from operator import attrgetter

import msgspec

PAGE_BYTES = 12_000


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
    """Gathers consecutive events. Those in a full page take half the memory."""

    def __init__(self) -> None:
        self._full: list[EventPage] = []
        self._open: list[Stored] = []
        self._size = 0

    def add(self, event: Stored) -> None:
        self._open.append(event)
        self._size += len(event.state)
        if self._size > PAGE_BYTES:
            self._full.append(self._last_page())
            self._open, self._size = [], 0

    def at(self, position: int) -> Stored:
        if self._open and position >= self._open[0].position:
            return self._open[position - self._open[0].position]
        page = self._full[bisect_right(self._full, position, key=attrgetter("first")) - 1]
        return page.events()[position - page.first]

    def pages(self) -> list[EventPage]:
        return [*self._full, self._last_page()] if self._open else [*self._full]

    def _last_page(self) -> EventPage:
        return EventPage(self._open[0].position, len(self._open), _encode(self._open))


def pager_of(events: Iterable[Stored]) -> Pager:
    pager = Pager()
    for event in events:
        pager.add(event)
    return pager


def one_after_another(array: bytes) -> memoryview:
    """A MessagePack array less its header: its items as if each had been encoded by itself."""
    return memoryview(array)[{0xDC: 3, 0xDD: 5}.get(array[0], 1) :]
