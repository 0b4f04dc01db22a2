"""Setting a retention in the browser, and the pages of days whose loans have been unlinked."""

import re

from retention.desk_year import RETAIN, UNLINK, work

from stackroom.services.jobs.tasks import JobSettings
from stackroom.services.settings import Settings

PAST = """/ /return /renew /lend?person=ada /show/book?id=1 /show/person?id=bo /history
/reports/loans /reports/holds /reports/notices /reports/fines /reports/fines-due /reports/cash"""


def test_a_retention_is_set_changed_and_switched_off(clerk, web):
    assert "for good" in web.get("/settings").text
    assert "whole number" in web.send("/settings/privacy", days="9o").text
    assert "Unlink old loans now" in web.send("/settings/privacy", days="90", year_begins="7").text
    assert "shorter than the 90 days" in web.send("/settings/privacy", days="0").text
    assert clerk.reads("retention", "days year_begins") == [(0, 7)]
    web.send("/settings/privacy", days="")
    assert clerk.reads("retention", "days") == [None]


def test_unlinking_asks_first(library, clerk, web):
    work(library)
    asked = web.send("/do/unlink-old-loans")
    assert clerk.reads("loans", "person", as_of="2024-01-15") == ["ada"]
    web.post("/do/unlink-old-loans", asked.form("/do/unlink-old-loans") | {"_confirmed": "yes"})
    assert clerk.reads("loans", "person", as_of="2024-01-15") == [None]


def test_pages_of_a_past_day_open_and_name_no_reader_of_a_book(library, clerk, web):
    work(library, retained=False)
    clerk.enters(UNLINK)
    for path in PAST.split():
        page = web.get(f"{path}{'&' if '?' in path else '?'}as_of=2024-01-28")
        assert page.status == 200, path
        assert "Reader-" not in page.text or not path.startswith("/reports"), path
    assert "Reader-" not in web.get("/show/book?id=2").text
    on_loan = web.get("/show/book?id=3&as_of=2024-02-14")
    assert (on_loan.status, "Reader-" in on_loan.text) == (200, False)


def test_the_daily_job_is_switched_on_and_off_with_the_retention(library, web):
    settings = Settings(library.path)
    settings.write(JobSettings(on=("verify",), hour=9))
    assert "does it for you" in web.send("/settings/privacy", days="90").text
    assert settings.read(JobSettings) == JobSettings(on=("verify", "unlink"), hour=9)
    web.send("/settings/privacy", days="")
    assert settings.read(JobSettings) == JobSettings(on=("verify",), hour=9)


def test_an_unlinked_entry_has_no_undo_or_correct_button(library, clerk, web):
    clerk.enters("AddBook accession=1 title=Knots\nAddPerson person=ada name=Ada")
    clerk.enters("ChargeBook accession=1 person=ada")
    clerk.enters(f"DischargeBook accession=1\n{RETAIN}")
    added, charged = (library.audit(type=x).rows[0]["position"] for x in ("AddBook", "ChargeBook"))

    def offered(path):
        found = (re.match(r"/(?:undo/entry|correct)/(\d+)", x) for x in web.get(path).links)
        return {int(each[1]) for each in found if each}

    pages = ("/audit", "/history", "/show/book?id=1")
    assert all(charged in offered(page) for page in pages)
    clerk.enters(UNLINK)
    assert not any(charged in offered(page) for page in pages)
    assert added in offered("/audit")
