import gzip
import json
import os
import sys
from pathlib import Path

import pytest
from history.rig import finished, hashes, live, traces
from support import Clerk, Terminal

from stackroom import Library, LibraryError
from stackroom.store.postgres.address import Address


def test_the_same_command_creates_and_then_joins(database, tmp_path):
    first, second = Terminal(tmp_path / "first"), Terminal(tmp_path / "second")
    init = f"init --log {database} --name Institute --currency eur"
    assert first.json(init) == {"generation": 0, "joined": False}
    first("do add-fund --fund PHYS --name Physics")
    assert "Joined Institute at generation 1" in second(init).stdout
    second("do allocate-fund --fund PHYS --amount 5")
    assert first.json("report budget")["rows"][0]["allocated"] == "5.00"
    assert not {"log.mdb", "keys"} & {path.name for path in first.path.iterdir()}


@pytest.mark.parametrize(
    ("option", "fact"), [("--name Other", "called 'Library'"), ("--currency EUR", "in USD")]
)
def test_joining_as_another_library_is_refused(main, database, tmp_path, option, fact):
    assert fact in Terminal(tmp_path / "new")(f"init --log {database} {option}", status=2).stderr
    assert not (tmp_path / "new").exists()


def test_a_library_moves_to_the_server_and_back_with_its_hashes(database, tmp_path):
    with live(Library.create(tmp_path / "local")) as local:
        Clerk(local).enters("2024-04-01 ForgetPerson person=90417733")
        expected, there = (hashes(local), local.audit().rows), local.backup(tmp_path / "b").file
    Terminal(tmp_path / "shared")(f"restore {there} --log {database}")
    with Library.create(tmp_path / "joined", log=database) as shared:
        assert (hashes(shared), shared.audit().rows) == expected
        back = shared.backup(tmp_path / "b").file
    # Each folder signs the first line with its own key.
    lines = [gzip.decompress(Path(each).read_bytes()).splitlines() for each in (back, there)]
    assert lines[0][1:] == lines[1][1:]
    with Library.restore(back, tmp_path / "again") as again:
        assert (hashes(again), again.verify().ok) == (expected[0], True)
    refusal = Terminal(tmp_path / "twice")(f"restore {there} --log {database}", status=2)
    assert "holds a library already" in refusal.stderr


def test_a_restore_that_fails_leaves_the_database_empty(database, admin, tmp_path, monkeypatch):
    monkeypatch.setattr("stackroom.history.copying.EVENTS_A_COMMIT", 2)
    with live(Library.create(tmp_path / "local")) as local:
        local.export_events(file := tmp_path / "events")
    file.write_text("".join(file.read_text().splitlines(keepends=True)[:-1]))
    with pytest.raises(LibraryError, match="cannot be restored"):
        Library.restore(file, tmp_path / "shared", log=database)
    assert not admin.execute("SELECT FROM pg_namespace WHERE nspname = 'stackroom'").rowcount
    assert not (tmp_path / "shared").exists()


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        ("UPDATE stackroom.format SET format = 2", "upgrade Stackroom"),
        ("DROP SCHEMA stackroom CASCADE", "no longer holds a library"),
        ("DELETE FROM stackroom.events WHERE originator_version > 2", "end of the log is lost"),
    ],
)
def test_a_changed_database_is_explained(main, admin, harm, message):
    admin.execute(harm)
    assert message in Terminal(main.library.path)("report loans", status=3).stderr


def test_verify_names_the_generation_of_an_event_changed_on_the_server(main, admin):
    admin.execute("UPDATE stackroom.events SET state = 'x' WHERE originator_version = 4")
    assert "generation 1 is damaged" in main.library.verify().problems[0]


@pytest.mark.slow
@pytest.mark.parametrize("way", ["url", "query", "environment"])
def test_the_password_is_used_and_never_kept_or_printed(server, database, tmp_path, way):
    secret, path = server.password, tmp_path / "library"
    (passwords := tmp_path / "pgpass").touch(mode=0o600)
    bare = os.environ | {"PGPASSWORD": "", "PGPASSFILE": str(passwords)}
    url, environment = {
        "url": (database.replace("@", f":{secret}@"), bare),
        "query": (f"{database}?password={secret}", bare),
        "environment": (database, None),
    }[way]
    runs = [finished(path, "init", "--log", url, env=environment)]
    runs.append(finished(path, "generations", env=bare))
    passwords.write_text(f"127.0.0.1:*:*:clerk:{secret}\n")
    runs += [finished(path, *line, env=bare) for line in (["generations"], ["export", "events"])]
    assert [status for status, _, _ in runs] == [0, 3, 0, 0]
    assert "$PGPASSWORD or ~/.pgpass" in runs[1][2]
    assert secret not in str(runs)
    assert traces(path, [secret]) == []
    assert json.loads((path / "stackroom.json").read_text()) == {"format": 1, "log": database}


@pytest.mark.parametrize(
    ("url", "status"),
    [
        ("postgresql://clerk:Sesame@{}/postgres", 3),
        ("postgresql://clerk:Sesame%zz@{}/postgres", 3),
        ("postgresql://clerk@{}/postgres?pass%77ord=Sesame", 3),
        ("postgresql://clerk@{}/postgres?passwd=Sesame", 3),
        ("postgresql://clerk:open@Sesame@{}/postgres", 2),
        ("postgresql://clerk:12/Sesame@{}/postgres", 2),
        ("postgresql://clerk@{}/postgres?password=open&Sesame", 2),
        ("mysql://clerk:Sesame@{}/postgres", 2),
    ],
)
def test_a_url_that_fails_is_not_quoted_with_its_password(server, tmp_path, url, status):
    url = url.format(f"127.0.0.1:{server.port}")
    assert "Sesame" not in Terminal(tmp_path / "library")(f"init --log {url}", status).output
    assert list(tmp_path.iterdir()) == []


def test_a_url_in_the_place_of_a_folder_is_neither_made_nor_quoted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    url, local = "postgresql://clerk:Sesame@db.invalid/library", Terminal("library")
    local("init")
    said = Terminal(url)("init", 2).output + Terminal(url)("generations", 3).output
    said += local(f"backup {url}", 2).output + local(f"rebuild --into {url}", 2).output
    assert "Sesame" not in said
    assert os.listdir() == ["library"]


def test_an_address_keeps_all_but_its_secrets():
    address = Address("postgres://a%40b:p%2Fq@[::1]:5,h/d?sslmode=require&sslpassword=k&options=x")
    assert str(address) == "postgres://a%40b@[::1]:5,h/d?sslmode=require&options=x"
    assert address.secrets == {"password": "p/q", "sslpassword": "k"}


def test_without_the_extra_the_way_to_install_it_is_given(database, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delitem(sys.modules, "stackroom.store.postgres.server", raising=False)
    refusal = Terminal(tmp_path / "library")(f"init --log {database}", status=3)
    monkeypatch.undo()
    assert "install '.[postgres]'" in refusal.stderr


def test_a_local_library_never_imports_psycopg(tmp_path):
    traced = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    status, _, imports = finished(tmp_path / "library", "init", env=traced)
    assert (status, "lmdb" in imports, "psycopg" in imports) == (0, True, False)
