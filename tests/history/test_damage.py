import multiprocessing
import os
import random
import re
import shutil
import sys

import msgspec
import pytest
from history.rig import finished, forged, hashes, live
from msgspec.structs import replace
from support import Clerk, Terminal

from stackroom import Library, LibraryError
from stackroom.cli.main import stackroom
from stackroom.domain.people.records import PEOPLE
from stackroom.store.log.chain import chained, read_generation

# Generation 2 holds positions 10 to 12, and its record lies at 13.
CHARGE = 9


def changed(stored):
    stored[CHARGE] = replace(stored[CHARGE], state=stored[CHARGE].state.replace(b"03-01", b"09-01"))
    return stored


def garbled(stored):
    stored[CHARGE] = replace(stored[CHARGE], state=b"\xc1")
    return stored


def swapped(stored):
    first, second = stored[CHARGE : CHARGE + 2]
    stored[CHARGE : CHARGE + 2] = replace(second, position=10), replace(first, position=11)
    return stored


def missing(stored):
    return stored[:CHARGE] + stored[CHARGE + 1 :]


def closed_up(stored):
    return [replace(each, position=at) for at, each in enumerate(missing(stored), 1)]


def relabelled(stored):
    stored[12] = replace(stored[12], state=stored[12].state.replace(b"python", b"cobra!"))
    return stored


def rechained(stored):
    """What a forger who knows the format would do."""
    result, events, previous = [], [], None
    for each in changed(stored):
        if each.topic == "Generation":
            made, previous = chained(previous, events, read_generation(each).label)
            result, events = result + made, []
        else:
            events.append((each.topic, each.state))
    return result


@pytest.mark.parametrize("alter", [changed, garbled, swapped, missing, closed_up, relabelled])
def test_verify_names_the_generation_of_an_altered_event(library, tmp_path, alter):
    run = Terminal(forged(library.path, tmp_path / "forged", alter))
    result = run.json("verify", status=1)
    assert result["problems"][0].startswith("generation 2 is damaged")
    assert (result["generation"], result["head"]) == (1, hashes(library)[1])
    assert "generation 2 is damaged" in run("report loans", status=3).stderr


def test_the_generations_before_a_damaged_one_can_be_saved(library, tmp_path):
    run = Terminal(forged(library.path, tmp_path / "forged", garbled))
    run(f"rebuild --generation 2 --into {tmp_path}/saved", status=3)
    run(f"rebuild --generation 1 --into {tmp_path}/saved")
    assert Terminal(tmp_path / "saved").json("verify")["head"] == hashes(library)[1]


@pytest.mark.parametrize("alter", [rechained, lambda stored: stored[:13]])
def test_only_a_hash_noted_elsewhere_finds_a_rewritten_or_shortened_log(library, tmp_path, alter):
    run, noted = Terminal(forged(library.path, tmp_path / "forged", alter)), hashes(library)
    run("verify")
    assert "rewritten" in run(f"verify --head {noted[3]}", status=1).stdout
    assert run.json(f"verify --head {noted[1][:12].upper()}")["noted"] == 1
    run("verify --head abc", status=2)


@pytest.fixture
def closed(tmp_path):
    with Library.create(tmp_path / "closed") as library:
        live(library)
    return library.path


def tables_of(path):
    return path / "projections" / (path / "projections" / "current").read_text()


def people_of(path):
    return tables_of(path).with_suffix(".mdb-people")


def overwrite(file, old, new):
    data = file.read_bytes()
    assert old in data
    file.write_bytes(data.replace(old, new))


@pytest.mark.parametrize("restored", [False, True])
def test_a_changed_byte_in_the_log_is_traced_to_its_generation(closed, tmp_path, restored):
    if restored:
        Terminal(closed)(f"backup {tmp_path}/b.gz")
        Terminal(closed := tmp_path / "restored")(f"restore {tmp_path}/b.gz")
    overwrite(closed / "log.mdb", b"2024-02-05", b"2024-02-06")
    assert "generation 2 is damaged" in Terminal(closed)("verify", status=1).stdout
    Terminal(closed)("audit --book 8", status=3)
    Terminal(closed)(f"backup {tmp_path}/backups", status=3)


@pytest.mark.parametrize("keep", [0, 100, 4096, 8192, 13000])
def test_a_log_cut_short_gets_a_message(closed, keep):
    log = closed / "log.mdb"
    log.write_bytes(log.read_bytes()[:keep])
    assert "log.mdb" in Terminal(closed)("report loans", status=3).stderr
    assert log.stat().st_size == keep


def test_a_log_that_has_lost_its_end_is_not_quietly_accepted(closed):
    earlier, run = (closed / "log.mdb").read_bytes(), Terminal(closed)
    run("do add-fund --fund NEW --name New")
    (closed / "log.mdb").write_bytes(earlier)
    assert "the end of the log is lost" in run("report budget", status=3).stderr
    assert "the end of the log is lost" in run("verify", status=1).stdout
    run(f"backup {closed.parent}/backups", status=3)
    assert run.json("rebuild") == {"generation": 4}


HARMS = {
    "deleted": lambda path: shutil.rmtree(path / "projections"),
    "emptied": lambda path: tables_of(path).write_bytes(b""),
    "cut short": lambda path: tables_of(path).write_bytes(tables_of(path).read_bytes()[:9000]),
    "noise": lambda path: tables_of(path).write_bytes(random.Random(0).randbytes(50_000)),
    "a value": lambda path: overwrite(tables_of(path), b"recorded", b"recurded"),
    "a key": lambda path: overwrite(tables_of(path), b"\xa4head\x00", b"\xa4heat\x00"),
    "a name": lambda path: overwrite(people_of(path), b"Example, Ada", b"Example, Eve"),
    "a number": lambda path: overwrite(people_of(path), b"code\xa212", b"code\xa213"),
    "the pointer": lambda path: (path / "projections" / "current").write_bytes(b"../\xff"),
}


@pytest.mark.parametrize("harm", HARMS)
@pytest.mark.parametrize(
    "first", ["verify", "report people", "do change-person --person 12 --location X"]
)
def test_damaged_projections_mend_themselves(closed, harm, first):
    HARMS[harm](closed)
    run = Terminal(closed)
    run(first)
    assert [row["name"] for row in run.json("report people")["rows"]] == [
        "Example, Ada",
        "Quixotical, Zebulon",
    ]


def test_verify_finds_and_mends_projections_that_are_well_formed_and_wrong(library, clerk):
    def rename(snapshot):
        snapshot.tables.position = snapshot.tables.day = 1
        PEOPLE.update(snapshot.tables, 1, name="Impostor")
        snapshot.tables.flush()

    library._workspace.write(rename)
    assert "have been rebuilt" in library.verify().problems[0]
    assert library.verify().ok
    assert "Impostor" not in clerk.reads("people", "name")


def test_a_library_from_a_later_release_is_left_alone(closed):
    (closed / "stackroom.json").write_text('{"format": 2}')
    assert "upgrade" in Terminal(closed)("verify", status=3).stderr


def test_a_library_replaced_while_open_is_not_written_through_the_old_handle(library, tmp_path):
    file = library.backup(tmp_path / "backups").file
    library.path.rename(tmp_path / "aside")
    Library.restore(file, tmp_path / "restored").close()
    (tmp_path / "restored").rename(library.path)
    with pytest.raises(LibraryError, match="moved or replaced"):
        Clerk(library).enters("AddFund fund=NEW name=New")


def test_verify_fails_if_a_sound_chain_holds_a_ledger_that_does_not_balance(library, tmp_path):
    def inflate(stored):
        fields = msgspec.msgpack.decode(stored[-2].state)
        fields["entries"][0]["amount"] += 1
        stored[-2] = replace(stored[-2], state=msgspec.msgpack.encode(fields))
        return rechained(stored)

    run = Terminal(forged(library.path, tmp_path / "forged", inflate))
    assert "fund PHYS" in run("verify", status=1).stdout


def apart(path, line, output):
    """The status of a command, run in a process of its own in case it crashes."""

    def run():
        os.dup2(os.open(f"{output}.err", os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
        with open(output, "w") as sys.stdout:
            stackroom(["-L", str(path), *line.split()])

    process = multiprocessing.get_context("fork").Process(target=run)
    process.start()
    process.join()
    return process.exitcode


@pytest.mark.slow
def test_a_length_that_leads_beyond_the_file_gets_a_message_and_then_mends(closed, tmp_path):
    file, key = tables_of(closed), b"\xa6person\x01"
    # Before a key, LMDB keeps its value's length in four bytes, flags, and the key's length.
    entry = re.compile(rb"(?s)..\0\0(\0\0\x08\0" + re.escape(key) + rb")")
    file.write_bytes(entry.sub(lambda found: b"\0\0\0\1" + found[1], file.read_bytes()))
    status, _, messages = finished(closed, "report", "people")
    assert status == 0 or (status, "is damaged" in messages) == (3, True)
    assert "Example, Ada" in finished(closed, "report", "people")[1]


def test_a_file_cut_short_while_it_is_open_gets_a_message(closed, tmp_path, monkeypatch):
    def cut_short(*_, **__):
        os.truncate(closed / "log.mdb", 0)
        return audit(*_, **__)

    audit = Library.audit
    monkeypatch.setattr(Library, "audit", cut_short)
    assert apart(closed, "audit", tmp_path / "out") == 3
    assert "is damaged" in (tmp_path / "out.err").read_text()


@pytest.mark.parametrize("flips", [2, pytest.param(200, marks=pytest.mark.slow)])
def test_no_flipped_bit_crashes_a_report_or_gets_past_verify(closed, tmp_path, flips):
    dice, copy, out = random.Random(flips), tmp_path / "copy", tmp_path / "out"
    line = "report loans --as-of 2024-02-15 --format json"
    right = Terminal(closed)(line).stdout
    for turn in range(flips):
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(closed, copy)
        file = tables_of(copy) if turn % 2 else copy / "log.mdb"
        data = bytearray(file.read_bytes())
        # Half fall in the heads of pages, which no checksum of ours covers.
        in_head = dice.randrange(len(data) // 4096) * 4096 + dice.randrange(40)
        place = dice.choice([in_head, dice.choice([at for at, byte in enumerate(data) if byte])])
        data[place] ^= 1 << dice.randrange(8)
        file.write_bytes(data)
        assert apart(copy, line, out) in (0, 3), (file.name, place)
        verified = apart(copy, "verify", out)
        assert verified in ((0, 1) if turn % 2 else (0, 1, 3)), (file.name, place)
        if verified == 0 or turn % 2:
            assert (apart(copy, line, out), out.read_text()) == (0, right), (file.name, place)


def test_verify_names_a_key_that_was_destroyed_without_being_asked(library):
    library._workspace.folder.keys.save({1: None})
    assert "nobody asked to forget them" in library.verify().problems[0]
