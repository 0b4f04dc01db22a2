import io
import random
import subprocess
import sys
import zipfile
from collections import Counter
from datetime import date, timedelta

import pytest

from stackroom import Library
from stackroom.services.accounts import Accounts
from stackroom.services.jobs.tasks import JOBS, JobSettings
from stackroom.services.mail.account import PASSWORD, MailSettings
from stackroom.services.mail.delivery import deliver_in_the_background
from stackroom.services.mail.wording import KindSettings, MessageSettings
from stackroom.services.settings import Settings
from stackroom.services.settings_backup import restore_settings

pytestmark = pytest.mark.usefixtures("overdue")


def switch_on(library, *names, **more):
    Settings(library.path).write(JobSettings(on=names, **more))


def warnings(library):
    return {each.job.name: each.warning for each in library.jobs.statuses() if each.warning}


def test_a_job_runs_once_a_day_catches_up_and_makes_no_empty_entry(library, smtp, time):
    assert library.jobs.run_due() == []
    switch_on(library, "notices", "holds", "order-claims", "journal-claims")
    before = library.outline().latest
    assert [len(library.jobs.run_due()) for _ in range(2)] == [4, 0]
    time.passes(hours=20)
    assert (library.jobs.run_due(), warnings(library)) == ([], {})
    time.passes(days=3)
    assert "hour was missed" in warnings(library)["notices"]
    with library.outbox.notebook.lock("jobs"):
        assert library.jobs.run_due() == []
    assert (len(library.jobs.run_due()), warnings(library)) == (4, {})
    assert (library.outline().latest, library.send_mail().sent) == (before + 1, 2)


def test_old_loans_are_unlinked_once_a_month_and_the_outbox_forgets_them_too(
    library, clerk, smtp, time
):
    switch_on(library, "unlink")
    library.jobs.run_due()
    assert "no retention is set" in warnings(library)["unlink"]
    library.do("SetRetention", days=1)
    time.passes(hours=2)
    library.jobs.run_due()
    assert "unlink" not in warnings(library)
    assert library.audit(type="UnlinkOldLoans").rows == []  # The period may have been mistyped.
    notices = library.do("SendNotices").generation
    library.send_mail()
    library.do("DischargeBook", accession="7")
    for days in (1, 1, 1, 30):
        time.passes(days=days)
        library.jobs.run_due()
    assert len(library.audit(type="UnlinkOldLoans").rows) == 1
    outbox = library.outbox
    assert outbox.addressees(outbox.envelopes(finished=True))[0] is None
    assert all(outbox.addressees(outbox.of_generation(notices)))


def test_no_unlinking_is_entered_while_the_only_old_loans_are_still_out(library, time):
    library.do("SetRetention", days=1)
    switch_on(library, "unlink")
    before = library.outline().latest
    for days in (1, 40, 40):
        time.passes(days=days)
        assert (library.jobs.run_due(), warnings(library)) == (["unlink"], {})
    assert library.outline().latest == before


def test_no_notice_is_recorded_while_mail_is_off(library):
    switch_on(library, "notices")
    library.jobs.run_due()
    assert warnings(library) == {"notices": "mail is switched off"}
    assert library.audit(type="SendNotices").rows == []


@pytest.mark.parametrize(
    ("job", "kind"),
    [("notices", "notice"), ("journal-claims", "journal-claim"), ("order-claims", "order-claim")],
)
def test_a_job_records_no_letter_of_a_kind_that_is_not_mailed(library, smtp, job, kind):
    Settings(library.path).write(MessageSettings(kinds={kind: KindSettings(mode="off")}))
    switch_on(library, job)
    before = library.outline().latest
    library.jobs.run_due()
    assert "Not mailed" in warnings(library)[job] and library.outline().latest == before


def test_after_a_restore_the_first_notices_of_the_job_wait_for_approval(library, smtp, tmp_path):
    with Library.restore(library.backup(tmp_path / "b").file, tmp_path / "restored") as restored:
        switch_on(restored, "notices")
        restored.jobs.run_due()
        assert (restored.send_mail().held, smtp.messages) == (2, [])


def test_a_backup_is_retried_and_holds_no_secret(library, tmp_path, time):
    folder, settings = tmp_path / "disk", Settings(library.path)
    settings.write(MailSettings(on=True, host="127.0.0.1"))
    settings.set_secret(PASSWORD, "sesame")
    Accounts(library.path).add("ada", "admin", "correct horse")
    switch_on(library, "backup", backup_folder=str(folder), with_settings=True)
    library.jobs.run_due()
    assert "is its disk connected" in warnings(library)["backup"]
    folder.mkdir()
    time.passes(hours=1)
    library.jobs.run_due()
    assert (warnings(library), library.jobs.last_success("backup")) == ({}, time.now)
    backup, saved = sorted(folder.iterdir())
    assert b"sesame" not in saved.read_bytes() and not (library.path / "backup-trial").exists()
    with Library.restore(backup, tmp_path / "new") as new:
        assert [restore_settings(new.path, saved.read_bytes()) for _ in range(2)] == [1, 0]
    assert Accounts(new.path).with_password("ada", "correct horse")
    assert Settings(new.path).read(MailSettings) == MailSettings(on=False, host="127.0.0.1")


def test_the_statement_that_is_mailed_verifies_and_is_not_repeated_in_doubt(
    library, smtp, tmp_path, time
):
    switch_on(library, "statement", witness="auditor@example.org")
    smtp.on_data = lambda message: True
    library.jobs.run_due()
    time.passes(hours=2)
    assert library.jobs.run_due() == []
    (attachment,) = smtp.messages[0].iter_attachments()
    zipfile.ZipFile(io.BytesIO(attachment.get_content())).extractall(tmp_path)
    check = library.verify(against=tmp_path / "2024-03-01.statement")
    assert (check.ok, len(check.agreed), smtp.recipients()) == (True, 1, ["auditor@example.org"])


# Runs `send-mail` on the test's clock.
SENDER = """
import sys, datetime, stackroom, stackroom.store.log.clock as clock
clock.now = lambda: datetime.datetime.fromisoformat(sys.argv[2])
stackroom.Library(sys.argv[1]).send_mail()
"""


@pytest.mark.slow
def test_a_month_of_daily_jobs_delivers_each_message_exactly_once(
    library, clerk, smtp, time, tmp_path
):
    """Reader N's book is due on day N + 4 of March. Nobody returns one."""
    readers, dice = range(10, 22), random.Random(23)
    for n in readers:
        clerk.enters(f"""
            AddPerson person={n} name=R{n} email=r{n}@example.org
            AddBook accession={n} title=T{n}
            ChargeBook accession={n} person={n} due=2024-03-{n + 4}
        """)
    clerk.enters("""
        AddSupplier supplier=V name=Vendor kind=vendor email=sales@example.org
        AddFund fund=A name=Art
        AllocateFund fund=A amount=100
        SetOrderPolicy claim_days=70
        PlaceOrder title=Prisms vendor=V fund=A price=40
        AddJournal journal=J title=Arcs frequency=weekly
        AddJournal journal=K title=Sparks frequency=annual vendor=V grace_days=60
        SetPattern journal=K volume=1 number=1 first_date=2024-01-01 per_volume=1
        SetRetention days=10
        JoinAlert person=1 journal=J
        JoinAlert person=2 bulletin=yes
        2024-02-10 AddBook accession=9 title=Waves
    """)
    (folder := tmp_path / "disk").mkdir()
    names = [job.name for job in JOBS]
    options = {"due_within": 5, "backup_folder": str(folder), "backups_kept": 3}
    switch_on(library, *names, **options, witness="auditor@example.org")
    stopped, outages, kills, drops = {12, 13, 22}, {9, 10, 17}, {15, 19}, {21}

    def kill_a_sender():
        line = [sys.executable, "-c", SENDER, library.path, time.now.isoformat()]
        smtp.on_data = lambda message: (sender.kill(), sender.wait())
        sender = subprocess.Popen(line)
        assert sender.wait() == -9

    with Library(library.path) as second:
        for day in range(1, 32):
            if day % 7 == 1:
                library.outbox.switch_on()
                library.do("ReceiveIssue", journal="J", volume="1", number=str(day // 7 + 1))
            for turn in range(0 if day in stopped else 3):
                if turn == 0 and day in outages:
                    smtp.stop()
                busy = dice.sample(readers, 4) if day < 29 and day not in kills | drops else ()
                smtp.refusals = {f"r{n}@example.org": "451 Try later" for n in busy}
                smtp.refusals["r10@example.org"] = "550 No such user"
                for server in dice.sample([library, second], 2):
                    server.jobs.run_due()
                time.passes(minutes=5)
                if turn == 0 and day in kills:
                    kill_a_sender()
                smtp.on_data = lambda message, drop=(turn == 0 and day in drops): drop
                for server in (library, second):
                    deliver_in_the_background(server.outbox, bool)
                smtp.on_data = lambda message: False
                if turn == 2 and day in outages:
                    smtp.start()
                time.passes(hours=1)
            if day == 20:
                library.rebuild()
            time.now = time.now.replace(hour=9, minute=0) + timedelta(day < 31)

    def to(name, *subjects):
        return [(f"{name}@example.org", subject) for subject in subjects]

    statement_days = sorted(set(range(1, 32)) - stopped - outages)
    expected = [
        *to("ada", "Overdue notice", *(f"Arcs, v.1 no.{n}" for n in range(1, 6))),
        *to("ben", "Overdue notice", "New books, 1 February 2024 to 29 February 2024"),
        *(each for n in readers[1:] for each in to(f"r{n}", "Due soon", "Overdue notice")),
        *to("sales", "Claim for order 1", "Issues not received (our ref. R1)"),
        *to(
            "auditor",
            *(f"Signed statement of Example Library, {date(2024, 3, x)}" for x in statement_days),
        ),
    ]
    subjects = (message["Subject"] for message in smtp.messages)
    assert Counter(zip(smtp.recipients(), subjects, strict=True)) == Counter(expected)
    left = Counter(each.fate for each in library.outbox.envelopes())
    assert left == {"failed": 2, "in-doubt": len(kills | drops)}
    assert (warnings(library), len(list(folder.iterdir()))) == ({}, 3)
