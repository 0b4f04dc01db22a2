"""Whatever is entered, in whatever order of dates, every way of reaching a state agrees."""

import gc
import random
from datetime import timedelta

import pytest
import random_commands
from support import verify_in_another_process

from stackroom import Library, UsageError
from stackroom.domain.core.state import Table
from stackroom.domain.history.amendments import REWRITTEN
from stackroom.projections.dispatch import COMMANDS, EVENTS, steps_for
from stackroom.projections.engine.fold import DAYS_NEEDING_REPLAY
from stackroom.projections.reports.index import ALL_REPORTS

QUICK = range(1)
SEEDS = [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 24))]


def lived(path, seed):
    library = Library.create(path)
    for batch in random_commands.batches(seed):
        library.submit(batch, keep_going=True)
    return library


@pytest.fixture(scope="module", params=SEEDS)
def history(request, tmp_path_factory):
    with lived(tmp_path_factory.mktemp("history") / "library", request.param) as library:
        yield library


def random_cuts(library, count):
    dice = random.Random(0)
    latest = len(library.generations().rows) - 1
    for _ in range(count):
        day = random_commands.FIRST_DAY + timedelta(dice.randint(-1, 520))
        yield dice.choice([latest, dice.randint(0, latest)]), day


def test_live_projections_equal_rebuilt_ones(history):
    verify_in_another_process(history)


def test_no_late_event_is_projected_from_a_later_row(history):
    def tangled(snapshot):
        return {
            snapshot.event(position).name
            for position, _ in snapshot.tables.scan(DAYS_NEEDING_REPLAY)
        }

    assert history._workspace.read(tangled) == set()


def test_dated_rows_equal_a_plain_replay_at_any_cut(history):
    for event in EVENTS.values():
        steps_for(event)  # This imports its projections, which declare tables.
    tables = [each for each in gc.get_objects() if type(each) is Table and each.dated]
    tables.remove(REWRITTEN)  # It tells the search index what to redo, and holds on every day.
    # A late entry may renew a checkpoint for the sake of later days, which a replay to an earlier
    # day never sees. The next test compares the answers that checkpoints give.
    tables = [each for each in tables if not each.name.startswith("checkpoint")]
    assert len(tables) > 50

    def compare(snapshot):
        for number, day in random_cuts(history, 15):
            generation = snapshot.generation(number)
            fast = snapshot.tables.cut(generation.position, day)
            with snapshot.replayed(generation, day) as replayed:
                for table in tables:
                    assert fast.scan(table) == replayed.scan(table), (table.name, number, day)

    history._workspace.read(compare)


def test_the_state_at_every_cut_is_a_valid_one(history):
    def check(snapshot):
        for number, day in random_cuts(history, 100):
            with snapshot.state(snapshot.generation(number), day) as state:
                for subject in random_commands.SUBJECTS:
                    subject.check(state, day)

    history._workspace.read(check)


def test_every_report_runs_at_any_cut_and_reads_the_same_after_a_rebuild(history):
    def everything():
        found = {}
        for name in ALL_REPORTS:
            options = random_commands.REPORT_OPTIONS.get(name, {})
            for number, day in random_cuts(history, 8):
                try:
                    listing = history.report(name, as_of=day, generation=number, **options)
                except UsageError:
                    assert options, name  # The record that an option names may not exist then.
                else:
                    found[name, number, day] = listing.rows
        return found

    before = everything()
    history.rebuild()
    assert everything() == before


def test_an_account_lists_the_loans_that_the_loans_report_does(history):
    latest = len(history.generations().rows) - 1
    compared = 0
    for number, day in [(latest, "2025-01-01"), *random_cuts(history, 12)]:
        cut = {"as_of": day, "generation": number}
        loans = history.report("loans", **cut).rows
        for person in (row["person"] for row in history.report("people", **cut).rows):
            if "forgotten" not in person:
                account = history.report("account", person=person, **cut).rows
                out = {r["accession"] for r in account if r["kind"] in {x["status"] for x in loans}}
                assert out == {row["accession"] for row in loans if row["person"] == person}
                compared += len(out)
    assert compared


def test_every_event_reads_as_a_sentence(history):
    for row in history.audit().rows:
        assert row["sentence"][0].isupper(), row
        assert row["sentence"].endswith("."), row
        assert "None" not in row["sentence"], row


@pytest.mark.slow
def test_the_histories_exercise_every_command(tmp_path):
    unseen = set(COMMANDS)
    for seed in range(24):
        with lived(tmp_path / str(seed), seed) as library:
            unseen -= {row["type"] for row in library.audit().rows}
        if not unseen:
            break
    assert unseen == set(), "propose it in tests/random_commands/"
