"""A long batch is decided in one process and projected in another."""

import signal
import subprocess
import sys

import pytest
import random_commands
from msgspec.structs import replace

from stackroom import Library
from stackroom.commands import long_batches, processor
from stackroom.domain.circulation.charging import ChargeBook
from stackroom.projections.engine import projector, workspace
from stackroom.store.log import pages

DAY = "2024-01-01"
LOANS = [
    {"type": "AddPerson", "person": "12", "name": "Example, Ada", "date": DAY},
    {"type": "AddBook", "accession": "7", "title": "Optics", "date": DAY},
    {"type": "AddBook", "accession": "8", "title": "Acoustics", "date": DAY},
    {"type": "ChargeBook", "accession": "7", "person": "12", "date": "2024-01-02"},
    {"type": "ChargeBook", "accession": "8", "person": "12", "date": "2024-01-03"},
    {"type": "DischargeBook", "accession": "7", "date": "2024-01-04"},
]
STILL_OUT = [("8", "Example, Ada")]


@pytest.fixture
def done_here(monkeypatch):
    """Makes every batch long, and lists what is then projected in this process after all."""
    done = []

    def noting(owner, name):
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given: done.append(name) or original(*given))

    monkeypatch.setattr(processor, "LONG_BATCH", 1)
    monkeypatch.setattr(long_batches, "usable_cores", lambda: 2)
    monkeypatch.setattr(projector, "PARCEL_PAGES", 2)
    monkeypatch.setattr(pages, "PAGE_BYTES", 100)
    noting(long_batches, "write_generation")
    noting(workspace.Workspace, "_fold_new_events")
    return done


def loans(library):
    return [(row["accession"], row["name"]) for row in library.report("loans").rows]


def events(library):
    """Less the digests, which each library makes with keys of its own."""

    def read(snapshot):
        generations = map(snapshot.generation, range(1, snapshot.head.number + 1))
        positions = (at for each in generations for at in range(each.first, each.position))
        return [replace(snapshot.event(at), personal_digest=b"") for at in positions]

    return library._workspace.read(read)


def test_the_second_process_writes_the_tables(library, done_here):
    outcome = library.submit(LOANS)
    assert (outcome.generation, outcome.accepted, loans(library)) == (1, 6, STILL_OUT)
    assert done_here == []
    assert library._workspace.folder.witness.last_seen().number == 1
    assert library.verify().problems == []
    assert library.submit(LOANS).duplicate_of == 1


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 10))]
)
def test_a_random_history_comes_out_as_in_one_process(
    library, tmp_path, done_here, monkeypatch, seed
):
    monkeypatch.setattr(processor.Processor, "_make_way", lambda *_: False)
    batches = [
        [each for each in batch if each["type"] != "UnlinkOldLoans"]
        for batch in random_commands.batches(seed, count=2, size=250)
    ]
    outcomes = [library.submit(batch, keep_going=True) for batch in batches]
    assert "write_generation" not in done_here
    monkeypatch.setattr(processor, "LONG_BATCH", 10**6)
    with Library.create(tmp_path / "twin") as twin:
        assert outcomes == [twin.submit(batch, keep_going=True) for batch in batches]
        assert events(library) == events(twin)
    assert library.verify().problems == []


@pytest.mark.parametrize(
    ("last", "dry_run"), [([], True), ([{"type": "DischargeBook", "accession": "7"}], False)]
)
def test_a_dry_run_or_a_refusal_leaves_no_trace(library, done_here, last, dry_run):
    outcome = library.submit(LOANS + last, dry_run=dry_run)
    assert (outcome.generation, outcome.accepted, len(outcome.refused)) == (None, 6, len(last))
    assert (library.report("people").rows, done_here) == ([], [])


def test_a_late_entry_that_needs_room_is_decided_in_one_process(library, done_here):
    change = {"type": "ChangePerson", "person": "12"}
    late = [change | {"location": "Room 2", "date": "2024-03-01"}]
    late += [change | {"email": "ada@example.org", "date": "2024-02-01"}]
    assert library.submit(LOANS + late).accepted == 8
    assert (loans(library), done_here) == (STILL_OUT, ["write_generation"])
    assert library.verify().problems == []


def test_someone_who_is_forgotten_in_it_loses_their_key(library, done_here):
    assert library.submit([LOANS[0], {"type": "ForgetPerson", "person": "12"}]).accepted == 2
    assert library._workspace.folder.keys.load() == {1: None}
    assert "write_generation" not in done_here


def test_an_event_that_cannot_be_read_back_stays_out_of_the_log(library, done_here, monkeypatch):
    decide = ChargeBook.decide
    monkeypatch.setattr(ChargeBook, "decide", lambda *given: replace(decide(*given), rule="none"))
    with pytest.raises(Exception, match="a ChargeBook event cannot be read"):
        library.submit(LOANS)
    assert events(library) == []


@pytest.mark.parametrize(
    ("step", "then"), [("add", "write_generation"), ("commit", "_fold_new_events")]
)
def test_the_batch_is_written_once_if_the_second_process_dies(
    library, done_here, monkeypatch, step, then
):
    original = getattr(projector.Projector, step)

    def killing(self, given):
        self._process.kill()
        original(self, given)

    monkeypatch.setattr(projector.Projector, step, killing)
    assert library.submit(LOANS).generation == 1
    assert (loans(library), done_here) == (STILL_OUT, [then])
    assert library.verify().problems == []


def test_it_is_written_even_if_no_process_can_be_started(library, done_here, monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    assert library.submit(LOANS).generation == 1
    assert (loans(library), done_here) == (STILL_OUT, ["write_generation"])


KILLED_SUBMIT = f"""
import os, sys
from stackroom import Library
from stackroom.commands import long_batches, processor
from stackroom.projections.engine.projector import Projector
from stackroom.store.log.chain import Log

processor.LONG_BATCH, long_batches.usable_cores = 1, lambda: 2
owner, step = sys.argv[2].split(".")
setattr(globals()[owner], step, lambda *_: os.kill(os.getpid(), 9))
Library(sys.argv[1]).submit({LOANS!r})
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "is_saved"),
    [
        ("Projector.finish", False),
        ("Log.append", False),
        ("Projector.commit", True),
        ("Projector.close", True),
    ],
)
def test_a_killed_batch_is_whole_or_absent(library, step, is_saved):
    killed = subprocess.run([sys.executable, "-c", KILLED_SUBMIT, library.path, step])
    assert killed.returncode == -signal.SIGKILL
    assert loans(library) == (STILL_OUT if is_saved else [])
    assert library.submit(LOANS).duplicate_of == (1 if is_saved else None)
    assert loans(library) == STILL_OUT
    assert library.verify().problems == []
