import email
import email.policy
import io

import pytest
from pypdf import PdfReader

FIRST = "journal=J volume=5 number=1"


def due(clerk, day):
    """Of the first issue alone."""
    rows = clerk.reads("reminders", "volume number reminder to due", as_of=day)
    return [row[2:] for row in rows if row[:2] == ("5", "1")]


def letters(clerk, **options):
    return clerk.reads("reminder-letters", "to text", **options)


def test_three_reminders_go_a_calendar_month_apart_and_there_is_no_fourth(serials):
    assert due(serials, "2024-01-25") == []
    assert due(serials, "2024-01-26") == [(1, "V", "2024-01-26")]
    serials.enters("2024-01-31 SendReminders")
    assert due(serials, "2024-02-28") == []
    assert due(serials, "2024-02-29") == [(2, "P", "2024-02-29")]
    serials.enters("2024-03-03 SendReminders")
    assert due(serials, "2024-04-03") == [(3, "P", "2024-04-03")]
    serials.enters("2024-04-03 SendReminders")
    assert due(serials, "2025-01-01") == []


@pytest.mark.parametrize(("lacking", "to"), [("vendor", "P"), ("publisher", "V")])
def test_with_one_supplier_all_reminders_go_to_it(serials, lacking, to):
    serials.enters(f"ChangeJournal journal=J {lacking}=\n2024-02-01 SendReminders")
    assert [due(serials, day)[0][1] for day in ("2024-01-31", "2024-03-01")] == [to, to]


def test_the_waits_come_from_delivery_and_frequency_and_can_be_changed(serials):
    serials.enters("""
        ChangeJournal journal=J grace_days= delivery=air-mail
        2024-03-01 SetTransitDays delivery=air-mail days=0
        2024-03-02 SetGraceDays frequency=monthly days=1
    """)
    days = [due(serials, day)[0][2] for day in ("2024-02-29", "2024-03-01", "2024-03-02")]
    assert days == ["2024-02-20", "2024-02-06", "2024-01-17"]


def test_a_promise_holds_the_next_reminder_until_the_day_after(serials):
    serials.enters(f"""
        2024-01-26 SendReminders
        2024-02-01 RecordReminderResponse {FIRST} response=will-supply promised=2024-03-10
    """)
    assert due(serials, "2024-03-10") == []
    assert due(serials, "2024-03-11") == [(2, "P", "2024-03-11")]


@pytest.mark.parametrize("answer", ["unavailable", "out-of-print", "never-published"])
def test_a_final_answer_ends_the_reminders(serials, answer):
    serials.enters(f"2024-02-01 RecordReminderResponse {FIRST} response={answer}")
    assert due(serials, "2024-06-01") == []
    assert serials.reads("issues", "status", as_of="2024-02-01") == ["unavailable"]


def test_an_answer_about_an_unknown_issue_is_refused(serials):
    answer = "RecordReminderResponse journal=J volume=4 number=1 response=will-supply"
    assert serials.is_refused(answer).code == "unknown-record"


def test_an_issue_can_be_held_back_for_a_time_or_until_released(serials):
    serials.enters(f"""
        2024-01-20 HoldReminder {FIRST} until=2024-02-10
        2024-02-12 HoldReminder {FIRST}
        2024-06-01 ReleaseReminder {FIRST}
    """)
    days = ("2024-02-10", "2024-02-11", "2024-05-31", "2024-06-01")
    assert [len(due(serials, day)) for day in days] == [0, 1, 0, 1]


def test_a_redirection_applies_to_the_next_reminder_only(serials):
    serials.enters(f"""
        AddSupplier supplier=A name=Agent kind=vendor
        2024-01-20 RedirectReminder {FIRST} to=A
        2024-01-27 SendReminders
    """)
    assert [due(serials, day)[0][1] for day in ("2024-01-26", "2024-02-27")] == ["A", "P"]


def test_a_late_sending_is_decided_as_of_its_date_and_repeats_no_reminder(serials):
    serials.enters("""
        2024-02-05 ReceiveIssue journal=J volume=5 number=1
        2024-02-01 SendReminders
        2024-03-10 SendReminders
    """)
    outcome = serials.enters("2024-03-05 SendReminders")
    assert "overtaken" in outcome.warnings[0].message
    assert serials.reads("reminder-file", "number history", settled=True) == [
        ("1", ["2024-02-01 reminder 1 to V in letter 1"]),
        ("2", ["2024-03-10 reminder 1 to V in letter 2"]),
    ]


def test_an_old_issue_returns_to_the_queue_when_its_check_in_is_undone(serials):
    months = [(year, month) for year in (2024, 2025) for month in range(1, 13)]
    serials.enters("\n".join(f"{y}-{m:02}-16 ReceiveIssue journal=J" for y, m in months))
    serials.enters("2025-06-01 UndoCheckIn journal=J volume=5 number=3")
    assert serials.reads("reminders", "number", as_of="2025-05-31") == []
    assert serials.reads("reminders", "volume number", as_of="2025-12-31") == [("5", "3")]


def test_each_addressee_gets_one_letter_that_quotes_number_payment_and_earlier_reminders(serials):
    serials.enters("""
        ChangeSupplier supplier=P subscription_numbers='S-1;S-2:air-mail'
        ChangeJournal journal=J delivery=air-mail transit_days=0
        AddJournal journal=K title=Arcs frequency=monthly publisher=P grace_days=0
        SetPattern journal=K first_date=2024-02-01 volume=1 number=1 per_volume=12
        AddJournalPayment journal=J amount=120 mode=cheque number=44 year=2024 despatched=2024-01-02
        AddJournalPayment journal=J amount=99 number=12 year=2023
        2024-01-26 SendReminders
    """)
    (vendor, to_vendor), (publisher, to_publisher) = letters(serials, as_of="2024-02-26")
    assert (vendor, publisher) == ("V", "P")
    assert "- v.5 no.2 (2024-02-15). First reminder." in to_vendor
    assert to_publisher.split("\n\n")[2:4] == [
        "Plasma Letters\n"
        "  Subscription no. S-2\n"
        "  Ordered through Harbour Subscriptions\n"
        "  Paid: USD 120.00, cheque no. 44 of 2024-01-01, sent 2024-01-02\n"
        "  - v.5 no.1 (2024-01-15). Second reminder. "
        "We wrote to Harbour Subscriptions on 2024-01-26.",
        "Arcs\n  Subscription no. S-1\n  - v.1 no.1 (2024-02-01). First reminder.",
    ]


def test_a_letter_reprints_as_previewed_whatever_is_entered_afterwards(serials, run):
    preview = letters(serials, as_of="2024-02-01")
    serials.enters("2024-02-01 SendReminders")
    printed = run("report reminder-letters --sent 2024-02-01").stdout
    serials.enters("""
        2024-01-20 ReceiveIssue journal=J
        2024-01-20 ChangeSupplier supplier=V name=Other address=Elsewhere
        2024-01-20 SetReminderWording body='Send $issues'
        2024-01-20 RetitleJournal journal=J title=Changed
    """)
    assert letters(serials, letter=1) == preview
    assert run("report reminder-letters --letter 1").stdout == printed


def test_a_letter_reprints_under_the_letterhead_that_it_was_sent_with(serials, run):
    serials.enters("""
        ChangeLibrary name=Annexe address='1 Old Road' email=old@example.org
        2024-02-01 SendReminders
        2024-01-20 ChangeLibrary name=Main address='2 New Road' email=new@example.org
    """)
    printed = run("report reminder-letters --letter 1").stdout
    assert printed.split("\n")[:3] == ["Annexe", "1 Old Road", "old@example.org"]
    mail = run("report reminder-letters --letter 1 --format eml").stdout
    assert "From: Annexe <old@example.org>" in mail
    assert run("report reminder-letters").stdout.startswith("Main\n2 New Road\n")


def test_a_letter_prints_as_pdf_and_as_mail(serials, run, tmp_path):
    serials.enters("RetitleJournal journal=J title='<b>#Plasma $library'\n2024-02-01 SendReminders")
    run(f"report reminder-letters --letter 1 -o {tmp_path}/letter.pdf")
    (page,) = PdfReader(io.BytesIO((tmp_path / "letter.pdf").read_bytes())).pages
    assert "<b>#Plasma $library" in page.extract_text()
    run(f"report reminder-letters --letter 1 --format eml -o {tmp_path}/mail")
    (file,) = (tmp_path / "mail").iterdir()
    message = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
    assert message["To"] == "Harbour Subscriptions <v@example.com>"
    assert "v.5 no.1 (2024-01-15)" in message.get_content()


def test_the_library_words_its_own_letters(serials):
    serials.enters(
        "SetReminderWording body='To $supplier, $$5 for: $issues' subject='Re $reference'"
    )
    ((subject, text),) = serials.reads("reminder-letters", "subject text", as_of="2024-02-01")
    assert subject == "Re R1"
    assert text.startswith("To Harbour Subscriptions, $5 for: Plasma Letters\n")


@pytest.mark.parametrize("body", ["no list", "$issues $typo", "$issues ${library.x}", "$issues $"])
def test_wording_that_cannot_be_filled_in_is_refused(serials, body):
    assert serials.is_refused(f"SetReminderWording body='{body}'").code == "invalid"


def test_a_journal_with_no_supplier_gets_no_letter_and_a_warning(serials):
    outcome = serials.enters("ChangeJournal journal=J vendor= publisher=\n2024-02-01 SendReminders")
    assert "no vendor or publisher" in outcome.warnings[0].message
    assert letters(serials, sent="2024-02-01") == []


def test_the_queue_follows_a_journals_end_as_it_is_moved(serials):
    serials.enters("""
        2024-06-16 ReceiveIssue journal=J volume=5 number=6
        2024-07-01 ChangeJournal journal=J ends=2024-02-28
        2024-08-01 ChangeJournal journal=J ends=2024-04-30
    """)
    assert serials.reads("reminders", "number", as_of="2024-07-31") == ["1", "2"]
    assert serials.reads("reminders", "number", as_of="2024-08-01") == ["1", "2", "3", "4"]


@pytest.mark.parametrize("issue", ["number=13", "number=1 category=supplement"])
def test_the_other_copy_of_an_issue_outside_the_pattern_is_claimed_until_it_comes(serials, issue):
    serials.enters(f"""
        ChangeJournal journal=J copies=2
        2024-01-16 ReceiveIssue journal=J
        2024-01-20 ReceiveIssue journal=J volume=5 {issue} copy=1
        2024-02-05 ReceiveIssue journal=J volume=5 {issue} copy=2
    """)
    assert serials.reads("reminders", "lacking_copies", as_of="2024-02-04") == [[2]]
    assert serials.reads("reminders", "lacking_copies", as_of="2024-02-05") == []
