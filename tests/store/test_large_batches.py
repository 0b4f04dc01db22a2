"""Batches that are too large for memory, with the limits made small."""

import os
from contextlib import closing

import pytest
from eventsourcing.persistence import IntegrityError

from stackroom import LibraryError
from stackroom.store import spool
from stackroom.store.environment import open_environment
from stackroom.store.log import recorders
from stackroom.store.log.pages import Pager, Stored, pager_of
from stackroom.store.spool import Spool


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    monkeypatch.setattr(spool, "MEMORY_BYTES", 20)
    monkeypatch.setattr(recorders, "STAGE_BYTES", 20_000)


@pytest.fixture
def environment(tmp_path):
    with closing(open_environment(tmp_path / "log.mdb", create=True)) as opened:
        yield opened


@pytest.fixture
def recorder(environment):
    recorder = recorders.LMDBAggregateRecorder(environment)
    recorder.insert_pages("s", pager_of(events(1, 1)))
    return recorder


def events(first, last, size=5_000):
    return [Stored(at, "Noted", bytes([at % 256]) * size) for at in range(first, last + 1)]


def stored(recorder):
    return recorder.select_stored("s", 1, recorders.LAST_VERSION)


def test_a_spool_on_disk_has_no_name_and_cannot_be_read(tmp_path):
    items = [b"Example, Ada %d" % number for number in range(5)]
    kept = Spool(tmp_path)
    for item in items:
        kept.append(item)
    assert (list(kept), kept[3], len(kept)) == (items, items[3], 5)
    assert os.listdir(tmp_path) == []
    written = os.pread(kept._rest._descriptor, 1000, 0)
    assert written and b"Ada" not in written


def test_a_spool_that_cannot_be_written_says_where(tmp_path):
    with pytest.raises(LibraryError, match="gone cannot hold the batch"):
        Spool(tmp_path / "gone").append(b"x" * 21)


@pytest.mark.parametrize("size", [1, 100, 5_000])
def test_spooled_events_are_found_by_position_and_as_pages(tmp_path, size):
    pager, added = Pager(tmp_path), events(7, 300, size)
    for event in added:
        pager.add(event)
    assert [pager.at(position) for position in range(7, 301)] == added
    assert [each for page in pager for each in page.events()] == added
    assert [page.count for page in pager] == [len(page.events()) for page in pager]


def test_no_staged_page_is_seen_until_all_are_in(recorder):
    def pages():
        for page in pager_of(events(2, 40)):
            assert stored(recorder) == events(1, 1)
            assert recorder.select_events("s", desc=True, limit=1)[0].originator_version == 1
            yield page

    recorder.insert_pages("s", pages())
    assert stored(recorder) == events(1, 40)


@pytest.mark.parametrize("last", [2, 30])
def test_the_next_writer_deletes_the_pages_of_one_that_died(environment, recorder, last):
    def keys():
        with environment.reading() as transaction:
            cursor = transaction.cursor(environment.database("events", create=False))
            return [int.from_bytes(key) for key, _ in cursor]

    def dying():
        yield from pager_of(events(2, 60, 4_999))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        recorder.insert_pages("s", dying())
    assert keys()[-1] > 30 and stored(recorder) == events(1, 1)
    recorder.insert_pages("s", pager_of(events(2, last)))
    assert stored(recorder) == events(1, last)
    assert keys() == [1, *range(2, last + 1, 3)]


@pytest.mark.parametrize("interrupted_at", [14, 38])
def test_a_writer_that_is_overtaken_between_stages_writes_nothing(recorder, interrupted_at):
    def pages():
        for page in pager_of(events(2, 40)):
            if page.first == interrupted_at:
                recorder.insert_pages("s", pager_of(events(2, 2, 1)))
            yield page

    with pytest.raises(IntegrityError):
        recorder.insert_pages("s", pages())
    assert stored(recorder) == [*events(1, 1), *events(2, 2, 1)]
