import io
import time

import pytest
from mail_server import Relay, certified
from pypdf import PdfReader

from stackroom.services.jobs.tasks import JobSettings
from stackroom.services.settings import Settings

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def overdue(clerk):
    clerk.enters("""
        ChangeLibrary email=desk@example.org
        AddPerson person=1 name='<b>Ada</b>' email=ada@example.org
        AddPerson person=2 name=Ben
        AddBook accession=7 title=Lenses
        AddBook accession=8 title=Knots
        ChargeBook accession=7 person=1 due=2024-02-01
        ChargeBook accession=8 person=2 due=2024-02-01
    """)


def press(web, page, action, **holding):
    return web.post(action, page.form(action, **holding))


def test_with_mail_off_the_page_says_that_the_notices_must_be_printed(web):
    page = press(web, web.get("/"), "/do/send-notices")
    assert "Recorded 2 notices" in page.text and "Sent notices" not in page.text
    assert "Nothing was mailed, because mail is not switched on" in page.text
    assert "Recorded notices to 2 people" in web.get("/history").text


def test_an_uploaded_batch_says_that_its_notices_were_not_mailed(web):
    trial = web.send("/batches", files={"file": ("day.jsonl", b'{"type": "SendNotices"}')})
    confirm = next(to for _, to, fields in trial.forms if "ticket" in fields)
    assert "recorded 2 letters. Nothing was mailed" in press(web, trial, confirm).text


def test_mail_is_set_up_tested_and_used_from_the_pages_alone(web):
    with Relay(secret="sesame") as relay:
        server = {"host": "127.0.0.1", "port": relay.port, "encryption": "none", "user": "desk"}
        saved = web.send("/settings/mail", **server, password="sesame", on="yes")
        assert "One is saved" in saved.text and "sesame" not in saved.html
        assert "took a message" in press(web, saved, "/settings/mail/test").text
        recorded = press(web, web.get("/"), "/do/send-notices")
        assert "To print: 1. Waiting: 1." in recorded.text and "<b>Ada" not in recorded.html
        preview = web.get(next(x for x in recorded.links if x.endswith("-0")))
        assert "Book 7. Was due 2024-02-01." in preview.text
        relay.stop()
        press(web, recorded, "/outbox/send")
        assert "Mail is not going Cannot reach" in web.get("/").text
        relay.start()
        assert "Mailed: 1." in press(web, web.get("/outbox"), "/outbox/send").text
        assert relay.recipients() == ["desk@example.org", "ada@example.org"]
    assert "To print: 1. Mailed: 1." in web.get("/reports/notices?sent=yes").text
    outbox = web.get("/outbox")
    pdf = web.client.get(next(x for x in outbox.links if "/print" in x)).content
    text = PdfReader(io.BytesIO(pdf)).pages[0].extract_text()
    assert "Knots" in text and "Lenses" not in text
    assert "Nothing is waiting" in press(web, outbox, "/outbox/decide", fate="dealt-with").text
    assert "Type the password" in web.send("/settings/mail", host="localhost").text


@pytest.mark.parametrize(
    ("path", "typed", "refusal"),
    [
        ("mail", {"host": "smtp://127.0.0.1:25"}, "bare name"),
        ("mail", {"host": "127.0.0.1", "certificate": "é"}, "whole certificate"),
        ("mail", {"host": "127.0.0.1", "port": "99999"}, "The port is a number"),
        ("messages", {"text": "Dear $nmae $details"}, "The text has $nmae"),
        ("messages", {"text": "Dear {name} $details"}, "has {name}; write it as $name"),
        ("messages", {"subject": "From [Library]"}, "write it as $library"),
        ("messages", {"text": "Dear $name"}, "needs $details"),
        ("jobs", {"on": "notices"}, "needs mail"),
        ("jobs", {"on": "backup", "backup_folder": "backups"}, "whole path"),
        ("jobs", {"due_within": "soon"}, "whole number"),
    ],
)
def test_a_mistyped_setting_is_refused_and_not_saved(web, library, path, typed, refusal):
    page = web.send(f"/settings/{path}", **typed)
    assert (page.status, refusal in page.text) == (422, True)
    assert Settings(library.path).sections() == {}


def test_a_private_key_pasted_with_a_certificate_is_not_kept_or_shown(web, library, tmp_path):
    _, certificate = certified(tmp_path)
    both = (tmp_path / "mail.pem").read_text()
    for host in ("smtp://mistyped", "127.0.0.1"):
        page = web.send("/settings/mail", host=host, certificate=both)
        assert "BEGIN CERTIFICATE-" in page.html and "PRIVATE KEY" not in page.html
    assert Settings(library.path).sections()["mail"]["certificate"] == certificate.strip()


def test_jobs_that_fail_for_one_cause_share_one_warning(web, library):
    Settings(library.path).write(JobSettings(on=("notices", "order-claims", "statement")))
    library.jobs.run_due()
    assert "3 daily jobs These have not succeeded. Mail is switched off." in web.get("/").text


def test_wording_is_previewed_before_it_is_saved(web):
    typed = {"text": "Cher ${name} $details", "heading-1": "En retard:"}
    preview = web.send("/settings/messages", **typed, preview="yes")
    assert "Cher Example, Ada En retard: Sample Optics" in preview.text
    assert "Cher" not in web.get("/settings/messages").text
    assert "Cher Example" in press(web, preview, "/settings/messages").text


def test_today_shows_a_jobs_last_success_and_its_failure(web, library, tmp_path):
    web.send("/settings/jobs", on=["backup", "holds"], backup_folder=str(tmp_path / "disk"))
    (tmp_path / "disk").rmdir()
    library.jobs.run_due()
    today = web.get("/").text
    assert "not collected Last succeeded" in today
    assert "Back up This daily job has not succeeded. The folder" in today


def test_only_an_admin_sets_mail_up_and_only_staff_send_it(staff, visitor_of, library):
    for role, statuses in (("read-only", [200, 403, 403]), ("staff", [200, 403, 303])):
        web = visitor_of(library)
        token = web.sign_in(role).form("/sign-out")
        sent = web.post("/outbox/send", token, follow_redirects=False)
        assert [x.status for x in (web.get("/outbox"), web.get("/settings/mail"), sent)] == statuses


@pytest.mark.slow
def test_the_real_server_runs_its_jobs_without_being_asked(library, serving, smtp):
    Settings(library.path).write(JobSettings(on=("statement",), witness="auditor@example.org"))
    with serving(library):
        for _ in range(600):
            if library.jobs.last_success("statement"):
                break
            time.sleep(0.1)
    assert smtp.recipients() == ["auditor@example.org"]
