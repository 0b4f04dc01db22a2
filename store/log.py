"""The library's one stream: batches of events, each closed by a hash-chained generation record."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import msgspec
from eventsourcing.persistence import AggregateRecorder, IntegrityError, StoredEvent

from stackroom.store.errors import Conflict, Damaged, TooNew

# So that no other package need import eventsourcing.
Stored: TypeAlias = StoredEvent

STREAM = "library"
GENERATION = "Generation"
PAGE_EVENTS = 2000
HASH_BYTES = 32

_encode = msgspec.msgpack.encode


class Label(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """What is written on a batch besides its events."""

    recorded: str  # ISO 8601 with the local offset; MessagePack would turn a datetime into UTC.
    operator: str
    source: str
    refused: int = 0
    # For telling a repeat: digests of the commands and of their dates, and the places in the
    # batch of those that left no event.
    content: str = ""
    dates: str = ""
    passed_over: tuple[int, ...] = ()


class Generation(msgspec.Struct, frozen=True):
    """A batch in the log. Its events lie from `first` up to `position`, where its record lies."""

    number: int
    first: int
    position: int
    label: Label
    hash: bytes

    @property
    def events(self) -> int:
        return self.position - self.first


_decode_record = msgspec.msgpack.Decoder(tuple[int, int, Label]).decode


def read_generation(stored: StoredEvent) -> Generation:
    try:
        number, first, label = _decode_record(stored.state[:-HASH_BYTES])
    except msgspec.DecodeError as error:
        raise TooNew(
            f"the generation at position {stored.originator_version} cannot be read ({error}); "
            "a later release of Stackroom may have written it"
        ) from error
    return Generation(number, first, stored.originator_version, label, stored.state[-HASH_BYTES:])


class Log:
    def __init__(self, recorder: AggregateRecorder) -> None:
        self._recorder = recorder

    def head(self) -> Generation | None:
        """The latest generation."""
        last = self._recorder.select_events(STREAM, desc=True, limit=1)
        if last and last[0].topic != GENERATION:
            raise Damaged("the log is damaged: its last batch is not closed by a generation")
        return read_generation(last[0]) if last else None

    def at(self, position: int) -> StoredEvent:
        found = self._recorder.select_events(STREAM, gt=position - 1, lte=position)
        if not found:
            raise Damaged(f"the log is damaged: the event at position {position} is missing")
        return found[0]

    def append(
        self, after: Generation | None, events: Iterable[tuple[str, bytes]], label: Label
    ) -> Generation:
        """Write (type, bytes) pairs as the next generation, all or none and durably."""
        number, first = _following(after)
        chain = hashlib.sha256(after.hash if after else b"")
        stored = []
        for position, (topic, state) in enumerate(events, first):
            chain.update(_encode((position, topic, state)))
            stored.append(StoredEvent(STREAM, position, topic, state))
        position, record = first + len(stored), _encode((number, first, label))
        chain.update(_encode((position, GENERATION, record)))
        stored.append(StoredEvent(STREAM, position, GENERATION, record + chain.digest()))
        self.insert(stored)
        return Generation(number, first, position, label, chain.digest())

    def insert(self, stored: Sequence[StoredEvent]) -> None:
        """Write whole generations exactly as given, as a copy of another log needs."""
        try:
            self._recorder.insert_events(stored)
        except IntegrityError as error:
            raise Conflict from error

    def read(self, after: Generation | None, upto: Generation) -> Iterator[StoredEvent]:
        """Events and generation records in order, checking the chain as each generation closes."""
        number, expected = _following(after)
        chain = hashlib.sha256(after.hash if after else b"")
        try:
            for stored in self._pages(expected, upto.position):
                if stored.originator_version != expected:
                    raise Damaged(f"position {expected} is missing or out of place")
                if stored.topic == GENERATION:
                    chain.update(_encode((expected, GENERATION, stored.state[:-HASH_BYTES])))
                    if chain.digest() != stored.state[-HASH_BYTES:]:
                        raise Damaged("its events do not match its hash")
                    chain = hashlib.sha256(chain.digest())
                    number += 1
                else:
                    chain.update(_encode((expected, stored.topic, stored.state)))
                expected += 1
                yield stored
            if expected <= upto.position:
                raise Damaged(f"position {expected} is missing")
        except Damaged as error:
            raise Damaged(f"generation {number} is damaged: {error}") from error

    def _pages(self, first: int, last: int) -> Iterator[StoredEvent]:
        for start in range(first, last + 1, PAGE_EVENTS):
            end = min(start + PAGE_EVENTS - 1, last)
            try:
                yield from self._recorder.select_events(STREAM, gt=start - 1, lte=end)
            except Damaged:
                # Step up to the bad event, so that the reader can name its generation.
                yield from map(self.at, range(start, end + 1))


def _following(generation: Generation | None) -> tuple[int, int]:
    """The number and first position of the next generation."""
    return (generation.number + 1, generation.position + 1) if generation else (0, 1)
