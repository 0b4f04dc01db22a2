"""From an empty folder to a library, with its admin signed in."""

import signal
import socket
import subprocess
import sys
import webbrowser
from contextlib import ExitStack, nullcontext

import httpx
import pytest
from litestar.testing import TestClient
from support import Terminal

from stackroom import Library
from stackroom.cli.verbs import start
from stackroom.services.accounts import Accounts
from stackroom.web.first_run import FirstRun
from stackroom.web.hosts import Hosts
from stackroom.web.running import announced, running_at
from stackroom.web.site import Site

ADMIN = {"name": "ada", "password": "correct horse", "again": "correct horse"}
ANSWERS = ADMIN | {"library": "Example Institute", "currency": "JPY", "time_zone": "Asia/Tokyo"}
ANSWERS |= {"days": "90"}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "new"


@pytest.fixture
def newcomer(folder, visitor_with):
    app = FirstRun(folder, lambda library: nullcontext(Site(library, Hosts())))
    with TestClient(app, "http://127.0.0.1") as client:
        yield visitor_with(client)


def test_the_answers_make_the_library_and_sign_the_admin_in(newcomer, folder):
    form = newcomer.get("/lend").form("/") | ANSWERS
    page = newcomer.post("/", form)
    assert "you are signed in as ada" in page.text
    assert {"/settings/loan-rules", "/batches"} <= set(page.links)
    assert "An empty library" in newcomer.get("/").text
    with Library(folder) as library:
        made, (retention,) = library.outline(), library.report("retention").rows
        assert {row["operator"] for row in library.generations().rows} == {"ada"}
    assert (made.name, made.currency) == ("Example Institute", "JPY")
    assert (made.time_zone, retention["days"]) == ("Asia/Tokyo", 90)
    assert "daily jobs does it for you" in newcomer.get("/settings/privacy").text
    newcomer.client.cookies.clear()
    newcomer.post("/", form | {"name": "ben"})
    assert [(each.name, each.role) for each in Accounts(folder).all()] == [("ada", "admin")]
    assert newcomer.get("/").response.url.path == "/sign-in"


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"library": " "}, "needs a name"),
        ({"currency": ""}, "needs a currency"),
        ({"time_zone": "Tokyo"}, "did you mean Asia/Tokyo"),
        ({"days": "99999999"}, "Choose how long"),
        ({"name": "<ada>"}, "cannot be an account's name"),
        ({"again": "correct hoarse"}, "passwords differ"),
        ({"password": "short", "again": "short"}, "from 10 to"),
    ],
)
def test_a_mistake_makes_nothing_and_keeps_what_was_typed(newcomer, folder, wrong, cause):
    page = newcomer.send("/", **ANSWERS | wrong)
    assert cause in page.text and "correct horse" not in page.html and not folder.exists()
    assert page.form("/")["library"] == (ANSWERS | wrong)["library"]


@pytest.mark.parametrize(
    ("fields", "headers"),
    [
        ({"_token": ""}, {}),
        ({}, {"origin": "https://elsewhere.example"}),
        ({}, {"origin": "null"}),
        ({}, {"host": "elsewhere.example"}),
    ],
)
def test_only_its_own_page_can_make_the_library(newcomer, folder, fields, headers):
    form = newcomer.get("/").form("/") | ANSWERS | fields
    assert newcomer.post("/", form, headers=headers).status in (400, 403)
    assert not folder.exists()


def test_a_backup_is_restored_and_a_damaged_one_is_refused(newcomer, folder, stocked, library):
    with open(library.backup(folder.with_name("backups")).file, "rb") as file:
        backup = file.read()
    for bad in (backup[:-40], b"title,author\n", b""):
        page = newcomer.send("/restore", files={"file": ("../friday.gz", bad)}, **ADMIN)
        assert page.status == 422 and "Refused _friday.gz" in page.text and not folder.exists()
    newcomer.send("/restore", files={"file": ("friday.gz", backup)}, **ADMIN)
    assert "Lovelace" in newcomer.get("/reports/people").text


def test_a_library_that_is_made_elsewhere_meanwhile_is_served(newcomer, folder):
    form = newcomer.get("/").form("/") | ANSWERS
    Library.create(folder, name="The Other").close()
    assert "The Other" in newcomer.post("/", form).text and Accounts(folder).all() == []


def test_a_library_that_is_served_already_is_only_opened(library, run, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    with announced(library.path, "http://127.0.0.1:8123"):
        assert "already being served at http://127.0.0.1:8123" in run("start").output
        run("start --no-browser --port 8123")
    assert opened == ["http://127.0.0.1:8123"] and running_at(library.path) is None


def test_a_taken_port_is_passed_over_unless_it_was_asked_for(run, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        taken = other.getsockname()[1]
        assert "leave out --port" in run(f"start --no-browser --port {taken}", status=2).output
        monkeypatch.setattr(start, "USUAL_PORTS", [taken])
        with start._listen(None) as listener:
            assert listener.getsockname()[0] == "127.0.0.1" and listener.getsockname()[1] != taken


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "thesis.txt").touch()
    said = Terminal(tmp_path)("start --no-browser --port 0", status=2).output
    assert f"{tmp_path} is not empty" in said and "stackroom -L ~/our-library start" in said
    assert [each.name for each in tmp_path.iterdir()] == ["thesis.txt"]


@pytest.mark.slow
def test_the_real_program_goes_from_nothing_to_a_library_and_stops_cleanly(folder, visitor_with):
    line = [sys.executable, "-m", "stackroom", "-L", folder, "start", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*line, "--port=0"], **pipes) as server, ExitStack() as stack:
        stack.callback(server.send_signal, signal.SIGINT)
        address = server.stdout.readline().split()[-1]
        client = httpx.Client(base_url=address, follow_redirects=True, trust_env=False, timeout=60)
        assert "First steps" in visitor_with(stack.enter_context(client)).send("/", **ANSWERS).text
        assert address in subprocess.check_output(line, text=True, timeout=60)
        stack.close()
        assert "Traceback" not in server.communicate(timeout=30)[1] and server.returncode == 0
