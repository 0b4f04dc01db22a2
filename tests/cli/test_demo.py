from datetime import UTC, date, datetime, time, timedelta

import pytest

from stackroom import Library
from stackroom.store.log import clock

AWKWARD = [date(2028, 2, 29), date(2027, 1, 1), date(2027, 7, 1), date(2029, 12, 31)]
DAYS = [*AWKWARD, *(date(2026, 12, 21) + timedelta(17 * step) for step in range(24))]


def test_the_demo_is_a_sound_library_with_work_to_do(demo_path):
    with Library(demo_path) as library:
        assert library.verify().ok
        for report in (
            "loans",
            "reminders",
            "on-order",
            "budget",
            "book-01",
            "binding",
            "online-journals",
        ):
            assert library.report(report).rows, report


def test_the_tour_corrects_a_return_that_was_dated_a_week_early(demo_path):
    with Library(demo_path) as library:
        *_, mistake, corrected, correction = library.audit(book="1000").rows
    assert (correction["type"], corrected["replaces"]) == ("Correct", mistake["position"])
    assert date.fromisoformat(corrected["date"]) - date.fromisoformat(mistake["date"]) == timedelta(
        7
    )


def test_the_demo_never_overwrites_a_library(run):
    assert "is not empty" in run("demo", status=2).stderr


@pytest.mark.slow
@pytest.mark.parametrize("day", DAYS, ids=str)
def test_the_story_holds_together_whatever_day_it_ends_on(day, run, tmp_path, monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime.combine(day, time(9), UTC))
    run.path = tmp_path / "demo"
    tour = run("demo").stdout
    assert "REFUSED" not in tour
    assert "Verified" in tour
