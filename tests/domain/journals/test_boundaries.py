"""Each limit on a journal's records, tried from both sides. J's v.5 no.1 is dated 2024-01-15."""

from transcripts import play


def test_a_run_of_back_volumes_may_be_one_volume_of_one_year_and_lacks_only_its_own(serials):
    run = "AddBackVolumes journal=J first_volume=2 last_volume=3"
    play(
        serials,
        f"""
        AddBackVolumes journal=J first_volume=1 last_volume=1 first_year=2020 last_year=2020
        {run} missing_volumes=1-2 -> refused invalid missing_volumes
        {run} missing_volumes=3-4 -> refused invalid missing_volumes
        {run} missing_volumes=two -> refused invalid missing_volumes
        {run} missing_volumes=2-3 last_year=2022
        AddJournal journal=K title=Gazette frequency=daily
        AddBackVolumes journal=K first_volume=1 missing_issues=1:1-10001 -> refused invalid
        AddBackVolumes journal=K first_volume=1 missing_issues=1:1-10000
    """,
    )


def test_runs_of_back_volumes_may_adjoin_but_not_share_a_volume(serials):
    play(
        serials,
        """
        AddBackVolumes journal=J first_volume=2 last_volume=3
        AddBackVolumes journal=J first_volume=1 last_volume=2 -> refused duplicate
        AddBackVolumes journal=J first_volume=3 last_volume=4 -> refused duplicate
        AddBackVolumes journal=J first_volume=1
        AddBackVolumes journal=J first_volume=4
        ChangeBackVolumes journal=J first_volume=1 last_volume=2 -> refused duplicate
        ChangeBackVolumes journal=J first_volume=3 last_year=2020 -> refused unknown-record
    """,
    )


def test_subscription_periods_last_a_day_or_more_and_never_share_one(serials):
    renew = "RenewSubscription journal=J"
    play(
        serials,
        f"""
        ChangeSubscription journal=J expires=2024-12-31 -> refused unknown-record period
        {renew} starts=2024-12-31 expires=2024-12-30 -> refused invalid starts
        {renew} starts=2024-12-31 expires=2024-12-31
        {renew} starts=2024-12-31 expires=2025-12-31 -> refused invalid
        {renew} starts=2025-01-01 expires=2025-12-31
        ChangeSubscription journal=J period=1 expires=2025-01-01 -> refused invalid
        ChangeJournal journal=J expires=2024-12-31 -> refused invalid
    """,
    )


def test_an_extension_counts_issues_after_the_last_day_and_never_shortens(serials):
    play(
        serials,
        """
        RenewSubscription journal=J expires=2024-12-15
        ExtendSubscription journal=J issues=1 expires=2024-12-14 -> refused invalid expires
        ExtendSubscription journal=J issues=1 expires=2024-12-15
        ExtendSubscription journal=J issues=1
    """,
    )
    assert serials.reads("subscriptions", "expires extra_issues") == [("2025-01-15", 2)]


def test_a_payment_is_posted_once_for_more_than_nothing_and_to_a_supplier(serials):
    play(
        serials,
        """
        AddFund fund=A name=Art
        AddJournal journal=K title=Gazette frequency=daily
        AddJournalPayment journal=K amount=1 fund=A -> refused invalid fund
        AddJournalPayment journal=J amount=0 -> refused invalid amount
        AddJournalPayment journal=J amount=1 currency=EUR rate=2 -> refused invalid rate
        AddJournalPayment journal=J amount=0.01 fund=A
        ChangeJournalPayment payment=1 fund=A -> refused duplicate fund
    """,
    )


def test_a_journal_with_an_invoice_cannot_be_deleted(serials):
    play(
        serials,
        """
        AddFund fund=A name=Art
        RecordInvoice vendor=V fund=A invoice=I1 amount=10 journal=J
        DeleteJournal journal=J -> refused in-use
    """,
    )


def test_a_copy_is_routed_to_someone_or_to_a_department_and_only_while_it_is_taken(serials):
    play(
        serials,
        """
        AddPerson person=1 name='Alder, A'
        2024-02-01 ChangeJournal journal=J copies=2
        2024-01-31 AddDistribution journal=J copy=2 people=1 -> refused out-of-order
        2024-01-31 AddDistribution journal=J copy=1 people=1
        2024-02-01 AddDistribution journal=J copy=2 people=1
        2024-02-01 ChangeJournal journal=J copies=1 -> refused in-use
    """,
    )
    for departmental, codes in ((False, ["invalid"]), (True, [])):
        outcome = serials.library.do(
            "ChangeDistribution", journal="J", copy=1, people=[], departmental=departmental
        )
        assert [refusal.code for refusal in outcome.refused] == codes


def test_a_wrong_issn_or_a_frequency_unlike_the_pattern_is_warned_of(serials):
    play(
        serials,
        """
        AddJournal journal=K title=Gazette frequency=daily issn=0317-8471 -> no warning
        AddJournal journal=L title=Herald frequency=daily issn=0317-8472 -> warns check digit
        RetitleJournal journal=K title=Gazette -> refused duplicate title
        RetitleJournal journal=K title=Courier issn=0317-8473 -> warns check digit
        ChangeJournal journal=J frequency=weekly -> warns monthly
    """,
    )


def test_only_a_merged_journal_names_what_it_merged_into(serials):
    play(
        serials,
        """
        AddJournal journal=K title=Gazette frequency=daily
        ChangeJournal journal=K merged_into=J -> refused invalid merged_into
        ChangeJournal journal=K merged_into=J status=merged
    """,
    )


def test_lists_of_subjects_and_former_titles_are_kept(serials, library):
    serials.enters("""
        AddSubjectGroup subject_group=22 name=Geology
        ChangeJournal journal=J other_subjects=22 former_titles=Sparks
    """)
    record = library.show("journal", "J").record
    assert (record["other_subjects"], record["former_titles"]) == (["22"], ["Sparks"])


def numbers(serials):
    return serials.reads("issues", "number", journal="J", as_of="2024-07-31", until="2024-07-31")


def test_an_issue_dated_on_the_last_day_is_expected_whatever_changes_later(serials):
    serials.enters("""
        ChangeJournal journal=J ends=2024-03-15
        2024-05-01 ChangeJournal journal=J notes='Ends in March'
    """)
    assert numbers(serials) == ["1", "2", "3"]
    serials.enters("""
        2024-06-01 ChangeJournal journal=J status=discontinued
        2024-07-01 ChangeJournal journal=J notes=Ended
    """)
    assert numbers(serials) == ["1", "2", "3"]


def test_issues_on_the_days_of_stopping_and_resuming_are_expected_and_none_between(serials):
    serials.enters("""
        2024-02-15 ChangeJournal journal=J status=discontinued
        2024-05-15 ChangeJournal journal=J status=current
    """)
    assert numbers(serials) == ["1", "2", "5", "6", "7"]
    serials.enters(
        "ReceiveIssue journal=J volume=5 number=1/2\nReceiveIssue journal=J volume=5 number=5/12",
        date="2024-12-20",
    )
    assert serials.reads("volumes", "status", as_of="2024-12-31") == ["partial"]


def test_the_end_of_a_discontinued_journal_can_be_put_later(serials):
    serials.enters("""
        2024-02-15 ChangeJournal journal=J status=discontinued
        2024-06-01 ChangeJournal journal=J ends=2024-04-15
    """)
    assert numbers(serials) == ["1", "2", "3", "4"]


def test_a_letter_quotes_a_payment_from_its_year_until_fifteen_months_on(serials):
    serials.enters("""
        AddJournalPayment journal=J amount=1 number=TOO-OLD document_date=2022-10-14
        AddJournalPayment journal=J amount=1 number=OLDEST document_date=2022-10-15
        AddJournalPayment journal=J amount=1 number=NEWEST document_date=2024-12-31
        AddJournalPayment journal=J amount=1 number=TOO-NEW document_date=2025-01-01
    """)
    (text,) = serials.reads("reminder-letters", "text", as_of="2024-01-31")
    quoted = [each for each in ("TOO-OLD", "OLDEST", "NEWEST", "TOO-NEW") if each in text]
    assert quoted == ["OLDEST", "NEWEST"]
    assert "Ordered through" not in text  # The letter is to the vendor itself.


def test_the_list_of_issues_cannot_go_in_a_subject_line(serials):
    play(
        serials,
        """
        SetReminderWording subject='Missing $issues' -> refused invalid subject
        SetReminderWording subject='Missing from $library'
    """,
    )


def test_a_reminder_is_held_until_today_or_later_and_released_only_if_held(serials):
    issue = "journal=J volume=5 number=1"
    play(
        serials,
        f"""
        ReleaseReminder {issue} -> refused invalid
        HoldReminder {issue} until=2024-01-31 -> refused invalid until
        HoldReminder {issue} until=2024-02-01 -> no warning
        HoldReminder {issue}
    """,
        date="2024-02-01",
    )
    assert serials.reads("reminder-file", "next_due", as_of="2024-02-01") == [None]


def test_following_up_an_issue_that_has_come_is_warned_of(serials):
    issue = "journal=J volume=5 number=1"
    play(
        serials,
        f"""
        2024-01-20 ReceiveIssue {issue}
        HoldReminder {issue} -> warns 2024-01-20
        RedirectReminder {issue} to=P -> warns 2024-01-20
        RecordReminderResponse {issue} response=already-sent -> warns 2024-01-20
    """,
        date="2024-02-01",
    )
    assert serials.reads("reminder-file", "next_due", as_of="2024-02-01", settled=True) == [None]


def test_a_missing_part_is_claimed_apart_from_its_number(serials):
    play(
        serials,
        """
        MarkIssueMissing journal=J volume=5 number=1 part=2
        HoldReminder journal=J volume=5 number=2 part=2 -> refused unknown-record
        SendReminders
        HoldReminder journal=J volume=5 number=1 part=2
    """,
        date="2024-01-10",
    )
    issues = serials.reads(
        "issues", "part status reminders", as_of="2024-01-15", until="2024-01-15"
    )
    assert issues == [(None, "expected", 0), ("2", "late", 1)]
    assert serials.reads("reminders", "number part", as_of="2024-02-14") == [("1", None)]


def test_a_reminder_redirected_to_a_supplier_since_deleted_goes_to_the_vendor(serials):
    serials.enters("""
        AddSupplier supplier=X name='Other Agency' kind=vendor
        RedirectReminder journal=J volume=5 number=1 to=X
        DeleteSupplier supplier=X
    """)
    (to,) = serials.reads("reminder-letters", "address", as_of="2024-01-31")
    assert "Harbour Subscriptions" in to


def test_a_journal_is_in_the_reminders_of_the_day_on_which_it_was_added(serials):
    serials.enters("MarkIssueMissing journal=J volume=4 number=12\nSendReminders")
    assert serials.reads("issues", "reminders", volume="4") == [1]


def test_proceedings_in_a_deleted_journal_are_no_longer_held(serials):
    play(
        serials,
        """
        ReceiveIssue journal=J category=proceedings description='Cold plasma sheaths'
        RequestBook title='Cold plasma sheaths' -> warns may hold this already
        DeleteJournal journal=J with_holdings=yes
        RequestBook title='Cold plasma sheaths' -> no warning
    """,
    )


def test_no_reminder_follows_the_third(serials):
    serials.enters("2024-02-01 SendReminders\n2024-03-01 SendReminders\n2024-04-01 SendReminders")
    assert serials.reads("reminder-file", "next_due", as_of="2024-03-31")[0] == "2024-04-01"
    assert serials.reads("reminder-file", "next_due", as_of="2024-04-01")[0] is None
