"""The library at one instant: its tables, the log behind them and any past state."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager

from stackroom.domain.fields import Day
from stackroom.domain.messages import Event
from stackroom.domain.state import State
from stackroom.projections import codec
from stackroom.projections.fold import GENERATIONS, HEAD, TANGLES, Fold
from stackroom.store.keys import Keyring
from stackroom.store.log import Generation, Log
from stackroom.store.table_files import scratch_tables
from stackroom.store.tables import Tables


class Snapshot:
    def __init__(self, tables: Tables, log: Log, keys: Keyring) -> None:
        self.tables, self.log, self.keys = tables, log, keys
        self.head = tables.need(HEAD, 0)

    def generation(self, number: int) -> Generation:
        return self.tables.need(GENERATIONS, number)

    def generation_of(self, position: int) -> Generation:
        numbers = range(self.head.number + 1)
        return self.generation(
            bisect_left(numbers, position, key=lambda number: self.generation(number).position)
        )

    def event(self, position: int) -> Event:
        stored = self.log.at(position)
        return codec.decode(stored.topic, stored.state, self.keys)

    @contextmanager
    def state(self, generation: Generation, as_of: Day) -> Iterator[State]:
        """What was true at the end of a day, as known after a generation."""
        day = as_of.toordinal()
        tangled = any(
            position <= generation.position and first <= day < after
            for position, (first, after) in self.tables.scan(TANGLES)
        )
        if tangled:
            with self.replayed(generation, as_of) as tables:
                yield tables
        else:
            yield self.tables.cut(generation.position, as_of)

    @contextmanager
    def replayed(self, generation: Generation, as_of: Day = Day.max) -> Iterator[Tables]:
        """Tables made afresh from the log alone."""
        with scratch_tables() as file:
            file.write(
                lambda tables: Fold(tables, self.keys, as_of).replay(
                    self.log.read(None, generation)
                )
            )
            with file.reading() as tables:
                yield tables
