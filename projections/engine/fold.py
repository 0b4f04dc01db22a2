"""Applies events to tables. A batch, a rebuild, a past date and `verify` all come through here."""

from collections.abc import Iterable

from stackroom.domain.core.fields import Day
from stackroom.domain.core.registers import HIGHEST, SERIAL
from stackroom.domain.core.shapes import serial_fields
from stackroom.domain.core.state import Table
from stackroom.projections.dispatch import EVENTS, steps_for
from stackroom.projections.engine.version import VERSION, version
from stackroom.store.log.chain import GENERATION, Generation, Stored, read_generation
from stackroom.store.log.codec import Codec
from stackroom.store.log.keys import Keyring
from stackroom.store.tables.views import StoredTables

FLUSH_EVERY = 250_000

GENERATIONS = Table("generation", int, Generation, dated=False)
# The last generation folded in, under the key 0.
HEAD = Table("head", int, Generation, dated=False)
# To detect duplicates: generations by their content's digest, and positions by an `id`'s digest.
BATCHES = Table("batch", tuple[str, int], bool, dated=False)
IDS = Table("id", bytes, int, dated=False)
# Where a late event was projected from a row dated after it, its own rows are wrong for the days
# between the two. Those days, (first, after last) by position, are answered by a replay instead.
DAYS_NEEDING_REPLAY = Table("needs-replay", int, tuple[int, int], dated=False)


class Fold:
    """Leaves out the events dated after `as_of`."""

    def __init__(self, tables: StoredTables, keys: Keyring, as_of: Day = Day.max) -> None:
        self._tables, self._last_day = tables, as_of.toordinal()
        self._decode = Codec(EVENTS, keys).decode
        self._highest = tables.get(HIGHEST, SERIAL) or 0

    def event(self, stored: Stored) -> None:
        tables, position, event = self._tables, stored.position, self._decode(stored)
        day = event.date.toordinal()
        true_from = 1 if event.timeless else day
        if true_from > self._last_day:
            return
        tables.position = position
        tables.day = tables.newest_day_read = true_from
        for step in steps_for(type(event)):
            step(event, tables)
        if tables.newest_day_read > true_from:
            tables.put(DAYS_NEEDING_REPLAY, position, (true_from, tables.newest_day_read))
        highest = tables.index.add(position, day, stored.topic, serial_fields(type(event))(event))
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
                self.event(stored)
        self._tables.flush()
