"""Real processes that are killed, starved of disk, interrupted and set against each other."""

import itertools
import json
import math
import multiprocessing
import os
import random
import resource
import signal
import sys
import time
from collections import Counter

import pytest
from history.rig import finished, live, started, traces
from support import Clerk, Terminal

from stackroom import Library, LibraryError
from stackroom.store.errors import Busy
from stackroom.store.tables.table_files import TableFile

# Forked, so that the time goes on work and not on imports. The parent has the library closed.
processes = multiprocessing.get_context("fork")
BATCH = 40


@pytest.fixture
def path(tmp_path, log_url):
    with Library.create(tmp_path / "library", log=log_url) as library:
        live(library)
    return library.path


def books(label, count=BATCH):
    return [
        {"type": "AddBook", "accession": f"{label}-{n}", "title": f"Title {n} of {label}"}
        for n in range(count)
    ]


def submit(library, label):
    assert library.submit(books(label), source=label).generation


def forget(library, label):
    assert library.do("AddPerson", person=f"no{label}", name=f"Secret{label}").generation
    assert library.do("ForgetPerson", person=f"no{label}").generation


def amend(library, label):
    """The batch is there whole, corrected or not, or else it has been undone whole."""
    generation = library.submit(books(label), source=label).generation
    first = library.audit(generation=generation, limit=1).rows[0]["position"]
    assert library.correct(position=first, set={"title": label}, reason=label).generation
    assert library.undo(generation=generation, reason=label).generation


def rebuild(library, label):
    library.rebuild()


def back_up(library, label):
    library.backup(library.path.parent / "backups", keep=2)


def work_until_killed(path, work, round_, acknowledged):
    with Library(path) as library:
        os.write(acknowledged, b"\n")
        for turn in itertools.count():
            work(library, label := f"x{round_}y{turn}z")
            os.write(acknowledged, f"{label}\n".encode())


def killed_during(path, work, round_, seconds):
    """The labels of the pieces of work that were acknowledged."""
    reading, writing = os.pipe()
    process = processes.Process(target=work_until_killed, args=(path, work, round_, writing))
    process.start()
    os.close(writing)
    with open(reading) as acknowledged:
        acknowledged.readline()
        # On a busy machine no work might ever finish, so every other kill waits for some.
        first = acknowledged.readline() if round_ % 2 else ""
        time.sleep(seconds)
        process.kill()
        process.join()
        assert process.exitcode == -signal.SIGKILL
        return (first + acknowledged.read()).split()


WORKS = [submit, amend, forget, rebuild, back_up]
# The slow run's total. Each library takes only a few, since checking it takes longer as it grows.
KILLS, KILLS_A_LIBRARY = int(os.environ.get("STACKROOM_TEST_KILLS", "250")), 10
SLOW_RUNS = [
    pytest.param(seed, KILLS_A_LIBRARY, marks=pytest.mark.slow)
    for seed in range(math.ceil(KILLS / KILLS_A_LIBRARY / len(WORKS)))
]


@pytest.mark.parametrize("work", WORKS)
@pytest.mark.parametrize(("seed", "kills"), [(2, 2), *SLOW_RUNS])
def test_kill_9_loses_nothing_acknowledged_and_leaves_nothing_partial(path, work, seed, kills):
    dice, done, begun = random.Random(seed), [], []
    for round_ in range(kills):
        labels = killed_during(path, work, round_, dice.uniform(0, 0.12))
        done, begun = done + labels, [*begun, *labels, f"x{round_}y{len(labels)}z"]
        with Library(path) as library:
            assert library.verify().problems == []
            batches = {row["source"]: row["accepted"] for row in library.generations().rows}
            people = Clerk(library).reads("people", "name")
            held = Counter(x.split("-")[0] for x in Clerk(library).reads("book-08", "accession"))
        assert len({file.stem for file in (path / "projections").glob("*.mdb*")}) == 1
        if work is submit:
            assert batches.keys() >= set(done)
            assert {batches[label] for label in begun if label in batches} <= {BATCH}
        if work is amend:
            assert {held[label] for label in begun} <= {0, BATCH}
            assert not any(held[label] for label in done)
        if work is forget:
            gone = [label for label in begun if f"Secret{label}" not in people]
            assert set(gone) >= set(done)
            assert traces(path, gone[-10:]) == []
        for file in (path.parent / "backups").glob("*.gz"):
            with Library.restore(file, path.parent / f"{round_}{file.name}") as restored:
                assert restored.generations().rows[-1]["generation"] == 4
    assert done


def test_the_next_backup_clears_away_the_draft_of_one_that_was_killed(path, tmp_path):
    (tmp_path / "backups").mkdir()
    (tmp_path / "backups" / ".stackroom-draft-00").write_text("half")
    Terminal(path)(f"backup {tmp_path}/backups")
    assert [file.suffix for file in (tmp_path / "backups").iterdir()] == [".gz"]


def race(path, commands):
    """How the commands fare, each given by a process of its own at the same instant."""
    barrier, results = processes.Barrier(len(commands)), processes.Queue()

    def runner(command):
        with Library(path) as library:
            barrier.wait()
            outcome = library.submit([command])
        results.put(outcome.refused[0].code if outcome.refused else "won")

    runners = [processes.Process(target=runner, args=(command,)) for command in commands]
    for each in runners:
        each.start()
    fared = Counter(results.get(timeout=120) for _ in runners)
    for each in runners:
        each.join()
    return fared


def test_of_eight_processes_charging_one_copy_exactly_one_wins(path):
    with Library(path) as library:
        library.submit({"type": "AddPerson", "person": f"P{n}", "name": "N"} for n in range(8))
    charges = [{"type": "ChargeBook", "accession": "8", "person": f"P{n}"} for n in range(8)]
    assert race(path, charges) == {"won": 1, "on-loan": 7}
    assert Terminal(path).json("verify")["generation"] == 6


def test_of_eight_processes_spending_one_fund_exactly_one_wins(path):
    Terminal(path)("do add-supplier --supplier V --name V --kind vendor")
    order = {"type": "PlaceOrder", "vendor": "V", "fund": "PHYS", "price": "700"}
    assert race(path, [order | {"title": f"T{n}"} for n in range(8)]) == {
        "won": 1,
        "insufficient-funds": 7,
    }
    assert Terminal(path).json("report budget")["rows"][0]["balance"] == "555.00"


def transfer_and_rebuild(path, rounds):
    with Library(path) as library:
        for round_ in range(rounds):
            library.submit(
                [
                    {"type": "AllocateFund", "fund": "PHYS", "amount": amount}
                    for amount in (round_ + 1, -round_ - 1)
                ]
            )
            library.rebuild()
            forget(library, f"r{round_}")


def test_readers_backups_and_verify_go_on_during_batches_rebuilds_and_forgetting(path, tmp_path):
    writer = processes.Process(target=transfer_and_rebuild, args=(path, 8))
    writer.start()
    seen = set()
    with Library(path) as library:
        while writer.is_alive():
            listing = library.report("budget")
            assert listing.rows[0]["allocated"] == "1255.00"
            seen.add(listing.generation)
            library.backup(tmp_path / "backups", keep=1)
            assert library.verify().problems == []
    assert (writer.exitcode, len(seen) > 1) == (0, True)


def test_verify_goes_on_if_a_rebuild_swaps_the_tables_that_it_is_checking(path, monkeypatch):
    faults = TableFile.faults

    def swapped_first(file):
        monkeypatch.setattr(TableFile, "faults", faults)
        assert finished(path, "rebuild")[0] == 0
        return faults(file)

    monkeypatch.setattr(TableFile, "faults", swapped_first)
    with Library(path) as library:
        assert library.verify().problems == []


def test_a_reader_does_not_wait_for_a_writer_that_is_rebuilding(path):
    with Library(path) as library, library._workspace.folder.writing():
        (path / "projections" / "half-built.mdb").touch()
        assert finished(path, "report", "loans")[0] == 0
        assert (path / "projections" / "half-built.mdb").exists()


def submit_until_full(path, limit, results):
    sys.dont_write_bytecode = True
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    acknowledged = 0
    try:
        with Library(path) as library:
            while library.submit(books(f"{limit}-{acknowledged}", 100)).generation:
                acknowledged += 1
    except (LibraryError, OSError):
        results.put(acknowledged)


@pytest.mark.parametrize("limit", [0, 20_000, 70_000, 150_000, 500_000])
@pytest.mark.lmdb
def test_on_a_full_disk_exactly_the_acknowledged_batches_are_kept(path, limit):
    results = processes.Queue()
    process = processes.Process(target=submit_until_full, args=(path, limit, results))
    process.start()
    process.join()
    assert process.exitcode == 0
    with Library(path) as library:
        result = library.verify()
        assert (result.problems, result.generation) == ([], 4 + results.get(timeout=10))
        assert library.submit(books("later")).generation


@pytest.mark.parametrize(
    "line",
    ["do add-person --person 5 --name N", "rebuild", "verify", "backup b.gz", "rebuild --into c"],
)
@pytest.mark.slow
@pytest.mark.lmdb
def test_a_full_disk_gets_a_message_and_leaves_nothing_behind(path, tmp_path, monkeypatch, line):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # Or Python would leave it cut short.

    def starve():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150, 150))

    status, _, messages = finished(path, *line.split(), preexec_fn=starve, cwd=tmp_path)
    assert (status in (2, 3), "Traceback" in messages) == (True, False)
    assert messages.splitlines()[-1].startswith("Error: ")
    assert [each.name for each in tmp_path.iterdir()] == ["library"]
    assert Terminal(path).json("verify")["generation"] == 4


@pytest.mark.parametrize("line", ["audit", "export events"])
def test_a_closed_pipe_ends_the_program_quietly(path, line):
    reading, writing = os.pipe()
    os.close(reading)
    status, _, messages = finished(path, *line.split(), stdout=writing)
    os.close(writing)
    assert (status, messages) == (141, "")


@pytest.mark.slow
def test_ctrl_c_in_a_batch_gets_a_message_and_writes_nothing(path, tmp_path):
    file = tmp_path / "batch.jsonl"
    file.write_text("".join(json.dumps(each) + "\n" for each in books("many", 15_000)))

    def heed():  # A test run in the background inherits a deaf ear.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = started(path, "submit", file, preexec_fn=heed)
    with Library(path) as library:
        while process.poll() is None and not is_being_written(library):
            time.sleep(0.002)
    process.send_signal(signal.SIGINT)
    _, messages = process.communicate()
    assert (process.returncode, messages[:18]) == (130, "Error: interrupted")
    assert Terminal(path).json("verify")["generation"] == 4


def is_being_written(library):
    try:
        with library._workspace.folder.writing(seconds=0):
            return False
    except Busy:
        return True
