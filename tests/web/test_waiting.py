"""The desk when another writer is stuck, and when the clock is wrong."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from stackroom.store import writer_lock
from stackroom.store.log import clock
from stackroom.web import routing, site

FUND = {"fund": "A", "name": "Acoustics"}


def test_a_page_is_served_while_every_writer_waits(library, visitor_of, monkeypatch):
    waiting = threading.Event()
    monkeypatch.setattr(site, "THREADS", 1)
    monkeypatch.setattr(writer_lock, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(writer_lock, "tell", lambda _: waiting.set())
    web = visitor_of(library)
    form = web.get("/do/add-fund").form("/do/add-fund") | FUND
    with ThreadPoolExecutor() as pool:
        with library._workspace.folder.writing():
            sent = pool.submit(web.post, "/do/add-fund", form)
            assert waiting.wait(60)
            assert (web.get("/reports/budget").status, sent.done()) == (200, False)
        assert sent.result().status == 200


def test_a_form_that_has_waited_too_long_is_not_written_later(library, web, monkeypatch):
    monkeypatch.setattr(routing, "WAIT_SECONDS", 0)
    monkeypatch.setattr(writer_lock, "QUIET_SECONDS", 0.01)
    web.get("/")
    with library._workspace.folder.writing():
        page = web.send("/do/add-fund", **FUND)
    assert (page.status, "has been writing" in page.text) == (503, True)
    assert library.outline().latest == 0


def test_a_doubtful_clock_must_be_confirmed(library, web, monkeypatch):
    later = clock.now() + timedelta(days=3650)
    monkeypatch.setattr(clock, "now", lambda: later)
    page = web.send("/do/add-fund", **FUND)
    assert ("Is the date right?" in page.text, library.outline().latest) == (True, 0)
    web.post("/do/add-fund", page.form("/do/add-fund") | {"_clock": "right"})
    assert [row["name"] for row in library.report("budget").rows] == ["Acoustics"]


def test_the_question_about_the_clock_never_repeats_a_secret(library, web, monkeypatch):
    later = clock.now() + timedelta(days=3650)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert "s3cret" not in web.send("/settings/sign-in", secret="s3cret").html
