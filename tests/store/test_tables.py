import random
from datetime import date

import pytest

from stackroom.domain.state import Table
from stackroom.store.table_files import scratch_tables

COLOURS = Table("colour", tuple[int, int], str)
TOTALS = Table("total", int, int, dated=False)


@pytest.fixture
def file():
    with scratch_tables() as file:
        yield file


@pytest.mark.parametrize("backdated", [0, 0.03, 1])
def test_any_cut_holds_each_rows_last_write_within_it_however_it_was_flushed(file, backdated):
    dice = random.Random(1)
    writes = [
        (
            position,
            dice.randint(1, 40) if dice.random() < backdated else position // 8 + 1,
            (dice.randint(0, 2), dice.choice([0, 127, 128, 70000])),
            row,
        )
        for position, row in enumerate(dice.choices(["red", "green", None], k=300), 1)
    ]

    def check(tables):
        for _ in range(100):
            last, day, first_part = dice.randint(0, 300), dice.randint(1, 41), dice.randint(0, 3)
            model = {key: row for at, on, key, row in writes if at <= last and on <= day}
            cut = tables.cut(last, date.fromordinal(day))
            assert cut.get(COLOURS, (1, 128)) == model.get((1, 128))
            rows = sorted((key, row) for key, row in model.items() if row)
            assert cut.scan(COLOURS) == rows
            assert cut.scan(COLOURS, first_part, since=128) == [
                (key, row) for key, row in rows if key[0] == first_part and key[1] >= 128
            ]

    def fill(tables):
        for tables.position, tables.day, key, row in writes:
            tables.put(COLOURS, key, row)
            if dice.random() < 0.05:
                tables.flush()
        check(tables)
        tables.flush()

    file.write(fill)
    with file.reading() as tables:
        check(tables)


def test_a_table_without_a_past_refuses_to_answer_for_one(file):
    with file.reading() as tables, pytest.raises(TypeError, match="keeps no past"):
        tables.as_of(date(2024, 1, 1)).get(TOTALS, 1)
