"""A title's vendors, former titles and end, and what claims say about them."""

import pytest


@pytest.fixture
def subscribed(serials):
    serials.enters("""
        AddSupplier supplier=W name='Beacon Agency' kind=vendor
        ChangeJournal journal=J expires=2024-02-29 subscription_number=H-1 issn=0000-0019
        AddFund fund=F name=Serials
        AllocateFund fund=F amount=1000
    """)
    return serials


def warnings(outcome):
    return " ".join(each.message for each in outcome.warnings)


def letters(clerk, day):
    return dict(clerk.reads("reminder-letters", "to text", as_of=day))


def test_an_issue_is_claimed_from_the_vendor_of_its_period(subscribed):
    subscribed.enters("""
        AddJournalPayment journal=J amount=300 year=2024 mode=cheque number=11 fund=F
        RenewSubscription journal=J expires=2024-03-31 vendor=W
        RenewSubscription journal=J expires=2024-12-31
        ChangeJournal journal=J vendor=W
    """)
    due = subscribed.reads("reminders", "number to", as_of="2024-05-01")
    assert due == [("1", "V"), ("2", "V"), ("3", "W"), ("4", "W")]
    old, new = (letters(subscribed, "2024-05-01")[code] for code in "VW")
    assert "H-1" in old
    assert "cheque no. 11" in old
    assert "H-1" not in new
    assert "cheque" not in new


def test_the_publisher_is_told_which_vendor_each_issue_came_through(subscribed):
    subscribed.enters("""
        RenewSubscription journal=J expires=2024-12-31 vendor=W subscription_number=B-2
        2024-01-20 ReceiveIssue journal=J volume=5 number=1
        2024-04-01 SendReminders
    """)
    text = letters(subscribed, "2024-05-01")["P"]
    parts = ["H-1", "through Harbour", "no.2", "B-2", "through Beacon", "no.3"]
    assert sorted(parts, key=text.index) == parts


def test_a_payment_goes_to_the_vendor_of_its_year_or_to_the_supplier_named(subscribed):
    subscribed.enters("""
        ChangeSubscription journal=J expires=2024-12-31
        RenewSubscription journal=J expires=2025-12-31 vendor=W
        AddJournalPayment journal=J amount=300 year=2024 fund=F
        AddJournalPayment journal=J amount=320 year=2025 fund=F
        AddJournalPayment journal=J amount=50 year=2024 kind=credit-note fund=F
        AddJournalPayment journal=J amount=7 kind=supplementary supplier=P fund=F
    """)
    spent = dict(subscribed.reads("vendor-spending", "vendor total"))
    assert spent == {"V": "250.00", "W": "320.00", "P": "7.00"}
    assert subscribed.is_refused("DeleteSupplier supplier=W").code == "in-use"


def test_changing_the_vendor_outright_warns_of_the_claims_and_refunds_that_move(subscribed):
    subscribed.enters("AddJournalPayment journal=J amount=300 year=2024 fund=F")
    assert "only at renewal" in warnings(subscribed.enters("ChangeJournal journal=J vendor=W"))
    refund = "AddJournalPayment journal=J amount=50 year=2024 kind=credit-note fund=F"
    assert "went to another supplier, Harbour" in warnings(subscribed.enters(refund))
    subscribed.enters("ChangeSubscription journal=J vendor=V")
    assert subscribed.reads("reminders", "to", as_of="2024-02-01") == ["V"]


def test_a_title_is_discontinued_once_its_end_has_passed(serials):
    serials.enters("ChangeJournal journal=J ends=2024-01-31")
    for day, status in ("2024-01-31", "current"), ("2024-02-01", "discontinued"):
        assert serials.reads("journals", "heading status", by="status", as_of=day) == [
            (status,) * 2
        ]
        assert serials.library.search("Plasma", as_of=day).rows[0]["availability"] == status
    assert serials.reads("journals", "journal", only="current", as_of="2024-02-01") == []
    assert serials.reads("holdings", "notes", as_of="2024-02-01") == [["Discontinued"]]
    again = serials.enters("2024-03-01 ChangeJournal journal=J status=current")
    assert "no issue is expected after 2024-01-31" in warnings(again)


def test_a_former_title_keeps_its_issn_and_its_issues(subscribed, run, tmp_path):
    subscribed.enters("""
        2024-03-01 RetitleJournal journal=J title='Fusion Review' issn=0000-0027 starts=2024-02-01
        2024-03-01 SetFormerTitle journal=J title='Ion Notes' starts=1990-01-01 ends=1999-12-31
        2024-03-01 SetFormerTitle journal=J title='plasma letters' starts=2000-01-01
    """)
    text = letters(subscribed, "2024-03-01")["V"]
    parts = ["Plasma Letters (ISSN 0000-0019)", "no.1", "Fusion Review (ISSN 0000-0027)", "no.2"]
    assert sorted(parts, key=text.index) == parts
    assert [row["journal"] for row in subscribed.library.search("0000-0019").rows] == ["J"]
    assert subscribed.reads("holdings", "notes")[0] == [
        "Formerly Plasma Letters (ISSN 0000-0019, 2000-01-01 to 2024-01-31)",
        "Formerly Ion Notes (1990-01-01 to 1999-12-31)",
    ]
    run(f"export marc --journals -o {tmp_path / 'j.mrk'}")
    field = "$aPlasma Letters$f2000-01-01 to 2024-01-31$x0000-0019"
    assert field in (tmp_path / "j.mrk").read_text()


@pytest.mark.parametrize(
    "command",
    [
        "RetitleJournal journal=J title=Third starts=2023-06-01",
        "SetFormerTitle journal=J title=Older starts=2001-01-01 ends=2000-01-01",
        "SetFormerTitle journal=J title=Older starts=2001-01-01 ends=2024-06-01",
    ],
)
def test_titles_must_follow_one_another(serials, command):
    serials.enters("RetitleJournal journal=J title=Second")
    assert serials.is_refused(command).code == "invalid"


def test_a_claim_shows_that_the_subscription_had_lapsed(subscribed):
    subscribed.enters("RenewSubscription journal=J starts=2024-04-01 expires=2024-04-30")
    lapsed = subscribed.reads("reminders", "subscription_lapsed", as_of="2024-06-01")
    assert lapsed == [None, None, "2024-02-29", None, "2024-04-30"]
    assert "expired on 2024-02-29" in letters(subscribed, "2024-04-01")["V"]
    assert "expired on 2024-02-29" in warnings(subscribed.enters("2024-04-01 SendReminders"))


def test_issues_after_one_that_is_not_yet_published_wait_for_it(serials):
    answer = "response=not-yet-published promised=2024-09-01"
    serials.enters(f"2024-03-01 RecordReminderResponse journal=J volume=5 number=2 {answer}")
    serials.enters("2024-05-20 MarkIssueMissing journal=J volume=5 number=5")
    assert serials.reads("reminders", "number", as_of="2024-09-01") == ["1", "5"]
    assert serials.reads("reminders", "number", as_of="2024-09-02") == list("12345678")


def test_an_issue_stays_outstanding_after_its_last_reminder(serials):
    serials.enters("2024-02-01 SendReminders\n2024-03-01 SendReminders\n2024-04-01 SendReminders")
    for number in range(2, 10):
        serials.enters(f"2024-{number:02}-20 ReceiveIssue journal=J volume=5 number={number}")
    listed = serials.reads(
        "issues", "number issue_date reminders", outstanding=True, as_of="2024-10-01"
    )
    assert listed == [("1", "2024-01-15", 3)]
    for command in ("MarkIssueMissing", "RedirectReminder to=V"):
        outcome = serials.enters(f"2024-10-01 {command} journal=J volume=5 number=1")
        assert "last reminder on 2024-04-01" in warnings(outcome)
    serials.enters("2024-10-01 SendReminders further=yes")
    ((to, text),) = serials.reads("reminder-letters", "to text", sent="2024-10-01")
    assert (to, "Further reminder" in text) == ("V", True)
    assert serials.reads("reminders", "reminder", further=True, as_of="2024-10-31") == []
    assert serials.reads("reminders", "reminder", further=True, as_of="2024-11-01") == [5]


def test_a_later_letter_does_not_renumber_the_drafts_of_a_past_day(serials):
    sent = serials.enters("2024-09-01 SendReminders")
    assert serials.reads("reminder-letters", "letter", as_of="2024-06-01") == [1]
    serials.library.undo(generation=sent.generation, reason="Not posted")
    assert serials.reads("reminder-letters", "letter", as_of="2024-09-02") == [2]


def test_the_renewal_list_shows_what_is_paid_and_a_repeated_invoice_is_warned_of(subscribed, run):
    payment = "AddJournalPayment journal=J amount=300 year=2025 invoice=INV-7"
    subscribed.enters(payment)
    row = subscribed.reads("renewals", "supplier issn last_price paid_ahead", as_of="2024-02-01")
    assert row == [("Harbour Subscriptions", "0000-0019", "300.00 (2025)", 2025)]
    assert "Address" not in run("report renewals --as-of 2024-02-01").stdout
    assert "INV-7 was already entered" in warnings(subscribed.enters(payment, date="2024-01-02"))


def test_a_routing_slip_has_room_for_the_issue(serials, run):
    serials.enters("AddPerson person=1 name=Alder\nAddDistribution journal=J copy=1 people=1")
    assert "Vol. ______" in run("report routing-slips").stdout


@pytest.mark.parametrize(
    ("day", "month", "listed"),
    [
        ("2024-01-05", "01", False),
        ("2024-01-25", "02", True),
        ("2023-12-25", "02", True),
        ("2024-03-01", "01", False),
        ("2024-06-01", "01", False),
    ],
)
def test_a_report_deck_takes_its_date_and_its_month(clerk, run, day, month, listed):
    clerk.enters(
        "AddJournal journal=J title=Ions frequency=annual expires=2024-04-30", "2023-01-01"
    )
    printed = run(f"submit - --deck jurn --date {day}", input=f"000000{month}\n").stdout
    assert ("Ions" in printed) == listed
    assert f"as of {day}" in printed


def test_a_renumbered_country_is_not_said_to_change_into_itself(clerk, run):
    clerk.enters("AddCountry country=5 name=Examplia")
    assert run("do change-country --country 5 --new-country 05").stdout.count("Examplia") == 1


def test_clearing_the_expiry_names_the_periods_that_it_removes(subscribed):
    assert warnings(subscribed.enters("RenewSubscription journal=J expires=2025-02-28")) == ""
    assert warnings(subscribed.enters("ChangeJournal journal=J expires=2025-03-31")) == ""
    cleared = subscribed.library.do("ChangeJournal", journal="J", expires=None)
    assert "every subscription period (ending 2024-02-29, 2025-03-31)" in warnings(cleared)
    assert subscribed.reads("subscriptions", "expires") == []


def test_renewing_a_cancelled_title_warns_that_no_issues_are_expected(subscribed):
    subscribed.enters("ChangeJournal journal=J ends=2024-02-29")
    renewed = subscribed.enters("RenewSubscription journal=J expires=2025-02-28")
    assert "no issue is expected after 2024-02-29" in warnings(renewed)


def test_a_title_whose_end_has_passed_is_not_said_to_be_current(serials, run):
    changed = run("do change-journal --journal J --ends 2024-02-29 --date 2024-03-05").stdout
    assert "it is discontinued" in changed
    serials.enters("2024-03-06 ChangeJournal journal=J ends=2024-03-31")
    shown = [serials.library.show("journal", "J", as_of=x) for x in ("2024-03-31", "2024-04-01")]
    assert [each.worded["status"] for each in shown] == ["current", "discontinued"]
