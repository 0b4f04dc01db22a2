from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from threading import Barrier

import pytest
from history.rig import ZEBULON, hashes, started, traces
from support import Clerk, commands

from stackroom import Library, LibraryError
from stackroom.store import writer_lock

FORGET = f"2024-04-01 ForgetPerson person={ZEBULON[0]}"
VENDOR = "AddSupplier supplier=V name=Vendor kind=vendor"
# 1,255 is allocated, and book 8 is on the shelf.
RIVALS = {
    "copy": "ChargeBook accession=8 person=12",
    "fund": "PlaceOrder title=Atlas vendor=V fund=PHYS price=700",
}


def submit(clerk, text):
    return clerk.library.submit(commands(text), date="2024-04-01", again=True)


def overtaken(clerk, text, meanwhile, monkeypatch):
    """Submit as a machine that has lost its turn, while another writes just before its commit."""
    folder, pending = clerk.library._workspace.folder, [meanwhile]
    append = folder.log.append

    def late(*batch):
        while pending:
            pending.pop()()
        return append(*batch)

    monkeypatch.setattr(folder.backend, "turn", nullcontext)
    monkeypatch.setattr(folder.log, "append", late)
    return submit(clerk, text)


@pytest.mark.parametrize("prize", RIVALS)
def test_of_two_machines_at_the_same_instant_one_wins(main, branch, prize):
    main.enters(VENDOR)
    start = Barrier(2)

    def race(clerk):
        start.wait()
        return len(submit(clerk, RIVALS[prize]).refused)

    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(race, [main, branch])) == [0, 1]
    assert hashes(main.library) == hashes(branch.library)
    assert len(hashes(main.library)) == 7


@pytest.mark.parametrize("prize", RIVALS)
def test_a_machine_that_is_overtaken_decides_again(main, branch, prize, monkeypatch):
    main.enters(VENDOR)
    lost = overtaken(branch, RIVALS[prize], lambda: submit(main, RIVALS[prize]), monkeypatch)
    assert (len(lost.refused), lost.generation) == (1, None)
    assert len(hashes(branch.library)) == 7


@pytest.mark.parametrize("then", ["", "ForgetPerson person=1"])
def test_two_people_given_one_serial_end_with_keys_of_their_own(
    main, branch, admin, then, monkeypatch
):
    winner = f"AddPerson person=1 name=Winner\n{then}"
    overtaken(branch, "AddPerson person=2 name=Loser", lambda: submit(main, winner), monkeypatch)
    keys = [key for (key,) in admin.execute("SELECT key FROM stackroom.keys ORDER BY serial")]
    assert len(set(keys)) == len(keys) == 4
    assert [key is None for key in keys[2:]] == [bool(then), False]
    if not then:
        main.enters("2024-04-02 ForgetPerson person=1")
    for clerk in (main, branch):
        assert set(clerk.reads("people", "name")) == {
            "Example, Ada",
            "Quixotical, Zebulon",
            "Loser",
        }
        assert clerk.library.verify().ok


def test_a_writer_waits_its_turn_for_a_time_and_a_reader_does_not(main, branch, monkeypatch):
    monkeypatch.setattr(writer_lock, "WAIT_SECONDS", 0.1)
    with main.library._workspace.folder.backend.turn(), Library(branch.library.path) as library:
        assert Clerk(library).reads("loans", "accession") == ["7"]
        with pytest.raises(LibraryError, match=r"another machine \(127\.0\.0\.1, server process"):
            submit(Clerk(library), VENDOR)
    assert submit(branch, VENDOR).generation == 5


def test_a_forgotten_person_leaves_each_machine_as_it_catches_up(main, branch):
    main.enters(FORGET)
    assert traces(main.library.path) == []
    assert traces(branch.library.path)
    assert branch.reads("people", "person", as_of="2024-04-01") == ["12"]
    assert traces(branch.library.path) == []
    assert branch.library.verify().ok


def test_a_destroyed_key_is_in_no_file_of_the_database(main, server, admin):
    def holders():
        admin.execute("CHECKPOINT")
        return [path for path in (server.data / "base" / oid).iterdir() if key in path.read_bytes()]

    key, oid = admin.execute(
        "SELECT key, oid::text FROM stackroom.keys, pg_database"
        " WHERE serial = 2 AND datname = current_database()"
    ).fetchone()
    admin.execute("ANALYZE stackroom.keys")
    assert holders()
    main.enters(FORGET)
    assert holders() == []


@pytest.mark.slow
def test_processes_on_four_machines_found_one_library_and_lose_no_batch(database, tmp_path):
    def together(*lines):
        running = [started(tmp_path / str(n), *line.split()) for n, line in enumerate(lines)]
        said = [process.communicate(timeout=120) for process in running]
        assert [process.returncode for process in running] == [0] * 4, said
        return "".join(output for output, _ in said)

    assert together(*[f"init --log {database}"] * 4).count("Joined") == 3
    for row in "abc":
        together(*(f"do add-person --person {row}{n} --name Reader-{row}{n}" for n in range(4)))
    with Library(tmp_path / "0") as library:
        expected = {(f"{row}{n}", f"Reader-{row}{n}") for row in "abc" for n in range(4)}
        assert set(Clerk(library).reads("people", "person name")) == expected
        assert library.verify().ok
