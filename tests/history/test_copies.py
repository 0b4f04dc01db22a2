import base64
import gzip
import hashlib
import json
import re
import stat

import msgspec
import pytest
import random_commands
from history.rig import ZEBULON, hashes, traces
from support import Clerk, Terminal, commands

from stackroom import Library, LibraryError, UsageError
from stackroom.history import archive
from stackroom.projections.reports.index import ALL_REPORTS


def every_report(library, **cut):
    found = {}
    for name in ALL_REPORTS:
        try:
            found[name] = library.report(
                name, **random_commands.REPORT_OPTIONS.get(name, {}), **cut
            ).rows
        except UsageError:
            found[name] = None
    return found


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    with Library.create(tmp_path_factory.mktemp("busy") / "library") as library:
        for batch in random_commands.batches(2, count=10):
            library.submit(batch, keep_going=True)
        library.report("budget", issue=True)
        yield library


def test_an_old_generation_becomes_a_working_library(library, run, tmp_path):
    run(f"rebuild --generation 2 --into {tmp_path}/old")
    with Library(tmp_path / "old") as old:
        assert hashes(old) == hashes(library)[:3]
        assert Clerk(old).reads("loans", "accession") == ["7", "8"]
        assert Clerk(old).enters("2024-02-11 DischargeBook accession=8").generation == 3
        assert old.verify().ok
    assert library.verify().generation == 4


def test_a_copy_cut_by_date_holds_late_entries_and_nothing_later(library, tmp_path):
    assert library.rebuild(as_of="2024-02-28", into=tmp_path / "past") == 4
    with Library(tmp_path / "past") as past:
        assert Clerk(past).reads("budget", "allocated") == ["1005.00"]
        assert [row["accepted"] for row in past.generations().rows] == [1, 6, 3, 0, 1]
        assert past.audit(generation=3).rows == []
        assert hashes(past)[-1] != hashes(library)[-1]
        assert (past.verify().ok, past.verify().events) == (True, 11)


def test_a_batch_that_a_cut_has_thinned_is_not_taken_for_a_repeat(library, tmp_path):
    batch = commands("2024-01-05 AddFund fund=A name=A\n2024-06-01 AddFund fund=B name=B")
    library.submit(batch)
    library.rebuild(as_of="2024-01-31", into=tmp_path / "past")
    with Library(tmp_path / "past") as past:
        assert past.submit(batch, keep_going=True).accepted == 1


@pytest.mark.parametrize("day", ["2021-01-01", "2022-03-15"])
def test_a_copy_cut_by_date_gives_the_reports_of_that_date(busy, tmp_path, day):
    busy.rebuild(as_of=day, into=tmp_path / "past")
    with Library(tmp_path / "past") as past:
        # A letter not yet sent shows the next free number, which later letters have moved on.
        unsent = {"reminder-letters": None}
        assert every_report(past, as_of=day) | unsent == every_report(busy, as_of=day) | unsent
        # An undo is kept, whenever it was made, if it takes back something of those days.
        assert all(row["date"] <= day or row["type"] == "Undo" for row in past.audit().rows[1:])
        assert (past.verify().problems, past.verify().reports) == ([], [])


def test_an_issued_report_survives_every_copy_that_reaches_its_day(library, clerk, tmp_path):
    issued = library.report("people", issue=True)
    clerk.enters("2024-01-02 AddPerson person=3 name=Late")
    library.rebuild(generation=5, into=tmp_path / "tape")
    library.rebuild(as_of=issued.as_of, into=tmp_path / "day")
    Library.restore(library.backup(tmp_path / "backups").file, tmp_path / "restored").close()
    for name in ("tape", "day", "restored"):
        with Library(tmp_path / name) as copy:
            assert copy.reprint(issued.reference) == issued


def test_a_copy_has_no_key_of_anyone_forgotten_or_not_yet_added(library, clerk, tmp_path):
    clerk.enters(f"2024-04-01 ForgetPerson person={ZEBULON[0]}")
    clerk.enters("2024-04-01 AddPerson person=3 name=Later")
    library.rebuild(generation=2, into=tmp_path / "old")
    assert traces(tmp_path / "old") == []
    assert (tmp_path / "old" / "keys").stat().st_size == 2 * 64
    with Library(tmp_path / "old") as old:
        assert sorted(Clerk(old).reads("people", "name")) == ["(forgotten)", "Example, Ada"]
        assert "1 of the people are forgotten" in old.verify().warnings[0]


def test_a_past_cut_needs_a_new_folder_outside_the_library(library, run, tmp_path):
    assert "--into" in run("rebuild --generation 1", status=2).stderr
    assert "not empty" in run(f"rebuild --into {tmp_path}", status=2).stderr
    assert "inside" in run(f"rebuild --into {library.path}/copy", status=2).stderr
    assert "latest is 4" in run(f"rebuild --generation 9 --into {tmp_path}/x", status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["library"]


@pytest.mark.parametrize(
    "verb", [pytest.param("backup {}.gz", marks=pytest.mark.slow), "export events -o {}.gz"]
)
def test_restore_gives_an_identical_library(busy, tmp_path, verb):
    Terminal(busy.path)(verb.format(tmp_path / "copy"))
    assert stat.S_IMODE((tmp_path / "copy.gz").stat().st_mode) == 0o600
    Terminal(tmp_path / "new")(f"restore {tmp_path}/copy.gz")
    with Library(tmp_path / "new") as new:
        assert hashes(new) == hashes(busy)
        assert new.audit().rows == busy.audit().rows
        assert every_report(new) == every_report(busy)
        assert new.verify() == busy.verify()


def test_restore_never_overwrites(library, run, tmp_path):
    file = library.backup(tmp_path / "backups").file
    run("do add-fund --fund NEW --name New")
    assert "not empty" in run(f"restore {file}", status=2).stderr
    assert library.verify().generation == 5


def test_backup_keeps_the_last_few_of_its_own_and_touches_nothing_else(library, tmp_path):
    folder = tmp_path / "backups"
    with Library.create(tmp_path / "other") as other:
        foreign = other.backup(folder).file
    (folder / "notes.jsonl.gz").write_text("mine")
    made = [library.backup(folder, keep=2) for _ in range(4)]
    assert made[-1].removed == [made[1].file]
    expected = {made[2].file, made[3].file, foreign, str(folder / "notes.jsonl.gz")}
    assert set(map(str, folder.iterdir())) == expected


def test_backup_refuses_an_existing_file_and_the_librarys_own_folder(library, run, tmp_path):
    run(f"backup {tmp_path}/one.gz")
    assert "exists" in run(f"backup {tmp_path}/one.gz", status=2).stderr
    assert "inside" in run(f"backup {library.path}/backups", status=2).stderr
    assert "inside" in run(f"export events -o {library.path}/log.mdb", status=2).stderr
    assert "cannot write" in run(f"backup {tmp_path}/no/such.gz", status=2).stderr


def test_a_backup_that_does_not_read_back_is_dropped_and_older_ones_stay(
    library, tmp_path, monkeypatch
):
    good, lines = library.backup(tmp_path / "backups").file, archive.lines
    monkeypatch.setattr(archive, "lines", lambda *a, **k: iter(list(lines(*a, **k))[:-1]))
    with pytest.raises(LibraryError, match="generation 4"):
        library.backup(tmp_path / "backups", keep=1)
    assert list(map(str, (tmp_path / "backups").iterdir())) == [good]


def test_the_hash_can_be_worked_out_from_the_export_as_the_manual_says(library, run):
    previous, chain, found = b"", b"", []
    for line in run("export events").stdout.splitlines()[1:]:
        entry = json.loads(line)
        closes, stored = entry["type"] == "Generation", base64.b64decode(entry["stored"])
        hashed = stored[:-32] if closes else stored
        chain += msgspec.msgpack.encode([entry["position"], entry["type"], hashed])
        if closes:
            previous, chain = hashlib.sha256(previous + chain).digest(), b""
            found.append(previous.hex())
            assert entry["data"]["hash"] == previous.hex()
    assert found == hashes(library)


def test_an_anonymous_export_names_nobody_and_keeps_the_hashes(library, run, tmp_path):
    assert "Quixotical, Zebulon" in run("export events").stdout
    (tmp_path / "out").mkdir()
    run(f"export events --anonymous -o {tmp_path}/out/events")
    with Library.restore(tmp_path / "out" / "events", tmp_path / "out" / "new") as new:
        assert hashes(new) == hashes(library)
        assert Clerk(new).reads("loans", "accession") == ["7"]
    assert traces(tmp_path / "out") == []


HARMS = {
    "changed": lambda text: text.replace("Slow Light", "Fast Light"),
    "changed unreadably": lambda text: re.sub(
        r'"data":{[^\n]*Slow Light.*"stored":"', '"stored":"AAAA', text
    ),
    "renamed": lambda text: text.replace("Zebulon", "Zachary"),
    "keyless": lambda text: text.replace('"key"', '"kee"'),
    "cut in a line": lambda text: text[:-20],
    "cut at a generation": lambda text: "".join(text.splitlines(True)[:-2]),
    "only a heading": lambda text: text.splitlines(True)[0],
    "doubled": lambda text: text + text.splitlines(True)[-1],
}


@pytest.mark.parametrize("harm", HARMS)
def test_a_harmed_export_is_refused_and_leaves_nothing(run, tmp_path, harm):
    (tmp_path / "events").write_text(HARMS[harm](run("export events").stdout))
    failed = Terminal(tmp_path / "new")(f"restore {tmp_path}/events", status=3)
    assert "cannot be restored" in failed.stderr
    assert {path.name for path in tmp_path.iterdir()} == {"events", "library"}


def test_a_backup_cut_short_or_with_a_changed_byte_is_refused(library, tmp_path):
    file = tmp_path / "backup.gz"
    library.backup(file)
    whole = file.read_bytes()
    for place in range(10, len(whole), 149):
        flipped = whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]
        for harmed in (whole[:place], flipped):
            file.write_bytes(harmed)
            with pytest.raises((LibraryError, UsageError)):
                Library.restore(file, tmp_path / "new")
    assert not (tmp_path / "new").exists()


def test_an_export_restores_after_a_windows_editor_has_saved_it(library, run, tmp_path):
    text = run("export events").stdout + "\n"
    (tmp_path / "events").write_text(text, encoding="utf-8-sig", newline="\r\n")
    with Library.restore(tmp_path / "events", tmp_path / "new") as new:
        assert hashes(new) == hashes(library)


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (b"", 2, "is not a file from"),
        (b'{"type": "AddFund"}\n', 2, "is not a file from"),
        (gzip.compress(b"\xff\xff", mtime=0), 2, "is not a file from"),
        (b'{"stackroom_events": 2}\n', 3, "later release"),
    ],
)
def test_another_kind_of_file_gets_a_message(tmp_path, content, status, words):
    (tmp_path / "file").write_bytes(content)
    assert words in Terminal(tmp_path / "new")(f"restore {tmp_path}/file", status).stderr


def test_the_ledger_is_exported_at_a_cut(run, tmp_path):
    run(f"export ledger -o {tmp_path}/now")
    assert "250.00 USD" in (tmp_path / "now").read_text()
    then = run("export ledger --as-of 2024-02-28").stdout
    assert ("1000.00 USD" in then, "250.00 USD" in then) == (True, False)


def test_a_dash_sends_exported_events_to_standard_output(run):
    assert run("export events -o -").stdout == run("export events").stdout != ""


@pytest.mark.parametrize("line", ["export events -o {}", "rebuild --generation 1 --into {}/new"])
def test_a_loop_of_links_is_no_place_for_a_copy(run, tmp_path, line):
    (tmp_path / "loop").symlink_to("loop")
    assert "loop of symbolic links" in run(line.format(tmp_path / "loop"), status=2).stderr
    with pytest.raises(UsageError, match="loop of symbolic links"):
        Library.create(tmp_path / "loop")
