"""The library's one stream: batches of events, each closed by a hash-chained generation record."""

import hashlib
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import msgspec
from eventsourcing.persistence import AggregateRecorder, IntegrityError, StoredEvent

from stackroom.store.errors import Conflict, Damaged, TooNew
from stackroom.store.log.pages import EventPage, Pager, one_after_another, pager_of
from stackroom.store.log.pages import Stored as Stored
from stackroom.store.log.recorders import LAST_VERSION, LMDBAggregateRecorder

STREAM = "library"
GENERATION = "Generation"
PAGE_EVENTS = 2000
WINDOW_EVENTS = 128
HASH_BYTES = 32

_encode = msgspec.msgpack.Encoder().encode


class Label(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A batch's metadata, which is stored in its generation record."""

    recorded: str  # ISO 8601 with the local offset; MessagePack would turn a datetime into UTC.
    operator: str
    source: str
    refused: int = 0
    # To detect duplicates: digests of the commands and of their dates, and the places in the
    # batch of those that left no event.
    content: str = ""
    dates: str = ""
    passed_over: tuple[int, ...] = ()
    omitted: int = 0  # In a copy cut by date: the positions whose events were left out.


class Head(NamedTuple):
    """Where a log once ended. The hash vouches for everything up to there."""

    number: int
    position: int
    hash: bytes


class Generation(msgspec.Struct, frozen=True):
    """A batch in the log. Its events lie from `first` up to `position`, where its record lies."""

    number: int
    first: int
    position: int
    label: Label
    hash: bytes

    @property
    def events(self) -> int:
        return self.position - self.first - self.label.omitted

    @property
    def as_head(self) -> Head:
        return Head(self.number, self.position, self.hash)


_decode_record = msgspec.msgpack.Decoder(tuple[int, int, Label]).decode


def read_generation(stored: Stored) -> Generation:
    try:
        number, first, label = _decode_record(stored.state[:-HASH_BYTES])
    except msgspec.DecodeError as error:
        raise TooNew(
            f"the generation at position {stored.position} cannot be read ({error}); "
            "a later release of Stackroom may have written it"
        ) from error
    return Generation(number, first, stored.position, label, stored.state[-HASH_BYTES:])


class Log:
    def __init__(self, recorder: AggregateRecorder) -> None:
        self.recorder = recorder

    def head(self) -> Generation | None:
        """The latest generation."""
        last = self._select(1, LAST_VERSION, last_only=True)
        if last and last[0].topic != GENERATION:
            raise Damaged("the log is damaged: its last batch is not closed by a generation")
        return read_generation(last[0]) if last else None

    def holds(self, head: Head) -> bool:
        """Whether this log is the one that ended there, or a continuation of it."""
        if not 0 < head.position < LAST_VERSION:
            return False
        found = self._select(head.position, head.position)
        return any(x.topic == GENERATION and x.state[-HASH_BYTES:] == head.hash for x in found)

    def at(self, position: int) -> Stored:
        found = self._select(position, position)
        if not found or found[0].position != position:
            raise Damaged(f"the log is damaged: the event at position {position} is missing")
        return found[0]

    def reader(self) -> Callable[[int], Stored]:
        """As `at`, for many positions that lie near each other."""

        @lru_cache(maxsize=64)
        def window(number: int) -> dict[int, Stored]:
            first = number * WINDOW_EVENTS
            return {each.position: each for each in self._select(first, first + WINDOW_EVENTS - 1)}

        return lambda position: window(position // WINDOW_EVENTS).get(position) or self.at(position)

    def append(self, after: Generation | None, events: Pager, label: Label) -> Generation:
        """Write the events that follow `after` as the next generation, all or none and durably."""
        record, generation = _closing(after, events, label)
        events.add(record)
        self._insert(events)
        return generation

    def insert(self, stored: Sequence[Stored]) -> None:
        """Write events exactly as given, as a copy of another log needs."""
        # In pages of their own, so that damage to a page is damage to one generation.
        self._insert([page for run in _by_generation(stored) for page in pager_of(run)])

    def _insert(self, pages: Iterable[EventPage]) -> None:
        try:
            if isinstance(self.recorder, LMDBAggregateRecorder):
                self.recorder.insert_pages(STREAM, pages)
            else:
                stored = (each for page in pages for each in page.events())
                self.recorder.insert_events(
                    [StoredEvent(STREAM, each.position, each.topic, each.state) for each in stored]
                )
        except IntegrityError as error:
            raise Conflict from error

    def read(self, after: Generation | None, upto: Generation) -> Iterator[Stored]:
        """Events and generation records in order, checking the chain as each generation closes."""
        return checked(self._pages(_following(after)[1], upto.position), after, upto.position)

    def generations(self) -> Iterator[Generation]:
        """Each sound generation, until the log ends or damage is found. No event is decoded."""
        for stored in checked(self._pages(1, LAST_VERSION - 1)):
            if stored.topic == GENERATION:
                yield read_generation(stored)

    def backwards(self, last: int, after: int) -> Iterator[Stored]:
        """From one position back to just after another. The chain is not checked."""
        for end in range(last, after, -PAGE_EVENTS):
            yield from reversed(self._select(max(end - PAGE_EVENTS, after) + 1, end))

    def _pages(self, first: int, last: int) -> Iterator[list[Stored]]:
        for start in range(first, last + 1, PAGE_EVENTS):
            end = min(start + PAGE_EVENTS - 1, last)
            try:
                page = self._select(start, end)
            except Damaged:
                # Step up to the bad event, so that the reader can name its generation.
                yield from ([self.at(position)] for position in range(start, end + 1))
            else:
                yield page
                if len(page) <= end - start:  # Reading on might meet half of a newer batch.
                    return

    def _select(self, low: int, high: int, *, last_only: bool = False) -> list[Stored]:
        limit = 1 if last_only else None
        if isinstance(self.recorder, LMDBAggregateRecorder):
            return self.recorder.select_stored(STREAM, low, high, desc=last_only, limit=limit)
        found = self.recorder.select_events(
            STREAM, gt=low - 1, lte=high, desc=last_only, limit=limit
        )
        return [Stored(each.originator_version, each.topic, each.state) for each in found]


def chained(
    after: Generation | None, events: Iterable[tuple[str, bytes]], label: Label
) -> tuple[list[Stored], Generation]:
    """(type, bytes) pairs as they are stored when they form the next generation."""
    numbered = enumerate(events, _following(after)[1])
    stored = [Stored(position, topic, state) for position, (topic, state) in numbered]
    record, generation = _closing(after, pager_of(stored), label)
    return [*stored, record], generation


def _closing(
    after: Generation | None, pages: Iterable[EventPage], label: Label
) -> tuple[Stored, Generation]:
    number, first = _following(after)
    position, record = first, _encode((number, first, label))
    chain = _Chain(after)
    for page in pages:
        chain.add(page.encoded)
        position += page.count
    digest = chain.close(position, record)
    generation = Generation(number, first, position, label, digest)
    return Stored(position, GENERATION, record + digest), generation


def checked(
    pages: Iterable[Sequence[Stored]], after: Generation | None = None, last: int = 0
) -> Iterator[Stored]:
    """Whole generations, at least up to position `last`, each checked as it closes."""
    return itertools.chain.from_iterable(_checked_runs(pages, after, last))


def _checked_runs(
    pages: Iterable[Sequence[Stored]], after: Generation | None, last: int
) -> Iterator[Sequence[Stored]]:
    number, expected = _following(after)
    chain, is_open = _Chain(after), False
    try:
        for page in pages:
            for run in _by_generation(page):
                if [each.position for each in run] != [*range(expected, expected + len(run))]:
                    raise Damaged(f"an event from position {expected} on is missing or moved")
                if is_open := run[-1].topic != GENERATION:
                    chain.add(_encode(run))
                else:
                    chain.add(_encode(run[:-1]))
                    record, digest = run[-1].state[:-HASH_BYTES], run[-1].state[-HASH_BYTES:]
                    if chain.close(run[-1].position, record) != digest:
                        raise Damaged("its events do not match its hash")
                    number += 1
                expected += len(run)
                yield run
        if expected <= last or is_open:
            raise Damaged(f"position {expected} is missing")
    except Damaged as error:
        raise Damaged(f"generation {number} is damaged: {error}") from error


def _by_generation(stored: Sequence[Stored]) -> Iterator[Sequence[Stored]]:
    """Split after each generation's record."""
    topics, start = [each.topic for each in stored], 0
    topics.append(GENERATION)
    while start < len(stored):
        end = topics.index(GENERATION, start) + 1
        yield stored[start:end]
        start = end


class _Chain:
    """SHA-256 of the last hash, then of each [position, type, bytes] as MessagePack."""

    def __init__(self, after: Generation | None) -> None:
        self._hash = hashlib.sha256(after.hash if after else b"")

    def add(self, encoded_events: bytes) -> None:
        self._hash.update(one_after_another(encoded_events))

    def close(self, position: int, record: bytes) -> bytes:
        self._hash.update(_encode(Stored(position, GENERATION, record)))
        digest = self._hash.digest()
        self._hash = hashlib.sha256(digest)
        return digest


def _following(generation: Generation | None) -> tuple[int, int]:
    """The number and first position of the next generation."""
    return (generation.number + 1, generation.position + 1) if generation else (0, 1)
