"""A sketch answers as the stored tables do once they hold the same events."""

import gc
import random
from datetime import timedelta

import pytest
import random_commands

from stackroom.commands.processor import Processor
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import Table
from stackroom.projections.dispatch import EVENTS, steps_for
from stackroom.projections.engine import fold
from stackroom.projections.engine.sketch import Sketch
from stackroom.projections.engine.version import VERSION
from stackroom.store.tables.versions import parts_of

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))]
# The fold keeps these for itself, and no rule reads them.
OF_THE_FOLD = {fold.GENERATIONS, fold.HEAD, fold.BATCHES, fold.DAYS_NEEDING_REPLAY, VERSION}


def all_tables():
    for event in EVENTS.values():
        steps_for(event)  # This imports its projections, which declare tables.
    found = {each for each in gc.get_objects() if type(each) is Table} - OF_THE_FOLD
    return sorted(found, key=lambda table: table.name)


def assert_alike(sketch, stored, table, keys, dice):
    assert sketch.scan(table) == stored.scan(table), table.name
    for key in dice.sample(keys, min(len(keys), 6)):
        assert sketch.get(table, key) == stored.get(table, key), (table.name, key)
        assert sketch.changed(table, key) == stored.changed(table, key), (table.name, key)
        parts = parts_of(key)
        for length, part in enumerate(parts):
            prefix, limit = parts[:length], dice.choice([None, 1, 2])
            for since in (None, part) if isinstance(part, int) else (None,):
                ours = sketch.scan(table, *prefix, since=since, limit=limit)
                assert ours == stored.scan(table, *prefix, since=since, limit=limit), table.name


@pytest.mark.parametrize("seed", SEEDS)
def test_every_table_reads_the_same_at_present_and_on_past_days(library, monkeypatch, seed):
    monkeypatch.setattr(Processor, "_make_way", lambda *_: False)  # A sketch takes no amendment.
    *earlier, last = random_commands.batches(seed, count=2, size=200)
    for batch in earlier:
        library.submit(batch, keep_going=True)
    last = [each for each in last if each["type"] not in ("UnlinkOldLoans", "ForgetPerson")]
    dice = random.Random(seed)

    def compare(before, after):
        sketch, stored = Sketch(before.tables, before.head.position), after.tables
        assert after.head.events > 50
        for position in range(after.head.first, after.head.position):
            sketch.take(after.event(position))
        for table in all_tables():
            keys = [*sketch.versions[table], *(key for key, _ in stored.scan(table))]
            assert_alike(sketch, stored, table, keys, dice)
            for _ in range(4 if table.dated else 0):
                day = random_commands.FIRST_DAY + timedelta(dice.randint(-1, 250))
                assert_alike(sketch.as_of(day), stored.as_of(day), table, keys, dice)
        for serial in range(1, new_serial(stored) + 1):
            assert sketch.last_use(serial) == stored.last_use(serial)

    def add_last(before):
        library.submit(last, keep_going=True)
        library._workspace.read(lambda after: compare(before, after))

    library._workspace.read(add_last)
