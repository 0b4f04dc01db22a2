"""A long import is decided on a copy of the tables while the desks work on."""

import errno
import signal
import subprocess
import sys
from itertools import count

import pytest
from pymarc import Field

from stackroom import Library
from stackroom.commands import deciding_ahead
from stackroom.formats.reading.imports import marc_reading, run
from stackroom.formats.reading.marc.records import data_field, record_of
from stackroom.projections.engine import fold, workspace
from stackroom.store.errors import Busy, LibraryError
from stackroom.store.tables.table_files import TableFolder

DAY = "2024-01-01"
CHARGE = {"type": "ChargeBook", "accession": "7", "person": "12", "date": DAY}


def record(number):
    fields = [
        Field("001", data=f"n{number}"),
        data_field("245", "00", [("a", f"Théorie no. {number}")]),
        data_field("650", " 0", [("a", f"Subject {number % 2}")]),
    ]
    return record_of("00000nam a2200000 a 4500", fields).as_marc()


FILE = ("in.mrc", b"".join(map(record, range(1, 7))))


@pytest.fixture(autouse=True, params=["in the files in use", "in new files"])
def as_if_long(request, library, monkeypatch):
    library.submit(
        [
            {"type": "AddPerson", "person": "12", "name": "Example, Ada", "date": DAY},
            {"type": "AddPerson", "person": "13", "name": "Sample, Bo", "date": DAY},
            {"type": "AddBook", "accession": "7", "title": "Optics", "date": DAY},
            {
                "type": "AddJournal",
                "journal": "J1",
                "title": "Notes",
                "frequency": "monthly",
                "date": DAY,
            },
        ]
    )
    monkeypatch.setattr(run, "MANY_RECORDS", 1)
    monkeypatch.setattr(marc_reading, "PIECE_RECORDS", 2)
    monkeypatch.setattr(fold, "FLUSH_BYTES", 500)
    if request.param == "in new files":
        monkeypatch.setattr(workspace, "VERY_MANY_EVENTS", 5)


def imported(library, *meanwhile, **options):
    """The outcome, and whether any record was decided under the lock."""
    was_locked = False

    def progress(items, total, label):
        nonlocal was_locked
        was_locked |= label == "Importing" and is_locked(library)
        for number, item in enumerate(items, 1):
            if label == "Reading" and number == 6 and meanwhile:
                assert library.submit(meanwhile).accepted == len(meanwhile)
            yield item

    with Library(library.path, progress=progress) as importing:
        return importing.import_files("books", FILE, date=DAY, **options), was_locked


def is_locked(library):
    try:
        with library._workspace.folder.writing(seconds=0):
            return False
    except Busy:
        return True


def accessions(library, **cut):
    return {row["title"]: row["accession"] for row in library.search("theorie", **cut).rows}


def numbered_from(first):
    return {f"Théorie no. {number}": str(first + number - 1) for number in range(1, 7)}


def test_it_stands_if_nothing_is_entered_meanwhile(library):
    outcome, was_locked = imported(library)
    assert (outcome.generation, outcome.added, was_locked) == (2, 6, False)
    assert accessions(library) == numbered_from(8)
    assert library.submit([CHARGE]).generation == 3
    assert [row["name"] for row in library.report("loans").rows] == ["Example, Ada"]
    assert library.verify().problems == []
    assert imported(library)[0].duplicate_of == 2


def test_it_follows_the_work_that_the_desks_did_meanwhile(library):
    moved = {"type": "ChangePerson", "person": "12", "location": "Room 2", "date": DAY}
    issue = {"type": "ReceiveIssue", "journal": "J1", "volume": "1", "number": "1", "date": DAY}
    hold = {"type": "PlaceHold", "accession": "7", "person": "13", "date": DAY}
    outcome, was_locked = imported(library, CHARGE, moved, issue, hold)
    assert (outcome.generation, was_locked) == (3, False)
    assert (accessions(library, generation=2), accessions(library)) == ({}, numbered_from(8))
    assert [row["accession"] for row in library.report("loans").rows] == ["7"]
    assert library.verify().problems == []


@pytest.mark.parametrize(
    ("command", "first"),
    [
        ({"type": "AddBook", "accession": "9", "title": "Acoustics"}, 10),
        ({"type": "AddPerson", "person": "14", "name": "Specimen, Cy"}, 8),
    ],
)
def test_it_is_decided_again_if_a_number_was_taken_meanwhile(library, command, first):
    outcome, was_locked = imported(library, command | {"date": DAY})
    assert (outcome.generation, outcome.added, outcome.refused, was_locked) == (3, 6, [], False)
    assert accessions(library) == numbered_from(first)
    assert library.verify().problems == []


def test_it_takes_the_lock_in_the_end_if_every_try_is_overtaken(library):
    def progress(items, total, label):
        if label in ("Reading", "Importing") and not is_locked(library):
            library.submit([{"type": "AddBook", "title": f"Acoustics {next(tries)}", "date": DAY}])
        return items

    tries = count(1)
    with Library(library.path, progress=progress) as importing:
        outcome = importing.import_files("books", FILE, date=DAY)
    assert (outcome.generation, outcome.added, accessions(library)) == (5, 6, numbered_from(11))
    assert library.verify().problems == []


def test_someone_forgotten_meanwhile_does_not_come_back_with_the_copy(library):
    outcome, _ = imported(library, {"type": "ForgetPerson", "person": "12", "date": DAY})
    files = [path for path in library.path.rglob("*") if path.is_file()]
    assert outcome.added == 6
    assert [path for path in files if b"Example, Ada" in path.read_bytes()] == []


def test_a_trial_needs_no_lock(library):
    with library._workspace.folder.writing():
        outcome, _ = imported(library, dry_run=True)
    assert (outcome.generation, outcome.added, accessions(library)) == (None, 6, {})


def test_with_no_room_for_a_copy_it_is_decided_under_the_lock(library, monkeypatch):
    def full(folder):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(deciding_ahead, "scratch_tables", full)
    outcome, was_locked = imported(library)
    assert (outcome.generation, was_locked, accessions(library)) == (2, True, numbered_from(8))


def test_no_record_is_lost_if_the_copy_fills_the_disk_half_way(library, monkeypatch):
    add, calls = marc_reading._Spooled.add, count(1)

    def add_but_the_second(kept, converted):
        if next(calls) == 2:
            raise LibraryError("there is no room")
        add(kept, converted)

    monkeypatch.setattr(marc_reading._Spooled, "add", add_but_the_second)
    outcome, was_locked = imported(library)
    assert (outcome.records, was_locked, accessions(library)) == (6, True, numbered_from(8))


def test_it_is_done_once_the_log_has_it(library, monkeypatch):
    def full(*_):
        raise LibraryError("there is no room")

    with monkeypatch.context() as patch:
        patch.setattr(TableFolder, "replace", full)
        assert imported(library)[0].generation == 2
    assert accessions(library) == numbered_from(8)
    assert library.verify().problems == []


KILLED_IMPORT = """
import os, pkgutil, signal, sys
from stackroom import Library
from stackroom.formats.reading.imports import run
from stackroom.projections.engine import workspace
from stackroom.store.log import pages, recorders

folder, file, step, very_many = sys.argv[1:]
run.MANY_RECORDS = workspace.MANY_EVENTS = pages.PAGE_BYTES = recorders.STAGE_BYTES = 1
workspace.VERY_MANY_EVENTS = int(very_many)
owner, _, name = step.rpartition(".")
setattr(pkgutil.resolve_name(owner), name, lambda *_: os.kill(os.getpid(), signal.SIGKILL))
Library(folder).import_files("books", file, date="2024-01-01")
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("step", "is_saved"),
    [
        ("stackroom.commands.deciding_ahead._Decided.append", False),
        ("stackroom.store.log.recorders.LMDBAggregateRecorder._enter", False),
        ("stackroom.projections.engine.workspace.Workspace._fold_new_events", True),
        ("stackroom.projections.search.index_writer.IndexWriter.finish", True),
    ],
)
def test_a_killed_import_is_whole_or_absent(library, tmp_path, step, is_saved):
    (file := tmp_path / FILE[0]).write_bytes(FILE[1])
    arguments = library.path, file, step, str(workspace.VERY_MANY_EVENTS)
    killed = subprocess.run([sys.executable, "-c", KILLED_IMPORT, *arguments])
    assert killed.returncode == -signal.SIGKILL
    assert accessions(library) == (numbered_from(8) if is_saved else {})
    assert imported(library)[0].added == (0 if is_saved else 6)
    assert accessions(library) == numbered_from(8)
    assert library.verify().problems == []
