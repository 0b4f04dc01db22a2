import shutil
import subprocess
import sys

import pytest

from stackroom import Library
from stackroom.services.mail.delivery import deliver, deliver_in_the_background
from stackroom.services.mail.wording import KindSettings, MessageSettings

pytestmark = pytest.mark.usefixtures("overdue")
ADA, BEN = "ada@example.org", "ben@example.org"


def fates(library):
    return [each.fate for each in library.outbox.envelopes(finished=True)]


def ask(library, seen, fate):
    return library.outbox.decide([x.id for x in library.outbox.envelopes()], seen, fate)


def test_each_notice_goes_once_and_leaves_nothing_in_the_history(library, smtp, run):
    generation = library.do("SendNotices").generation
    assert run("send-mail").stdout == "Sent 2 messages.\n"
    library.rebuild()
    assert run("send-mail").stdout == "Sent 0 messages.\n"
    assert (smtp.recipients(), library.outline().latest) == ([ADA, BEN], generation)
    assert smtp.messages[0]["Subject"] == "Overdue notice"
    assert smtp.texts()[0] == (
        "To Ada\n\nOverdue. Please return or renew:\n\n"
        "  Lenses\n  Book 7. Was due 2024-02-01.\n\nExample Library\n"
    )


def test_without_a_mail_server_nothing_is_started(library, run):
    assert "mail is not switched on" in run("send-mail", status=2).stderr
    assert not library.outbox.is_on()


def test_switching_mail_on_sends_nothing_old(library, smtp, time):
    library.do("SendNotices", person="1")
    time.passes(hours=25)
    assert library.send_mail().sent == 0
    library.outbox.switch_off()
    library.do("SendNotices", person="2")
    library.outbox.switch_on()
    assert library.send_mail().sent == 0


def test_a_restored_or_copied_library_sends_only_what_is_new(library, smtp, tmp_path):
    library.do("SendNotices", person="1")
    backup = library.backup(tmp_path / "backups").file
    library.rebuild(into=tmp_path / "copy")
    with Library.restore(backup, tmp_path / "restored") as one, Library(tmp_path / "copy") as other:
        assert other.send_mail().sent == 0
        one.do("SendNotices")
        one.send_mail()
    assert smtp.recipients() == [BEN]


def test_the_letters_of_the_first_release_are_never_mailed(library, smtp, monkeypatch):
    with monkeypatch.context() as first_release:
        first_release.setattr("stackroom.commands.processor.encode_typed", lambda *given: b"")
        library.do("SendNotices", person="1")
    library.do("SendNotices")
    library.send_mail()
    assert smtp.recipients() == [BEN]


def test_correcting_a_notice_that_has_left_does_not_send_it_again(library, smtp):
    generation = library.do("SendNotices", person="1").generation
    library.send_mail()
    assert not library.correct(generation=generation, set={"person": None}, reason="All").refused
    assert (library.send_mail().held, fates(library)) == (1, ["mailed", "held"])
    ask(library, "held", "waiting")
    library.send_mail()
    assert smtp.recipients() == [ADA, BEN]


def test_an_outage_loses_nothing_and_a_refusal_stops_only_its_own_message(library, smtp, run):
    library.do("SendNotices")
    smtp.stop()
    assert "cannot reach the mail server" in run("send-mail", status=1).stderr
    smtp.start()
    smtp.refusals = {ADA: "550 No such user", BEN: "451 Try later"}
    assert run.json("send-mail", status=1).items() >= {"failed": 1, "waiting": 1}.items()
    smtp.refusals = {}
    run("send-mail", status=1)
    library.do("ChangePerson", person="1", email="ada@example.net")
    ask(library, "failed", "waiting")
    run("send-mail")
    assert smtp.recipients() == [BEN, "ada@example.net"]


def test_a_message_in_doubt_is_sent_again_only_when_asked(library, smtp):
    library.do("SendNotices")
    smtp.on_data = lambda message: len(smtp.messages) == 1
    library.send_mail()
    assert library.send_mail().in_doubt == 1
    assert smtp.recipients() == [ADA, BEN]
    assert [ask(library, "in-doubt", "waiting") for _ in range(2)] == [1, 0]
    assert (library.send_mail().remaining, smtp.recipients()) == (0, [ADA, BEN, ADA])


@pytest.mark.slow
def test_a_kill_in_mid_send_leaves_that_message_in_doubt(library, smtp, time):
    library.outbox.switch_on()
    library.do("SendNotices")
    library.outbox.forget_old()  # Queues them, before the real clock would find them old.
    line = [sys.executable, "-m", "stackroom", "-L", library.path, "send-mail"]
    smtp.on_data = lambda message: (sender.kill(), sender.wait())
    sender = subprocess.Popen(line)
    assert (sender.wait(), fates(library)) == (-9, ["in-doubt", "waiting"])
    smtp.on_data = lambda message: False
    assert (library.send_mail().in_doubt, smtp.recipients()) == (1, [ADA, BEN])


def test_the_server_leaves_time_to_undo_and_an_undone_notice_stays(library, smtp, time):
    deliver_in_the_background(library.outbox, bool)
    mistake = library.do("SendNotices", person="1").generation
    library.do("SendNotices", person="2")
    deliver_in_the_background(library.outbox, bool)
    undoing = library.undo(generation=mistake, reason="Too soon").generation
    time.passes(minutes=2)
    deliver_in_the_background(library.outbox, bool)
    assert (smtp.recipients(), fates(library)) == ([BEN], ["undone", "mailed"])
    library.undo(generation=undoing, reason="It was right")
    assert library.send_mail().sent == 1


@pytest.mark.parametrize("end", ["return", "undo", "forget"])
def test_a_notice_that_no_longer_applies_is_not_sent(library, smtp, end):
    library.outbox.switch_on()
    library.do("SendNotices")
    library.outbox.forget_old()
    if end == "undo":
        charge = library.audit(type="ChargeBook", book="7").rows[0]["position"]
        library.undo(position=charge, with_dependents=True, reason="Wrong card")
    else:
        library.do("DischargeBook", accession="7")
    if end == "forget":
        library.do("ForgetPerson", person="1")
    assert (library.send_mail().remaining, smtp.recipients()) == (0, [BEN])


def test_nothing_that_is_stored_says_who_was_written_to(library, smtp):
    smtp.refusals = {ADA: "550 Ada has left"}
    library.do("SendNotices")
    library.send_mail()
    stored = b"".join(library.outbox.notebook.read("").values())
    assert b"code 550" in stored
    assert not [word for word in (b"Ada", b"example.org", b"Lenses") if word in stored]
    assert [each.part for each in library.outbox.envelopes(finished=True)] == [0, 1]


def test_a_kind_can_be_reworded_held_or_switched_off(library, smtp):
    def choose(**given):
        library.outbox.settings.write(MessageSettings(kinds={"notice": KindSettings(**given)}))

    choose(mode="off")
    library.do("SendNotices", person="1")
    library.send_mail()
    choose(mode="hold", subject="Rappel $library", body="Bonjour $name\n$details")
    library.do("SendNotices", person="2")
    assert (library.send_mail().held, smtp.messages) == (1, [])
    ask(library, "held", "waiting")
    library.send_mail()
    assert (fates(library), smtp.texts()[0][:12]) == (["not-mailed", "mailed"], "Bonjour Ben\n")
    assert smtp.messages[0]["Subject"] == "Rappel Example Library"


def test_suppliers_get_orders_and_claims_but_no_order_twice(library, clerk, smtp):
    clerk.enters("""
        AddSupplier supplier=V name=Vendor kind=vendor email=sales@example.org
        AddSupplier supplier=W name=Paper kind=vendor
        AddFund fund=A name=Art
        AllocateFund fund=A amount=100
        PlaceOrder title=Prisms vendor=V fund=A price=40
        PlaceOrder title=Mistake vendor=V fund=A price=1
        PlaceOrder title=Ropes vendor=W fund=A price=5
        AddJournal journal=J title=Arcs frequency=monthly vendor=V
        SetPattern journal=J volume=5 number=1 first_date=2024-01-01 per_volume=12
    """)
    library.report("purchase-orders", issue=True)
    library.do("CancelOrder", order="2")
    library.do("ClaimOrder", order="1")
    library.do("SendReminders")
    library.report("purchase-orders", issue=True, orders=["1"])
    run = library.send_mail()
    assert (run.sent, run.to_print, run.held) == (3, 1, 1)
    order, claim, reminder = smtp.texts()
    assert "Order 1 of 2024-01-01\nPrisms\n1 copy at USD 40.00" in order and "Mistake" not in order
    assert "Order 1 of 2024-01-01, claim 1\nPrisms" in claim
    assert "Arcs\n  - v.5 no.1" in reminder


def test_an_alert_goes_once_for_an_issue_to_those_who_still_want_it(library, clerk, smtp):
    clerk.enters("""
        AddJournal journal=J title=Arcs frequency=monthly copies=2
        JoinAlert person=1 journal=J
        JoinAlert person=2 journal=J
        JoinAlert person=2 bulletin=yes
        ReceiveIssue journal=J volume=5 number=1/2 copy=1
        ReceiveIssue journal=J volume=5 number=1/2 copy=2
        ReceiveIssue journal=J volume=5 number=9
        UndoCheckIn journal=J volume=5 number=9
        LeaveAlert person=2 journal=J
    """)
    library.report("accessions-bulletin", issue=True, as_of="2024-01-31")
    library.send_mail()
    assert [(x["To"].addresses[0].addr_spec, x["Subject"]) for x in smtp.messages] == [
        (ADA, "Arcs, v.5 no.1/2"),
        (BEN, "New books, 1 January 2024 to 31 January 2024"),
    ]
    assert "1. Knots" in smtp.texts()[1]


@pytest.mark.lmdb
def test_positions_that_were_lost_with_the_end_of_the_log_can_be_used_again(
    library, smtp, tmp_path, time
):
    shutil.copy(library.path / "log.mdb", tmp_path)
    library.do("SendNotices", person="1")
    library.send_mail()
    library.close()
    shutil.copy(tmp_path / "log.mdb", library.path)
    time.passes(hours=1)
    with Library(library.path) as reopened:
        reopened.rebuild()
        reopened.do("SendNotices", person="2")
        reopened.send_mail()
    assert smtp.recipients() == [ADA, BEN]


@pytest.mark.slow
def test_branches_share_one_outbox(library, smtp, database, tmp_path):
    library.do("SendNotices", person="1")
    backup = library.backup(tmp_path / "backups").file
    with Library.restore(backup, tmp_path / "main", log=database) as main:
        main.outbox.switch_on()
        main.do("SendNotices")
        with Library.create(tmp_path / "branch", log=database) as branch:
            assert fates(branch) == ["waiting"]
            meanwhile = []
            smtp.on_data = lambda _: meanwhile.append(
                (deliver(main.outbox, wait=False).sent, fates(main))
            )
            assert [each.send_mail().sent for each in (branch, main)] == [1, 0]
    assert (smtp.recipients(), meanwhile) == ([BEN], [(0, ["sending"])])
