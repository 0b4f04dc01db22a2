"""The library's own time zone, and a computer whose clock is wrong."""

import gzip
import json
import time
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from unittest.mock import patch
from zoneinfo import ZoneInfo

import pytest
from support import Terminal

from stackroom import Library, UsageError
from stackroom.store.log import clock


@contextmanager
def years_on(years):
    right = clock.now
    with patch.object(clock, "now", lambda: right() + timedelta(days=365 * years)):
        yield


def test_a_wrong_clock_is_warned_of_noted_and_can_be_undone(library):
    with years_on(10):
        wrong = library.do("ChargeBook", accession="8", person="12")
    assert "3,650 days after generation 4" in wrong.warnings[0].message
    frozen = library.do("DischargeBook", accession="8")
    assert frozen.refused[0].code == "out-of-order"
    assert "is before generation 5" in frozen.warnings[0].message
    assert "in generation 5." in library.verify().warnings[0]
    assert library.undo(generation=5, reason="wrong clock").generation == 6
    assert library.verify().warnings == []
    assert library.do("ChargeBook", accession="8", person="12").generation == 7
    assert library.do("DischargeBook", accession="8").warnings == []


def test_an_entry_dated_after_today_can_be_given_its_true_date(library):
    with years_on(10):
        library.do("ChangePerson", person="12", location="Annexe")
    assert library.correct(generation=5, set={"date": "2024-05-01"}, reason="clock").generation
    assert library.verify().warnings == []
    assert library.do("ChangePerson", person="12", location="Tower").generation


def test_backups_made_under_a_wrong_clock_are_not_kept_for_ever(library, tmp_path):
    with years_on(10):
        library.backup(tmp_path / "backups", keep=2)
    for fund in "AB":
        library.do("AddFund", fund=fund, name=fund)
        library.backup(tmp_path / "backups", keep=2)
    kept = (gzip.decompress(file.read_bytes()) for file in (tmp_path / "backups").iterdir())
    assert {json.loads(each.splitlines()[0])["generation"] for each in kept} == {5, 6}


@contextmanager
def computer_in(zone):
    with patch.dict("os.environ", TZ=zone):
        time.tzset()
        yield
    time.tzset()


def test_the_day_is_the_librarys_wherever_the_computer_is(tmp_path):
    east, west = "Pacific/Kiritimati", "Etc/GMT+12"  # They are never on the same day.
    run = Terminal(Path(tmp_path, "east"))
    with computer_in(east):
        run("init")
        run("do add-book --accession 1 --title One")
    with computer_in(west):
        before = datetime.now(ZoneInfo(east)).date().isoformat()
        assert run.json("do change-book --accession 1 --title Two")["warnings"] == []
        assert run.json("report book-08")["as_of"] >= before
        run("do change-library --time-zone asia/tokyo")
        run("do add-fund --fund A --name A")
        assert run.json("generations")["rows"][-1]["recorded"].endswith("+09:00")


def test_a_mistyped_time_zone_is_refused(clerk, tmp_path):
    assert "Europe/Paris" in clerk.is_refused("ChangeLibrary time_zone=paris").message
    with pytest.raises(UsageError, match="no time zone"):
        Library.create(tmp_path / "new", time_zone="../../etc/passwd")
