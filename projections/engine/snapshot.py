"""The library at one instant: its tables, the log behind them and any past state."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import State
from stackroom.domain.history.amendments import AMENDMENTS, REENTERED
from stackroom.projections.engine.fold import DAYS_NEEDING_REPLAY, GENERATIONS, HEAD, Fold
from stackroom.projections.engine.link_codec import LinkCodec
from stackroom.projections.engine.unlinkings import put_in_force
from stackroom.store.log.chain import Generation, Log
from stackroom.store.log.keys import Keyring
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.table_files import scratch_tables


class Snapshot:
    def __init__(self, tables: StoredTables, log: Log, keys: Keyring) -> None:
        self.tables, self.log, self.keys = tables, log, keys
        self.codec = LinkCodec(tables, keys, log.at)
        self.head = tables.need(HEAD, 0)
        self._has_replayed = False

    def has_read_log(self) -> bool:
        """Whether the log has been searched or replayed, so that any new event might matter."""
        return self._has_replayed or self.tables.index.was_read

    def generation(self, number: int) -> Generation:
        return self.tables.need(GENERATIONS, number)

    def generation_asked_for(self, number: int | None) -> Generation:
        """The generation that a user names, or with None the latest."""
        if number is None:
            return self.head
        if type(number) is not int:
            raise UsageError(f"a generation is a whole number, not {number!r}")
        if not 0 <= number <= self.head.number:
            raise UsageError(f"there is no generation {number}; the latest is {self.head.number}")
        return self.generation(number)

    def generation_of(self, position: int) -> Generation:
        numbers = range(self.head.number + 1)
        return self.generation(
            bisect_left(numbers, position, key=lambda number: self.generation(number).position)
        )

    def entries_of(self, generation: Generation) -> Iterator[int]:
        """The positions of a batch's own commands, without what was added to let a late one in."""
        positions = range(generation.first, generation.position)
        return (
            at
            for at in positions
            if not (self.tables.get(AMENDMENTS, at) or self.tables.get(REENTERED, at))
        )

    def positions_of(self, serial: int) -> list[int]:
        """Those of the events that name a record, whether or not they still count."""
        return [position for position, _ in self.tables.index.entries(serial)]

    def event(self, position: int) -> Event:
        return self.codec.decode(self.log.at(position))

    @contextmanager
    def state(self, generation: Generation, as_of: Day) -> Iterator[State]:
        """What was true at the end of a day, as known after a generation."""
        day = as_of.toordinal()
        needs_replay = any(
            position <= generation.position and first <= day < after
            for position, (first, after) in self.tables.scan(DAYS_NEEDING_REPLAY)
        )
        if needs_replay:
            with self.replayed(generation, as_of) as tables:
                yield tables
        else:
            yield self.tables.cut(generation.position, as_of)

    @contextmanager
    def replayed(self, generation: Generation, as_of: Day = Day.max) -> Iterator[StoredTables]:
        """Tables made afresh from the log alone."""

        def fill(tables: StoredTables) -> None:
            put_in_force(tables, self.codec.unlinking)
            fold = Fold(tables, self.keys, self.log.reader(), as_of)
            fold.replay(self.log.read(None, generation))

        self._has_replayed = True
        with scratch_tables() as file:
            file.fill(fill)
            with file.reading() as tables:
                yield tables
