"""Rewriting the history of rows, against a plain list of writes."""

import random
from datetime import date

import pytest

from stackroom.domain.core.state import Table
from stackroom.store.tables import dated_rows, undated_rows
from stackroom.store.tables.revision import Revision
from stackroom.store.tables.table_files import scratch_tables
from stackroom.store.tables.versions import Version

KINDS = {"dated": {}, "packed": {"packed": True}, "undated": {"dated": False}}


def rows_at(writes, last, day):
    """`writes` maps (position, key) to (day, row)."""
    rows = {key: row for (at, key), (on, row) in sorted(writes.items()) if at <= last and on <= day}
    return sorted((key, row) for key, row in rows.items() if row)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("chunk_bytes", [0, 20, 320])
def test_a_rewritten_table_shows_the_new_history_and_earlier_cuts_the_old(
    monkeypatch, kind, chunk_bytes
):
    monkeypatch.setattr(dated_rows, "CHUNK_BYTES", chunk_bytes)
    monkeypatch.setattr(undated_rows, "BLOCK", 16)
    table, dice = Table("colour", tuple[int, int], str, **KINDS[kind]), random.Random(chunk_bytes)
    writes, believed = {}, []

    def random_write(position):
        day = dice.randint(1, 60) if dice.random() < 0.05 else position // 6 + 1
        key, row = (dice.randint(0, 1), dice.randint(0, 2)), dice.choice(["red", "green", None])
        return key, day if table.dated else 0, row

    def write_and_revise(tables, first):
        for position in range(first, first + 39):
            key, tables.day, row = random_write(position)
            tables.position, writes[position, key] = position, (tables.day, row)
            tables.put(table, key, row)
        believed.append((position, dict(writes)))
        revision = Revision(tables)
        for at in sorted(dice.sample(range(1, position), 4)):
            key, day, row = random_write(at)
            for old in [old for old in writes if old[0] == at]:
                revision.set(table, old[1], at, None)
                del writes[old]
            if dice.random() < 0.6:
                revision.set(table, key, at, Version(at, day, row))
                writes[at, key] = day, row
        assert revision.revised(position + 1).scan(table) == rows_at(writes, position, 99)
        tables.position = position + 1
        revision.apply()
        tables.flush()

    with scratch_tables() as file:
        for first in range(1, 320, 40):
            file.write(lambda tables, first=first: write_and_revise(tables, first))
        with file.reading() as tables:
            assert tables.scan(table) == rows_at(writes, 999, 99)
            for last in range(0, 330, 7):
                assert Revision(tables).original(last + 1).scan(table) == rows_at(writes, last, 99)
            for last, then in [*believed, (999, writes)] if table.dated else ():
                for day in range(1, 62, 5):
                    cut = tables.cut(last, date.fromordinal(day))
                    expected = rows_at(then, last, day)
                    assert cut.scan(table) == expected
                    assert cut.get(table, (1, 1)) == dict(expected).get((1, 1))
