"""A serials librarian's mistakes and late entries, and the reports once they are put right."""

import pytest
from support import Clerk

from stackroom import Library
from stackroom.projections.engine.fold import DAYS_NEEDING_REPLAY

PATTERN = "SetPattern volume=10 number=1 per_volume=12"
JANUARY = "journal=J volume=10 number=1"


class Serials(Clerk):
    def entry(self, text):
        """Enter one command, and return its generation."""
        return self.enters(text, date="2025-01-02").generation

    def undoes(self, generation, **options):
        outcome = self.library.undo(generation=generation, reason="A slip", **options)
        assert outcome.refused == []
        return outcome

    def corrects(self, generation, **fields):
        outcome = self.library.correct(generation=generation, set=fields, reason="A slip")
        assert outcome.refused == []
        return outcome

    def claims(self, day, columns="number", journal="J"):
        return self.reads("reminders", columns, journal=journal, as_of=day)

    def title_and_expiry(self, day):
        return self.reads("journals", "title expires", as_of=day)[0]


@pytest.fixture
def unpredicted(tmp_path, log_url):
    """A monthly, J, with no pattern. Its issues are claimed 22 days after their dates."""
    with Library.create(tmp_path / "serials", log=log_url) as library:
        serials = Serials(library)
        serials.entry("""
            AddSupplier supplier=V1 kind=vendor name='Alpha Example Agency'
            AddJournal journal=J title='Fictional Letters' frequency=monthly vendor=V1
            ChangeJournal journal=J expires=2025-12-31
        """)
        yield serials
        assert library.verify().problems == []
        assert library._workspace.read(lambda each: each.tables.scan(DAYS_NEEDING_REPLAY)) == []


@pytest.fixture
def serials(unpredicted):
    unpredicted.entry(f"{PATTERN} journal=J first_date=2025-01-15")
    return unpredicted


def test_a_check_in_that_was_taken_back_can_be_entered_with_its_true_date(serials):
    serials.entry("2025-02-20 ReceiveIssue journal=J number=1")
    serials.entry(f"2025-02-20 UndoCheckIn {JANUARY}")
    serials.entry(f"2025-01-20 ReceiveIssue {JANUARY}")
    assert serials.reads("issues", "received", as_of="2025-02-21") == ["2025-01-20", None]
    assert serials.claims("2025-02-10") == []


def test_a_check_in_can_be_given_an_earlier_date_and_a_description(serials):
    check_in = serials.entry("2025-02-20 ReceiveIssue journal=J number=1")
    assert serials.claims("2025-02-10") == ["1"]
    serials.corrects(check_in, date="2025-01-20", category="special", description="Optics")
    assert serials.claims("2025-02-10") == []
    arrivals = serials.reads("arrivals", "number category description", as_of="2025-01-20")
    assert arrivals == [("1", "special", "Optics")]
    assert serials.reads("arrivals", "number", as_of="2025-02-20") == []


def test_a_wrong_number_is_claimed_again_once_corrected_though_many_have_come_since(serials):
    check_in = serials.entry("2025-02-20 ReceiveIssue journal=J number=1")
    serials.entry(
        "\n".join(f"2025-{n:02}-20 ReceiveIssue journal=J number={n}" for n in range(3, 12))
    )
    assert serials.claims("2025-12-01") == ["2"]
    serials.corrects(check_in, number="2")
    assert serials.claims("2025-12-01") == ["1"]


def test_a_check_in_can_be_moved_to_the_right_journal(serials):
    serials.entry(f"""
        AddJournal journal=K title='Imaginary Notes' frequency=monthly vendor=V1
        {PATTERN} journal=K first_date=2025-01-10
    """)
    serials.corrects(serials.entry(f"2025-01-20 ReceiveIssue {JANUARY}"), journal="K")
    assert serials.claims("2025-02-10") == ["1"]
    assert serials.claims("2025-02-10", journal="K") == []


def test_undoing_a_wrong_cancellation_removes_the_pause_and_shows_the_gaps(serials):
    serials.entry("2025-01-20 ReceiveIssue journal=J")
    stopped = serials.entry("2025-02-01 ChangeJournal journal=J status=discontinued")
    (warning,) = serials.enters("2025-05-01 ChangeJournal journal=J status=current").warnings
    assert "so v.10 no.2, v.10 no.3, v.10 no.4 will not be claimed" in warning.message
    serials.entry("2025-05-20 ReceiveIssue journal=J number=5")
    assert serials.claims("2025-06-01") == []
    serials.undoes(stopped, with_dependents=True)
    assert serials.claims("2025-06-01") == ["2", "3", "4"]
    holdings = serials.reads("holdings", "current lacking", as_of="2025-06-01")
    assert holdings == [("v.10 no.1, 5", "v.10 no.2-4")]


def test_a_pause_can_be_shortened(serials):
    stopped = serials.entry("2025-02-01 ChangeJournal journal=J status=discontinued")
    serials.entry("2025-05-01 ChangeJournal journal=J status=current")
    serials.corrects(stopped, ends="2025-03-31")
    assert serials.claims("2025-06-01") == ["1", "2", "3"]


@pytest.mark.parametrize(
    ("resumed", "named"),
    [
        ("2025-03-15", []),
        ("2025-03-16", ["v.10 no.3"]),
        ("2026-04-01", ["the 13 issues from v.10 no.3 to v.11 no.3"]),
    ],
)
def test_a_pause_warns_only_of_issues_that_it_leaves_out(serials, resumed, named):
    serials.entry("""
        2025-02-01 ReceiveIssue journal=J number=2
        2025-02-01 ChangeJournal journal=J status=discontinued
    """)
    warnings = serials.enters(f"{resumed} ChangeJournal journal=J status=current").warnings
    assert [each.message.split(", so ")[1].split(" will")[0] for each in warnings] == named


def test_a_wrong_answer_that_is_undone_is_not_quoted_to_the_supplier(serials):
    answer = f"2025-02-10 RecordReminderResponse {JANUARY}"
    wrong = serials.entry(f"{answer} response=never-published")
    serials.entry(f"{answer} response=already-sent")
    serials.undoes(wrong)
    (text,) = serials.reads("reminder-letters", "text", as_of="2025-02-10")
    assert "v.10 no.1 (2025-01-15). First reminder. Answer of 2025-02-10: already sent.\n" in text


def test_a_mistyped_promise_holds_the_claim_only_until_the_corrected_day(serials):
    answer = f"2025-02-10 RecordReminderResponse {JANUARY} response=will-supply"
    serials.corrects(serials.entry(f"{answer} promised=2052-03-20"), promised="2025-03-20")
    assert serials.claims("2025-03-20") == ["2"]
    assert serials.claims("2025-03-21") == ["1", "2"]


def test_reminders_that_are_taken_back_are_due_again_under_a_new_letter_number(serials):
    sent = serials.entry("2025-02-10 SendReminders")
    assert serials.claims("2025-03-10", "number reminder") == [("1", 2), ("2", 1)]
    serials.undoes(sent)
    assert serials.claims("2025-03-10", "number reminder") == [("1", 1), ("2", 1)]
    assert serials.reads("reminder-letters", "letter", sent="2025-02-10") == []
    assert serials.reads("reminder-letters", "letter", as_of="2025-03-10") == [2]


@pytest.mark.parametrize("remedy", ["correct", "undo"])
def test_a_pattern_begun_too_early_leaves_no_claims_once_put_right(unpredicted, remedy):
    wrong = unpredicted.entry(f"{PATTERN} journal=J first_date=2023-01-15")
    assert len(unpredicted.claims("2025-01-20")) == 24
    if remedy == "correct":
        unpredicted.corrects(wrong, first_date="2025-01-15")
    else:
        unpredicted.entry(f"{PATTERN} journal=J first_date=2025-01-15")
        unpredicted.undoes(wrong)
    assert unpredicted.claims("2025-01-20") == []
    assert unpredicted.claims("2025-02-06", "volume number") == [("10", "1")]


def test_a_change_of_title_can_be_dated_before_a_renewal(serials):
    serials.entry("2025-07-10 RenewSubscription journal=J expires=2026-12-31")
    serials.entry("2025-07-01 RetitleJournal journal=J title='Imaginary Review'")
    serials.entry("2025-07-01 ChangeJournal journal=J status=discontinued")
    assert serials.title_and_expiry("2025-06-30") == ("Fictional Letters", "2025-12-31")
    assert serials.title_and_expiry("2025-07-01") == ("Imaginary Review", "2025-12-31")
    assert serials.title_and_expiry("2025-07-10") == ("Imaginary Review", "2026-12-31")


def test_a_renewal_can_be_dated_before_a_change_of_details(serials):
    serials.entry("2025-07-10 ChangeJournal journal=J title='Imaginary Review'")
    serials.entry("2025-07-01 RenewSubscription journal=J expires=2026-12-31")
    assert serials.title_and_expiry("2025-07-01") == ("Fictional Letters", "2026-12-31")
    assert serials.title_and_expiry("2025-07-10") == ("Imaginary Review", "2026-12-31")


@pytest.mark.parametrize("step", [1, -1])
def test_no_part_of_a_journal_blocks_a_late_entry_about_another(serials, step):
    serials.entry("AddPerson person=12 name='Example, Ada'")
    entries = [
        "ChangeJournal journal=J copies=2",
        "ExtendSubscription journal=J issues=2",
        "SetPattern journal=J first_date=2026-01-10 volume=11 number=1 per_volume=12",
        "AddDistribution journal=J copy=1 people=12",
        "AddBackVolumes journal=J first_volume=1 last_volume=9",
    ]
    for month, entry in zip((9, 8, 7, 6, 5), entries[::step], strict=True):
        serials.entry(f"2025-0{month}-01 {entry}")
    june = serials.reads("journals", "copies routed", as_of="2025-06-01")
    assert june == [(1, 1) if step == 1 else (2, 0)]


def test_an_expiry_cannot_be_changed_on_a_day_before_a_renewal(serials):
    serials.entry("2025-07-10 RenewSubscription journal=J expires=2026-12-31")
    refusal = serials.is_refused("2025-07-01 ChangeJournal journal=J expires=2025-11-30")
    assert refusal.code == "out-of-order"
    assert "the subscription to journal J" in refusal.message


def test_undoing_a_change_of_title_keeps_a_later_renewal(serials):
    retitled = serials.entry("2025-07-01 RetitleJournal journal=J title='Imaginary Review'")
    serials.entry("2025-07-10 RenewSubscription journal=J expires=2026-12-31")
    assert serials.undoes(retitled).dependents == []
    assert serials.title_and_expiry("2025-08-01") == ("Fictional Letters", "2026-12-31")


def test_a_wrong_renewal_is_corrected_or_undone_and_a_later_change_of_details_stays(serials):
    renewal = serials.entry("2025-07-01 RenewSubscription journal=J expires=2062-12-31")
    serials.entry("2025-07-10 ChangeJournal journal=J title='Imaginary Review'")
    serials.corrects(renewal, expires="2026-12-31")
    assert serials.title_and_expiry("2025-08-01") == ("Imaginary Review", "2026-12-31")
    serials.undoes(renewal)
    assert serials.title_and_expiry("2025-08-01") == ("Imaginary Review", "2025-12-31")


def test_the_next_renewal_follows_a_corrected_one(serials):
    first = serials.entry("2025-07-01 RenewSubscription journal=J expires=2026-12-31")
    serials.entry("2026-05-01 RenewSubscription journal=J expires=2027-12-31")
    serials.corrects(first, expires="2026-06-30")
    assert serials.reads("subscriptions", "starts expires", as_of="2026-05-01")[1:] == [
        ("2026-01-01", "2026-06-30"),
        ("2026-07-01", "2027-12-31"),
    ]
