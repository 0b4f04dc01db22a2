"""Applies events to tables. A batch, a rebuild, a past date and `verify` all come through here."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

from stackroom.domain.fields import Day
from stackroom.domain.messages import Event
from stackroom.domain.registers import HIGHEST, SERIAL
from stackroom.domain.shapes import serial_fields
from stackroom.domain.state import Table
from stackroom.projections import codec
from stackroom.projections.projection import Step, steps_for
from stackroom.projections.version import VERSION, version
from stackroom.store.keys import Keyring
from stackroom.store.log import GENERATION, Generation, Stored, read_generation
from stackroom.store.tables import Tables

FLUSH_EVERY = 200_000

GENERATIONS = Table("generation", int, Generation, dated=False)
# The last generation folded in, under the key 0.
HEAD = Table("head", int, Generation, dated=False)
# For telling repeats: generations by their content's digest, and positions by an `id`'s.
BATCHES = Table("batch", tuple[str, int], bool, dated=False)
IDS = Table("id", bytes, int, dated=False)
# Where a late event was projected from a row dated after it, its own rows are wrong for the days
# between the two. Those days, (first, after last) by position, are answered by a replay instead.
TANGLES = Table("tangle", int, tuple[int, int], dated=False)


@cache
def _plan(event: type[Event]) -> tuple[list[Step[Any]], Callable[[Event], Sequence[int | None]]]:
    return steps_for(event), serial_fields(event)


class Fold:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._highest = tables.get(HIGHEST, SERIAL) or 0

    def event(self, position: int, event: Event) -> None:
        tables = self._tables
        steps, serials_of = _plan(type(event))
        day = event.date.toordinal()
        tables.position = position
        tables.day = tables.newest_day_read = 1 if event.timeless else day
        for step in steps:
            step(event, tables)
        if tables.newest_day_read > tables.day:
            tables.put(TANGLES, position, (tables.day, tables.newest_day_read))
        highest = tables.index.add(position, day, event.name, serials_of(event))
        if highest > self._highest:
            self._highest = highest
            tables.put(HIGHEST, SERIAL, highest)
        if event.id_digest:
            tables.put(IDS, event.id_digest, position)
        if position % FLUSH_EVERY == 0:
            tables.flush()

    def generation(self, generation: Generation) -> None:
        if generation.number == 0:
            self._tables.put(VERSION, 0, version())
        self._tables.put(GENERATIONS, generation.number, generation)
        self._tables.put(HEAD, 0, generation)
        if generation.label.content:
            self._tables.put(BATCHES, (generation.label.content, generation.number), True)

    def replay(self, log: Iterable[Stored], keys: Keyring, as_of: Day = Day.max) -> None:
        """Fold in a stretch of the log, leaving out events dated after `as_of`."""
        for stored in log:
            if stored.topic == GENERATION:
                self.generation(read_generation(stored))
                continue
            event = codec.decode(stored.topic, stored.state, keys)
            if event.date <= as_of or event.timeless:
                self.event(stored.position, event)
        self._tables.flush()
