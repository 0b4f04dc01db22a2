import random
from datetime import date
from functools import partial

import pytest

from stackroom.domain.core.state import Table
from stackroom.store.environment import open_environment
from stackroom.store.tables import dated_rows, rows, table_files
from stackroom.store.tables.table_files import scratch_tables

TOTALS = Table("total", int, int, dated=False)


@pytest.fixture
def file():
    with scratch_tables() as file:
        yield file


def check_before_and_after_commit(file, fill, check):
    def work(tables):
        fill(tables)
        check(tables)
        tables.flush()

    file.write(work)
    with file.reading() as tables:
        check(tables)


@pytest.mark.parametrize("backdated", [0, 0.03, 1])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(("chunk_bytes", "most_cached"), [(320, 1000), (20, 3), (0, 1000)])
def test_any_cut_holds_each_rows_last_write_within_it_however_it_was_flushed(
    file, monkeypatch, backdated, packed, chunk_bytes, most_cached
):
    monkeypatch.setattr(dated_rows, "CHUNK_BYTES", chunk_bytes)
    monkeypatch.setattr(rows, "MOST_CACHED", most_cached)
    colours = Table("colour", tuple[int, int], str, packed=packed)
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
            last, day, first_part = dice.randint(0, 600), dice.randint(1, 41), dice.randint(0, 3)
            model = {key: row for at, on, key, row in writes if at <= last and on <= day}
            cut = tables.cut(last, date.fromordinal(day))
            assert cut.get(colours, (1, 128)) == model.get((1, 128))
            standing = sorted((key, row) for key, row in model.items() if row)
            assert cut.scan(colours) == standing
            assert cut.scan(colours, first_part, since=128) == [
                (key, row) for key, row in standing if key[0] == first_part and key[1] >= 128
            ]

    def fill(tables):
        for tables.position, tables.day, key, row in writes:
            tables.put(colours, key, "replaced within its own event")
            if dice.random() < 0.05:
                tables.scan(colours, *key[: dice.randint(0, 2)])
            tables.put(colours, key, row)
            if dice.random() < 0.05:
                tables.flush()

    check_before_and_after_commit(file, fill, check)


def test_a_table_without_a_past_refuses_to_answer_for_one(file):
    with file.reading() as tables, pytest.raises(TypeError, match="keeps no past"):
        tables.as_of(date(2024, 1, 1)).get(TOTALS, 1)


def test_a_row_deleted_since_is_listed_on_just_the_days_that_it_stood(file):
    """Spans of every size, either side of each power of two."""
    loans = Table("loan", int, str)
    spans = [
        (first, first + 2**n + odd) for first in (1, 63, 64) for n in (1, 5, 19) for odd in (-1, 0)
    ]

    def fill(tables):
        for book, (first, returned) in enumerate(spans):
            for tables.day, row in ((first, "out"), (returned, None)):
                tables.position += 1
                tables.put(loans, book, row)
        tables.flush()

    file.write(fill)
    with file.reading() as tables:
        for day in {end + step for span in spans for end in span for step in (-1, 0)} - {0}:
            out = [book for book, (first, returned) in enumerate(spans) if first <= day < returned]
            assert [book for book, _ in tables.as_of(date.fromordinal(day)).scan(loans)] == out


@pytest.mark.parametrize("bit", range(22))
def test_one_entry_of_another_day_is_found_among_many(file, bit):
    usual, other = 730_000, 730_000 ^ 1 << bit

    def fill(tables):
        for at in range(1, 300):
            tables.index.add(at, other if at == 150 else usual, "Type", [])
            tables.index.add(at + 300, usual, "Import", [])

    def check(tables):
        assert tables.index.positions_within("Type", other, other) == [150]
        assert tables.index.positions_within("Import", other, other) == []
        assert tables.index.positions_within("Import", usual, usual) == list(range(301, 600))

    check_before_and_after_commit(file, fill, check)


@pytest.mark.parametrize("flush_every", [1, 7, 10_000])
def test_the_index_tells_apart_serials_that_share_a_list(file, flush_every):
    dice = random.Random(2)
    events = [
        (at, 730_000 + at // 9, dice.choices([None, 15, 16, 17, 31], k=2)) for at in range(1, 900)
    ]

    def check(tables):
        for serial in (15, 16, 17, 18, 31):
            named = [(at, day) for at, day, serials in events if serial in serials]
            assert list(tables.index.entries(serial)) == named
        assert list(tables.index.entries("Type")) == [(at, day) for at, day, _ in events]

    def fill(tables):
        for at, day, serials in events:
            tables.index.add(at, day, "Type", serials)
            if at % flush_every == 0:
                tables.flush()

    check_before_and_after_commit(file, fill, check)


def test_filling_a_file_that_has_to_grow_takes_each_item_once(monkeypatch):
    notes, readings = Table("note", int, str, dated=False), []
    monkeypatch.setattr(
        table_files, "open_environment", partial(open_environment, map_bytes=1 << 16)
    )

    def work(tables):
        readings.append(None)
        for number in range(1, 101):
            tables.put(notes, number, "x" * 5000)
            tables.put(TOTALS, 0, (tables.get(TOTALS, 0) or 0) + number)
            if number % 7 == 0:
                tables.flush_part()
        tables.flush()

    with scratch_tables() as file:
        file.fill(work)
        with file.reading() as tables:
            assert tables.get(TOTALS, 0) == 5050
    assert len(readings) > 1
