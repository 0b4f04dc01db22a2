"""Applies events to tables. A batch, a rebuild, a past date and `verify` all come through here."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import msgspec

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

FLUSH_EVERY = 250_000

GENERATIONS = Table("generation", int, Generation, dated=False)
# The last generation folded in, under the key 0.
HEAD = Table("head", int, Generation, dated=False)
# For telling repeats: generations by their content's digest, and positions by an `id`'s.
BATCHES = Table("batch", tuple[str, int], bool, dated=False)
IDS = Table("id", bytes, int, dated=False)
# Where a late event was projected from a row dated after it, its own rows are wrong for the days
# between the two. Those days, (first, after last) by position, are answered by a replay instead.
TANGLES = Table("tangle", int, tuple[int, int], dated=False)


class _Plan(msgspec.Struct, frozen=True):
    """What is the same for every event of a type."""

    decode: Callable[[bytes], Event]
    steps: list[Step[Any]]
    serials_of: Callable[[Event], Sequence[int | None]]
    timeless: bool


class Fold:
    """Leaves out the events dated after `as_of`."""

    def __init__(self, tables: Tables, keys: Keyring, as_of: Day = Day.max) -> None:
        self._tables, self._keys, self._last_day = tables, keys, as_of.toordinal()
        self._plans: dict[str, _Plan] = {}
        self._highest = tables.get(HIGHEST, SERIAL) or 0

    def event(self, position: int, name: str, stored: bytes) -> None:
        tables, plan = self._tables, self._plans.get(name) or self._plan(name)
        try:
            event = plan.decode(stored)
        except msgspec.DecodeError as error:
            raise codec.unreadable(name, error) from error
        day = event.date.toordinal()
        true_from = 1 if plan.timeless else day
        if true_from > self._last_day:
            return
        tables.position = position
        tables.day = tables.newest_day_read = true_from
        for step in plan.steps:
            step(event, tables)
        if tables.newest_day_read > true_from:
            tables.put(TANGLES, position, (true_from, tables.newest_day_read))
        highest = tables.index.add(position, day, name, plan.serials_of(event))
        if highest > self._highest:
            self._highest = highest
            tables.put(HIGHEST, SERIAL, highest)
        if event.id_digest:
            tables.put(IDS, event.id_digest, position)
        if not position % FLUSH_EVERY:
            tables.flush()

    def generation(self, generation: Generation) -> None:
        if generation.number == 0:
            self._tables.put(VERSION, 0, version())
        self._tables.put(GENERATIONS, generation.number, generation)
        self._tables.put(HEAD, 0, generation)
        if generation.label.content:
            self._tables.put(BATCHES, (generation.label.content, generation.number), True)

    def replay(self, log: Iterable[Stored]) -> None:
        for stored in log:
            if stored.topic == GENERATION:
                self.generation(read_generation(stored))
            else:
                self.event(stored.position, stored.topic, stored.state)
        self._tables.flush()

    def _plan(self, name: str) -> _Plan:
        event = codec.event_named(name)
        decode = codec.decoder(event, self._keys)
        self._plans[name] = _Plan(decode, steps_for(event), serial_fields(event), event.timeless)
        return self._plans[name]
