"""The server is stopped as if it had crashed, at each moment of a batch that matters."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from history.rig import hashes
from support import Terminal, commands

from stackroom import LibraryError
from stackroom.store.postgres import connections, recorder

BATCH = "AddPerson person=3 name=Newcomer\nAllocateFund fund=PHYS amount=45"

# Holds a commit up before it is made.
SLOW_COMMIT = """
    CREATE FUNCTION nap() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN
        PERFORM pg_sleep(60) WHERE current_setting(''cluster_name'') = ''drowsy''; RETURN NULL;
    END';
    CREATE CONSTRAINT TRIGGER nap AFTER INSERT ON stackroom.keys INITIALLY DEFERRED
    FOR EACH ROW EXECUTE FUNCTION nap()
"""
# A setting that holds a commit up, before it is made or after, and what it then waits for.
STALLS = {
    "before": ("cluster_name=drowsy", "PgSleep"),
    "after": ("synchronous_standby_names=absent", "SyncRep"),
}


def submit(clerk):
    return clerk.library.submit(commands(BATCH), date="2024-04-01")


@pytest.fixture
def crash(server, database, main):
    """Submit the batch, stop the server once that is waiting for something, and give its future."""

    def when_waiting_for(event):
        future, deadline = pool.submit(submit, main), time.monotonic() + 60
        with psycopg.connect(database, autocommit=True) as watcher:
            waiting = "SELECT FROM pg_stat_activity WHERE wait_event = %s"
            while not watcher.execute(waiting, [event]).rowcount:
                assert time.monotonic() < deadline and not future.done()
                time.sleep(0.01)
        server.stop()
        return future

    with ThreadPoolExecutor() as pool:
        yield when_waiting_for
        server.stop()
    server.start()


def stalled(server, admin, moment):
    admin.execute(SLOW_COMMIT)
    setting, event = STALLS[moment]
    server.stop()
    server.start(setting)
    return event


def assert_entered_once(*clerks):
    for clerk in clerks:
        assert clerk.reads("budget", "allocated") == ["1300.00"]
        assert clerk.reads("people", "name").count("Newcomer") == 1
        assert len(hashes(clerk.library)) == 6
        assert clerk.library.verify().ok


def test_a_batch_cut_off_before_its_commit_is_said_not_to_be_written(
    main, branch, server, admin, crash
):
    admin.execute("BEGIN; LOCK stackroom.keys IN SHARE MODE")  # Its events go in, but not its keys.
    with pytest.raises(LibraryError, match=r"lost the connection .* Nothing was written"):
        crash("relation").result()
    admin.close()
    assert "cannot connect to" in Terminal(branch.library.path)("report loans", status=3).stderr
    server.start()
    assert submit(main).generation == 5
    assert_entered_once(main, branch)


@pytest.mark.slow
@pytest.mark.parametrize("moment", STALLS)
def test_an_unanswered_commit_is_said_to_be_in_doubt_and_can_be_submitted_again(
    main, branch, server, admin, crash, moment, monkeypatch
):
    monkeypatch.setattr(recorder, "ASKING_SECONDS", 0.3)
    with pytest.raises(LibraryError, match="may or may not have been written") as caught:
        crash(stalled(server, admin, moment)).result()
    assert "Nothing was written" not in str(caught.value)
    server.start()
    assert submit(main).duplicate_of == (5 if moment == "after" else None)
    assert_entered_once(main, branch)


@pytest.mark.slow
@pytest.mark.parametrize("moment", STALLS)
def test_an_unanswered_commit_is_settled_if_the_server_soon_returns(
    main, branch, server, admin, crash, moment, monkeypatch
):
    monkeypatch.setattr(recorder, "ASKING_SECONDS", 60)
    future = crash(stalled(server, admin, moment))
    server.start()
    assert (future.result().generation, future.result().duplicate_of) == (5, None)
    assert_entered_once(main, branch)


def test_an_open_library_does_not_notice_a_connection_dropped_while_idle(main, admin):
    dropped = admin.execute(
        "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity"
        " WHERE application_name = 'stackroom' AND datname = current_database()"
    )
    assert dropped.fetchall() == [(True,)]
    assert submit(main).generation == 5


def test_a_server_that_has_hung_is_given_up_on(main, admin, monkeypatch, caplog):
    monkeypatch.setattr(connections, "QUIET_SECONDS", 0.1)
    monkeypatch.setattr(connections, "SILENCE_SECONDS", 0.5)
    ((backend,),) = admin.execute(
        "SELECT pid FROM pg_stat_activity"
        " WHERE application_name = 'stackroom' AND datname = current_database()"
    )
    os.kill(backend, signal.SIGSTOP)
    try:
        with pytest.raises(LibraryError, match="the server has not answered"):
            main.library.report("loans")
    finally:
        os.kill(backend, signal.SIGCONT)
    assert "Waiting for the database server" in caplog.text
    monkeypatch.undo()
    assert submit(main).generation == 5


def test_a_branch_notices_a_server_that_was_put_back_and_has_grown_again(main, branch, admin):
    ((end,),) = admin.execute("SELECT max(originator_version) FROM stackroom.events")
    branch.reads("loans", "accession")
    main.enters("AddBook accession=20 title=Lost")
    admin.execute("DELETE FROM stackroom.events WHERE originator_version > %s", [end])
    branch.enters("AddBook accession=20 title=Other")
    assert "has been replaced" in Terminal(main.library.path)("report loans", status=3).stderr
