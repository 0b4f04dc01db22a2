"""What is left in the files."""

import gzip
import json
import signal
import subprocess
import sys
from base64 import b64decode
from pathlib import Path

import pytest
from retention import intruder
from retention.desk_year import STILL_LINKED, UNLINK, work
from support import Clerk

from stackroom import Library, LibraryError
from stackroom.projections.engine.workspace import Workspace
from stackroom.store.log.keys import KeyFile
from stackroom.store.tables.table_files import TableFolder

pytestmark = pytest.mark.lmdb

FIRST_LOAN, ITS_PAYMENT = ("ada", "1", "2024-01-08"), ("ada", None, "2024-01-27")


def stolen(library):
    return intruder.links(*intruder.read_folder(library.path, library.path.parent))


def files(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_files_and_keys_link_no_old_loan_but_every_open_one(library, clerk):
    work(library)
    old = {FIRST_LOAN, ITS_PAYMENT, ("twin", "3", "2024-02-16"), ("guest", "8", "2024-03-04")}
    assert old | STILL_LINKED < stolen(library)
    keys = intruder.read_folder(library.path, library.path.parent)[1]
    tables = {name for name in files(library.path / "projections") if name.endswith(".mdb")}

    clerk.enters(UNLINK)
    assert stolen(library) == STILL_LINKED
    left = b"".join(files(library.path).values())
    # January to April, number 0 and the guest's.
    assert sum(key not in left for key in keys.values()) == 6
    assert b"Passing" not in left
    assert b"Flooded basement" not in left
    assert tables.isdisjoint(files(library.path))  # With whatever their free pages held.


def test_a_link_that_was_kept_goes_once_its_loan_is_old(library, clerk):
    work(library)
    clerk.enters(UNLINK)
    clerk.enters("""
        2024-06-21 DischargeBook accession=4
        2024-06-21 PayFine person=cy amount=3.00
        2024-09-15 UnlinkOldLoans
    """)
    assert stolen(library) == {
        ("ada", "1", "2024-03-05"),
        ("bo", "1", "2024-03-06"),
        ("di", "Slow Light", "2024-04-01"),
    }


def test_a_loan_entered_late_into_an_unlinked_month_goes_at_the_next_run(library, clerk):
    work(library)
    clerk.enters(UNLINK)
    clerk.enters(
        "2024-02-01 ChargeBook accession=9 person=bo\n2024-02-02 DischargeBook accession=9"
    )
    assert ("bo", "9", "2024-02-01") in stolen(library)
    clerk.enters(UNLINK)
    assert stolen(library) == STILL_LINKED


def test_undone_and_corrected_versions_go_and_a_reopened_loan_stays(library, clerk):
    work(library)
    wrong = clerk.enters("2024-02-01 ChargeBook accession=9 person=bo").generation
    library.correct(generation=wrong, set={"person": "cy"}, reason="Wrong card")
    clerk.enters("2024-02-02 DischargeBook accession=9")
    never = clerk.enters("2024-02-03 ChargeBook accession=10 person=ada").generation
    library.undo(generation=never, reason="Never lent")
    clerk.enters("2024-02-04 ChargeBook accession=11 person=di")
    not_back = clerk.enters("2024-02-05 DischargeBook accession=11").generation
    library.undo(generation=not_back, reason="Not back")
    clerk.enters(UNLINK)
    reopened = {("di", "11", "2024-02-04"), ("di", "11", "2024-02-05")}
    assert stolen(library) == STILL_LINKED | reopened
    assert library.verify().problems == []


def test_a_loose_issue_is_unlinked_like_a_book(library, clerk):
    work(library)
    clerk.enters("""
        AddJournal journal=J1 title=Letters frequency=monthly
        2024-02-01 ReceiveIssue journal=J1 volume=5 number=2
        2024-02-02 LendIssue journal=J1 volume=5 number=2 person=bo
        2024-02-03 DischargeBook accession=J1/5/2
    """)
    assert ("bo", "2", "2024-02-02") in stolen(library)
    clerk.enters(UNLINK)
    assert stolen(library) == STILL_LINKED


def test_no_merge_shows_whose_a_hold_was(library, clerk):
    work(library)
    clerk.enters("""
        2024-04-02 AddPerson person=bo2 name=Reader-bo
        2024-04-02 AddPerson person=bo3 name=Reader-bo
        2024-04-02 PlaceHold accession=4 person=bo2
        2024-04-03 PlaceHold accession=4 person=bo3
    """)
    merge = "2024-04-04 MergePeople person=bo2 into=bo3"
    assert "first cancel that of person bo3" in clerk.is_refused(merge).message
    clerk.enters(f"2024-04-04 CancelHold accession=4 person=bo3\n{merge}")
    clerk.enters("2024-04-05 CancelHold accession=4 person=bo3")
    assert ("bo2", "4", "2024-04-04") in stolen(library)
    clerk.enters(UNLINK)
    assert stolen(library) == STILL_LINKED


def test_an_issued_list_does_not_show_whose_its_one_loan_was(library, clerk):
    work(library).report("loans", as_of="2024-01-15", issue=True)
    assert {reader for reader, thing, _ in stolen(library) if thing == "loans"} == {"ada"}
    clerk.enters(UNLINK)
    assert stolen(library) == STILL_LINKED


def test_loans_from_before_the_retention_stay_in_the_log(library, clerk):
    work(library, retained=False)
    clerk.enters(UNLINK)
    assert FIRST_LOAN in stolen(library)


def test_a_library_with_no_retention_seals_nothing(library, clerk):
    clerk.enters("""
        AddPerson person=12 name=Ada
        AddBook accession=7 title=Optics
        ChargeBook accession=7 person=12
    """)
    log, keys = intruder.read_folder(library.path, library.path.parent)
    charge = next(intruder.unpack(state) for _, kind, state in log if kind == "ChargeBook")
    assert list(charge) == ["book", "person", "due", "date", "personal_digest", "typed"]
    assert list(keys) == [charge["person"]]


class Crash(BaseException):
    pass


def crash(*_):
    raise Crash


@pytest.mark.parametrize("step", ["catch_up", "rebuild", "key", "swap", "sweep"])
def test_an_interrupted_unlinking_is_finished_by_the_next_use(library, clerk, monkeypatch, step):
    work(library)
    tables, save, sweep = set(files(library.path / "projections")), KeyFile.save, TableFolder.sweep
    harm = {
        "catch_up": (Workspace, "catch_up", crash),
        "rebuild": (TableFolder, "replace", crash),
        "key": (KeyFile, "save", lambda s, k: crash() if None in k.values() else save(s, k)),
        "swap": ("stackroom.store.tables.table_files.write_atomically", crash),
        "sweep": (TableFolder, "sweep", lambda s: crash() if s.leftovers() else sweep(s)),
    }
    with monkeypatch.context() as patch:
        patch.setattr(*harm[step])
        with pytest.raises(Crash):
            clerk.enters(UNLINK)
    with Library(library.path) as reopened:
        assert Clerk(reopened).reads("loans", "person", as_of="2024-01-15") == [None]
    assert stolen(library) == STILL_LINKED
    assert tables & set(files(library.path / "projections")) == {"current"}


KILLED = """
import os, signal, sys
from pkgutil import resolve_name
from stackroom import Library

path, owner, name, call = sys.argv[1:]
owner, calls = resolve_name(f"stackroom.{owner}"), iter(range(int(call) - 1))
original = getattr(owner, name)

def killing(*arguments):
    if next(calls, None) is None:
        os.kill(os.getpid(), signal.SIGKILL)
    return original(*arguments)

setattr(owner, name, killing)
Library(path).do("UnlinkOldLoans", date="2024-06-20")
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "step",
    [
        "projections.engine.fold:Fold generation 1",  # The log has it, and the tables do not.
        "projections.engine.workspace:Workspace catch_up 1",
        "projections.engine.fold:Fold event 20",  # Half-way through the new tables.
        "store.log.keys:Keyring destroy 1",
        "store.log.keys wrap 4",  # Between one key and the next.
        "store.log.keys:Keyring destroy 2",  # The guest's.
        "store.tables.table_files:TableFile erase 1",
        "store.tables.table_files write_atomically 1",
        "store.tables.table_files sync_folder 1",
    ],
)
def test_a_killed_unlinking_is_finished_by_the_next_use(library, step):
    work(library)
    tables = set(files(library.path / "projections"))
    killed = subprocess.run(
        [sys.executable, "-c", KILLED, library.path, *step.split()], check=False
    )
    assert killed.returncode == -signal.SIGKILL
    assert Clerk(library).reads("loans", "person", as_of="2024-01-15") == [None]
    assert stolen(library) == STILL_LINKED
    assert tables & set(files(library.path / "projections")) == {"current"}
    assert b"Passing" not in b"".join(files(library.path).values())
    assert library.verify().problems == []


def test_a_crash_before_the_log_has_it_erases_nothing(library, clerk, monkeypatch):
    work(library)
    with monkeypatch.context() as patch:
        patch.setattr("stackroom.store.log.chain.Log.append", crash)
        with pytest.raises(Crash):
            clerk.enters(UNLINK)
    assert clerk.reads("loans", "person", as_of="2024-01-15") == ["ada"]
    clerk.enters(UNLINK)
    assert stolen(library) == STILL_LINKED


def in_backup(path):
    lines = list(map(json.loads, gzip.decompress(Path(path).read_bytes()).splitlines()[1:]))
    log = [(x["position"], x["type"], b64decode(x["stored"])) for x in lines]
    keys = {}
    for line, (_, _, state) in zip(lines, log, strict=True):
        if line.get("key"):
            keys[intruder.unpack(state)["person"]] = b64decode(line["key"])
        if line.get("link_key"):
            fields = intruder.unpack(state)
            sealed = fields.get("sealed_links") or fields["kept_links"]
            keys[int.from_bytes(sealed[:8])] = b64decode(line["link_key"])
    return intruder.links(log, keys)


def test_a_backup_has_the_links_that_were_left_and_restores(library, clerk, tmp_path):
    work(library)
    assert FIRST_LOAN in in_backup(library.backup(tmp_path / "before.gz").file)
    clerk.enters(UNLINK)
    assert in_backup(library.backup(tmp_path / "after.gz").file) == STILL_LINKED
    with Library.restore(tmp_path / "after.gz", tmp_path / "restored") as restored:
        assert stolen(restored) == STILL_LINKED
        assert restored.audit().rows == library.audit().rows
        assert restored.verify().problems == []


def test_a_restored_library_still_knows_a_file_that_it_imported(library, clerk, tmp_path):
    file = "people", ("in", b"person,name\n1,Alder\n")
    clerk.enters("SetRetention days=30")
    first = library.import_files(*file, date="2024-01-01").generation
    with Library.restore(library.backup(tmp_path / "out").file, tmp_path / "restored") as restored:
        assert restored.import_files(*file, date="2024-01-01").duplicate_of == first


def test_a_backup_leaves_out_links_whose_erasure_cannot_yet_be_finished(
    library, clerk, monkeypatch, tmp_path
):
    def full(*_):
        raise LibraryError("No space left on device")

    work(library)
    monkeypatch.setattr(Workspace, "catch_up", full)
    with pytest.raises(LibraryError):
        clerk.enters(UNLINK)
    assert in_backup(library.backup(tmp_path / "out").file) == STILL_LINKED


def test_on_postgresql_another_machine_follows(database, tmp_path):
    with (
        Library.create(tmp_path / "one", log=database) as one,
        Library.create(tmp_path / "two", log=database) as two,
    ):
        Clerk(two).reads("loans", "person")  # It stays behind from here until the keys are gone.
        work(one)
        assert FIRST_LOAN in intruder.links(*intruder.read_database(database))
        Clerk(one).enters(UNLINK)
        assert intruder.links(*intruder.read_database(database)) == STILL_LINKED
        assert Clerk(two).reads("loans", "person", as_of="2024-01-15") == [None]
        assert Clerk(two).reads("loans", "accession person") == [("1", "ada"), ("4", "di")]
        assert two.verify().problems == []
