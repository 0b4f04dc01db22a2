"""Applies events to tables. A batch, a rebuild, a past date and `verify` all come through here."""

from collections.abc import Callable, Iterable

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import HIGHEST, SERIAL
from stackroom.domain.core.shapes import serial_fields
from stackroom.domain.core.state import Table
from stackroom.domain.history.amendments import Amendment
from stackroom.projections.engine.amending import amend
from stackroom.projections.engine.link_codec import LinkCodec
from stackroom.projections.engine.refold import project, true_from
from stackroom.projections.engine.version import VERSION, version
from stackroom.store.log.chain import GENERATION, Generation, Stored, read_generation
from stackroom.store.log.keys import Keyring
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.views import PLACES

FLUSH_BYTES = 32 * 1024**2  # Of events.

GENERATIONS = Table("generation", int, Generation, dated=False)
# The last generation folded in, under the key 0.
HEAD = Table("head", int, Generation, dated=False)
# To detect duplicates: generations by the digest of their content.
BATCHES = Table("batch", tuple[str, int], bool, dated=False)
# Where a late event was projected from a row dated after it, its own rows are wrong for the days
# between the two. Those days, (first, after last) by position, are answered by a replay instead.
DAYS_NEEDING_REPLAY = Table("needs-replay", int, tuple[int, int], dated=False)


class Fold:
    """Leaves out the events dated after `as_of`.

    `stored_at` reads an earlier position of the log, which only an amendment needs.
    """

    def __init__(
        self,
        tables: StoredTables,
        keys: Keyring,
        stored_at: Callable[[int], Stored],
        as_of: Day = Day.max,
    ) -> None:
        self._tables, self._stored_at, self._last_day = tables, stored_at, as_of.toordinal()
        self._decode = LinkCodec(tables, keys, stored_at).decode
        self._highest = tables.get(HIGHEST, SERIAL) or 0
        self._unflushed = 0

    def event(self, stored: Stored) -> None:
        tables, position, event = self._tables, stored.position, self._decode(stored)
        first_day = true_from(event)
        if first_day > self._last_day:
            return
        tables.position = position
        tables.day = tables.newest_day_read = first_day
        serials: Iterable[int | None] = serial_fields(type(event))(event)
        if event.replaces:  # It counts once the amendment that follows it says so.
            tables.put(PLACES, position, 0)
        elif isinstance(event, Amendment):
            serials = self._amend(event)
        else:
            project(event, tables)
            if tables.newest_day_read > first_day:
                tables.put(DAYS_NEEDING_REPLAY, position, (first_day, tables.newest_day_read))
        highest = tables.index.add(position, event.date.toordinal(), stored.topic, serials)
        if highest > self._highest:
            self._highest = highest
            tables.put(HIGHEST, SERIAL, highest)
        self._unflushed += len(stored.state)
        if self._unflushed > FLUSH_BYTES:
            self._unflushed = 0
            tables.flush_part()

    def event_at(self, position: int) -> Event | None:
        """An earlier event, unless it is one that this fold leaves out."""
        stored = self._stored_at(position)
        event = None if stored.topic == GENERATION else self._decode(stored)
        return event if event and true_from(event) <= self._last_day else None

    def generation(self, generation: Generation) -> None:
        self._tables.position = 0  # These rows belong to no event.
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

    def _amend(self, amendment: Amendment) -> list[int]:
        """Returns the serials on whose audit trails the amendment belongs."""
        tables = self._tables
        refold, serials = amend(tables, amendment, self.event_at)
        tables.put(PLACES, tables.position, 0)
        if refold.days_needing_replay:
            firsts, afters = zip(*refold.days_needing_replay, strict=True)
            tables.put(DAYS_NEEDING_REPLAY, tables.position, (min(firsts), max(afters)))
        return sorted(serials)
