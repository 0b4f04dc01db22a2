import gzip
import json
import re
from contextlib import suppress
from pathlib import Path

import pytest
import random_commands
from history.rig import ZEBULON, hashes, traces
from support import Clerk

from stackroom import Library, LibraryError, UsageError
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.store.folder import Folder
from stackroom.store.tables.personal_file import PersonalFile, PersonalView
from stackroom.store.tables.table_files import TableFolder

FORGET = f"2024-04-01 ForgetPerson person={ZEBULON[0]}"


def key_of_zebulon(library):
    return library._workspace.folder.keys.load()[2]


def test_no_byte_of_them_or_their_key_is_left_while_totals_and_the_chain_hold(library, clerk):
    before, key = hashes(library), key_of_zebulon(library)
    loans = clerk.reads("loans", "accession due", as_of="2024-02-15")
    assert {secret for _, secret in traces(library.path)} == set(ZEBULON)
    clerk.enters(FORGET)
    assert traces(library.path) == []
    assert not any(key in path.read_bytes() for path in library.path.rglob("*") if path.is_file())
    assert clerk.reads("loans", "accession due", as_of="2024-02-15") == loans
    assert hashes(library)[:-1] == before
    assert (library.verify().problems, library.verify().warnings) == ([], [])


def test_no_past_report_trail_or_export_says_who_they_were(library, clerk, run):
    clerk.enters(FORGET)
    said = json.dumps(library.audit().rows) + run("export events").stdout
    said += run("report people --generation 2 --as-of 2024-02-15").stdout
    said += run("diff people --from 2024-01-05").stdout
    assert [secret for secret in ZEBULON if secret in said] == []


def test_an_earlier_number_goes_too_and_the_next_holder_of_it_stays(library, clerk):
    clerk.enters(f"""
        2024-04-01 ChangePerson person={ZEBULON[0]} new_person=55512345
        2024-04-02 DeletePerson person=55512345
        2024-04-03 AddPerson person=55512345 name=Successor
        2024-04-04 ForgetPerson person=55512345 former=1
    """)
    assert traces(library.path) == []
    assert clerk.reads("people", "name") == ["Example, Ada", "Successor"]


def test_forgetting_replays_nothing_and_leaves_what_a_replay_would(library, clerk, monkeypatch):
    clerk.enters(f"""
        2024-04-01 ChangePerson person={ZEBULON[0]} new_person=AbC55512345
        2024-04-01 BlockPerson person=AbC55512345 reason=Quarrelsome
        2024-04-01 ChargeFee person=AbC55512345 amount=2 reason=Teapot
        2024-04-01 WaiveFine person=AbC55512345 amount=2 reason=Hardship
    """)
    added = library.audit(type="AddPerson").rows[-1]["position"]
    mistake = library.correct(position=added, set={"name": "Mistyped"}, reason="Spelling")
    library.undo(generation=mistake.generation, reason="It was right")
    clerk.enters(f"2024-04-02 AddPerson person={ZEBULON[0]} name=Successor")
    secrets = [*ZEBULON[1:], "55512345", "Quarrelsome", "Teapot", "Hardship", "Mistyped"]
    assert {secret for _, secret in traces(library.path, secrets)} == set(secrets)
    monkeypatch.setattr(TableFolder, "replace", crash)
    clerk.enters("2024-04-03 ForgetPerson person=AbC55512345")
    assert traces(library.path, secrets) == []
    assert clerk.reads("people", "name") == ["Example, Ada", "Successor"]
    assert library.verify().problems == []


@pytest.mark.parametrize("fault", ["missing", "older", "rubbish"])
def test_a_faulty_file_of_people_is_made_again(library, clerk, fault):
    (file,) = library.path.glob("projections/*-people")
    older = file.read_bytes()
    clerk.enters("2024-04-01 AddPerson person=77 name=Newcomer")
    file.unlink()
    if fault != "missing":
        file.write_bytes(older if fault == "older" else b"rubbish" * 999)
    assert "Newcomer" in clerk.reads("people", "name")


def test_people_written_by_a_batch_that_died_between_its_commits_count_once(
    library, clerk, monkeypatch
):
    commit = PersonalView.commit
    with monkeypatch.context() as patch:
        patch.setattr(PersonalView, "commit", lambda view: (commit(view), crash()))
        with pytest.raises(Crash):
            clerk.enters(f"2024-04-01 ChangePerson person={ZEBULON[0]} new_person=77")
    assert clerk.reads("people", "person") == ["12", "77"]
    assert library.verify().problems == []


class Crash(BaseException):
    pass


def crash(*_):
    raise Crash


@pytest.mark.parametrize("step", ["catch_up", "key", "erase", "reminder"])
def test_an_interrupted_forgetting_is_finished_by_the_next_use(library, clerk, monkeypatch, step):
    with monkeypatch.context() as patch:
        patch.setattr(
            *{
                "catch_up": (Workspace, "catch_up", crash),
                "key": (type(library._workspace.folder.keys), "save", crash),
                "erase": (PersonalFile, "erase", crash),
                "reminder": (PersonalFile, "clear", crash),
            }[step]
        )
        with pytest.raises(Crash):
            clerk.enters(FORGET)
    assert traces(library.path) or step == "reminder"
    with Library(library.path) as reopened:
        assert Clerk(reopened).reads("people", "person") == ["12"]
    assert traces(library.path) == []
    assert key_of_zebulon(library) is None


@pytest.mark.lmdb
def test_a_key_missing_for_no_recorded_reason_is_damage(library, run):
    keys = library.path / "keys"
    keys.write_bytes(keys.read_bytes()[:64])
    assert "were not forgotten" in run("verify", status=1).stdout
    with pytest.raises(LibraryError, match="restore"):
        library.rebuild()


@pytest.mark.lmdb
def test_a_destroyed_key_that_is_put_back_is_destroyed_again(library, clerk):
    keys = (library.path / "keys").read_bytes()
    clerk.enters(FORGET)
    (library.path / "keys").write_bytes(keys)
    assert not library.verify().ok
    assert key_of_zebulon(library) is None
    assert traces(library.path) == []


def test_a_serial_given_out_again_after_the_log_lost_its_end_gets_a_live_key(library, clerk):
    folder = Folder(library.path)
    folder.keys.save(dict.fromkeys(range(3, 50)))
    folder.close()
    clerk.enters("AddPerson person=3 name=Newcomer")
    assert "Newcomer" in clerk.reads("people", "name")


def test_a_copy_leaves_out_someone_whose_forgetting_cannot_yet_be_finished(
    library, clerk, monkeypatch, tmp_path
):
    def full(*_):
        raise LibraryError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Workspace, "catch_up", full)
        with pytest.raises(LibraryError):
            clerk.enters(FORGET)
        assert key_of_zebulon(library)
        library.rebuild(generation=2, into=tmp_path / "out" / "old")
        backup = library.backup(tmp_path / "out")
    assert backup.generation == 5
    assert b'"key":null' in gzip.decompress(Path(backup.file).read_bytes())
    assert traces(tmp_path / "out") == []


@pytest.mark.slow
def test_nothing_that_any_command_or_issued_report_stores_says_who_someone_is(
    tmp_path, monkeypatch
):
    def disguised(options):
        personal = {"person", "people"} & options.keys()
        return options | {
            name: re.sub(r"\d+", r"Badge\g<0>", str(options[name])) for name in personal
        }

    monkeypatch.setattr(random_commands.Dice, "person", lambda dice: f"Badge{dice.randint(1, 8)}")
    with Library.create(tmp_path / "library") as library:
        library.submit(
            {"type": "AddPerson", "person": f"Badge{n}", "name": f"Badge Holder {n}"}
            | {"date": random_commands.FIRST_DAY}
            for n in range(1, 9)
        )
        for batch in random_commands.batches(3):
            library.submit(batch, keep_going=True)
        for name in ALL_REPORTS:
            with suppress(UsageError):
                library.report(
                    name, issue=True, **disguised(random_commands.REPORT_OPTIONS.get(name, {}))
                )
        reports = library.verify().reports
        assert len(reports) > len(ALL_REPORTS) / 2
        assert {report.status for report in reports} == {"matches"}
        library.export_events(tmp_path / "events", anonymous=True)
    assert traces(library.path, ["Badge"])
    assert [
        line[:200] for line in (tmp_path / "events").open() if re.search("Badge|Reader", line)
    ] == []
