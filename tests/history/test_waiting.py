"""Stuck writers, other users and little memory."""

import multiprocessing
import os
import resource
import shutil
import signal

import pytest
from history.rig import finished, live
from support import Terminal

from stackroom import Library
from stackroom.commands.generation import Draft
from stackroom.store import writer_lock

processes = multiprocessing.get_context("fork")
NOBODY = 65534


@pytest.fixture
def path(tmp_path):
    with Library.create(tmp_path / "library") as library:
        return live(library).path


def stop_between_commits(path):
    commit = Draft.commit

    def commit_and_stop(draft, label):
        number = commit(draft, label)
        os.kill(os.getpid(), signal.SIGSTOP)
        return number

    Draft.commit = commit_and_stop
    with Library(path) as library:
        library.do("AddFund", fund="SLOW", name="Slow")


def test_a_stuck_writer_is_named_and_holds_up_no_reader(path, monkeypatch, caplog):
    monkeypatch.setattr(writer_lock, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(writer_lock, "WAIT_SECONDS", 0.05)
    run, stuck = Terminal(path), processes.Process(target=stop_between_commits, args=(path,))
    stuck.start()
    try:
        os.waitpid(stuck.pid, os.WUNTRACED)
        assert f"process {stuck.pid} " in run("do add-fund --fund A --name A", status=3).stderr
        assert f"process {stuck.pid} " in caplog.text
        assert run.json("report budget")["generation"] == 4
    finally:
        stuck.kill()
        stuck.join()
    assert run.json("do add-fund --fund A --name A")["generation"] == 6


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make files for another user")
def test_what_root_makes_in_a_library_belongs_to_its_owner(path, tmp_path):
    shutil.rmtree(path / "projections")
    for name in ("seen", "writer.lock", "log.mdb-lock"):
        (path / name).unlink()
    for each in (path, *path.iterdir()):
        os.chown(each, NOBODY, NOBODY)
    run = Terminal(path)
    run("do forget-person --person 90417733")
    run("search neutron")
    run(f"backup {tmp_path}/b.gz")
    assert {each.stat().st_uid for each in path.rglob("*")} == {NOBODY}
    assert (tmp_path / "b.gz").stat().st_uid == 0


def within(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)


@pytest.mark.parametrize(
    "line",
    [
        "verify",
        pytest.param("do forget-person --person 90417733", marks=pytest.mark.slow),
        pytest.param("report budget --issue -o budget.pdf", marks=pytest.mark.slow),
        pytest.param("rebuild --as-of 2024-02-01 --into copy", marks=pytest.mark.slow),
    ],
)
def test_a_small_library_works_in_a_gigabyte_of_address_space(path, tmp_path, line):
    assert finished(path, *line.split(), preexec_fn=within(1000), cwd=tmp_path)[0] == 0


def test_running_out_of_memory_gets_a_message(path, tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(900 << 20)
    status, _, messages = finished(path, "submit", file.name, preexec_fn=within(700))
    assert (status, "not enough memory" in messages) == (3, True)
