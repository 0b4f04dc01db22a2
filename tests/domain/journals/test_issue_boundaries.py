"""Each limit on patterns and check-in, tried from both sides.

J is a monthly whose v.5 no.1 is dated 2024-01-15. K has no pattern until a test gives it one.
"""

import pytest
from transcripts import play

from stackroom.domain.journals.numbering import cited, tidy

J5 = "journal=J volume=5"


@pytest.fixture
def serials(serials):
    serials.enters("AddJournal journal=K title=Gazette frequency=irregular")
    return serials


def dates(serials, until):
    return serials.reads("issues", "issue_date", journal="K", as_of="2024-01-01", until=until)


def test_a_combined_issue_has_up_to_sixty_rising_numbers():
    typed = ["101-160", "101-161", "5-5", "6-5", "²"]
    assert [tidy(each) for each in typed] == ["101/160", "101-161", "5-5", "6-5", "²"]


def test_a_part_is_captioned_if_it_is_a_number_or_up_to_two_letters():
    parts = [cited("5", "1", part).removeprefix("v.5 no.1 ") for part in ("AB", "123", "map")]
    assert parts == ["pt.AB", "pt.123", "map"]


def test_a_pattern_is_refused_just_beyond_each_of_its_limits(serials):
    pattern = "SetPattern journal=K first_date=2024-01-15 number=1 per_volume=12"
    monthly = f"{pattern} volume=1 frequency=monthly"
    play(
        serials,
        f"""
        {pattern} volume=1000000000 -> refused invalid volume
        {pattern} volume=999999999
        {monthly} days_of_month=1 weekdays=mon weeks=first -> refused invalid days_of_month
        {pattern} volume=1 frequency=weekly weekdays=mon weeks=first -> refused invalid weeks
        {monthly} combine_months=7,8 omit_months=8 -> refused invalid combine_months
        {monthly} combine_months='7,8;8,9' -> refused invalid combine_months
        {monthly} combine_months=1,8 -> refused invalid combine_months
        {monthly} combine_months=1,7
        {monthly} combine_months=12,1
        {monthly} combine_months=1,5,9
    """,
    )


def test_a_semimonthly_has_its_other_issue_fourteen_days_away_in_the_same_month(serials):
    pattern = "SetPattern journal=K frequency=semimonthly volume=1 number=1 per_volume=24"
    serials.enters(f"{pattern} first_date=2024-01-15")
    assert dates(serials, "2024-02-14") == ["2024-01-15", "2024-02-01"]
    serials.enters(f"{pattern} first_date=2024-01-14")
    assert dates(serials, "2024-02-14") == ["2024-01-14", "2024-01-28", "2024-02-14"]
    serials.enters(f"{pattern} first_date=2024-01-05 frequency=monthly days_of_month=5,20")
    assert dates(serials, "2024-02-14") == ["2024-01-05", "2024-01-20", "2024-02-05"]


def test_a_winter_issue_from_october_to_march_bears_the_year_of_its_volume(serials):
    def season(first_date, number, seasons):
        serials.enters(
            f"SetPattern journal=K frequency=quarterly first_date={first_date} volume=1 "
            f"number={number} per_volume=4 seasons={seasons}"
        )
        return serials.reads("issues", "season", journal="K", until=first_date)[-1]

    assert season("2024-10-01", 1, "winter,spring,summer,autumn") == "Winter 2025"
    assert season("2024-09-30", 1, "winter,spring,summer,autumn") == "Winter 2024"
    assert season("2024-04-01", 4, "spring,summer,autumn,winter") == "Winter 2024"
    assert season("2024-03-31", 4, "spring,summer,autumn,winter") == "Winter 2023"


def test_a_new_pattern_takes_over_on_its_first_day_and_may_put_an_issue_off_by_a_year(serials):
    pattern = f"SetPattern {J5} per_volume=12"
    play(
        serials,
        f"""
        {pattern} first_date=2025-03-17 number=3 -> warns expected twice
        {pattern} first_date=2025-03-16 number=3 -> no warning
        {pattern} first_date=2024-03-15 number=7 -> no warning
    """,
    )  # No.3 was dated 2024-03-15, which is 366 days before 2025-03-16.
    assert serials.reads("issues", "number", journal="J", until="2024-04-15") == [
        "1",
        "2",
        "7",
        "8",
    ]


def test_a_pattern_that_starts_again_at_the_last_number_reached_is_warned_of(serials):
    pattern = "SetPattern journal=K frequency=annual per_volume=1 number=1"
    play(
        serials,
        f"""
        {pattern} first_date=2022-01-01 volume=1
        ChangeJournal journal=K ends=2022-12-31
        {pattern} first_date=2024-01-01 volume=1 -> warns expected twice
        {pattern} first_date=2024-01-01 volume=2 -> no warning
    """,
    )


def test_the_grace_of_a_new_frequency_applies_from_its_first_day(serials):
    # A monthly has 21 days of grace and a weekly has 7.
    serials.enters("""
        SetPattern journal=K frequency=monthly first_date=2024-01-01 volume=1 number=1 per_volume=9
        SetPattern journal=K frequency=weekly first_date=2024-01-15 volume=1 number=2 per_volume=9
    """)
    assert serials.reads("reminders", "number", journal="K", as_of="2024-01-14") == []
    assert serials.reads("reminders", "number", journal="K", as_of="2024-01-15") == ["1"]


def test_only_a_whole_issue_of_the_current_volume_can_be_checked_in_without_its_number(serials):
    play(
        serials,
        f"""
        ReceiveIssue journal=J part=2 -> refused invalid number
        ReceiveIssue journal=J category=supplement -> refused invalid number
        ReceiveIssue journal=J volume=6 -> refused invalid number
        ReceiveIssue {J5} -> says v.5 no.1
        ReceiveIssue {J5} number=1 category=supplement part='suppl. A' -> says no.1 suppl. A
    """,
    )


def test_an_issue_is_a_surprise_if_it_is_unpredicted_or_over_62_days_early(serials):
    # From 2024-02-13 to no.4's date, 2024-04-15, is 16 + 31 + 15 = 62 days.
    play(
        serials,
        f"""
        2024-02-12 ReceiveIssue {J5} number=4 part=1 -> warns 2024-04-15
        2024-02-13 ReceiveIssue {J5} number=4 part=2 -> no warning
        ReceiveIssue {J5} number=index category=index -> no warning
        ReceiveIssue journal=K volume=1 number=1 -> no warning
    """,
    )


def test_the_next_issue_follows_one_that_came_up_to_62_days_early(serials):
    play(
        serials,
        f"""
        2024-02-12 ReceiveIssue {J5} number=4
        2024-02-12 ReceiveIssue journal=J -> says v.5 no.1
        2024-02-13 ReceiveIssue journal=J -> says v.5 no.5
    """,
    )


def test_the_next_issue_passes_over_one_that_will_never_come(serials):
    play(
        serials,
        f"""
        RecordReminderResponse {J5} number=1 response=never-published
        ReceiveIssue journal=J -> says v.5 no.2
    """,
    )


def test_each_copy_has_a_next_issue_of_its_own(serials):
    play(
        serials,
        f"""
        ChangeJournal journal=J copies=2
        ReceiveIssue {J5} number=1/4 copy=1
        2024-05-20 ReceiveIssue {J5} number=5 copy=1
        2024-05-20 ReceiveIssue journal=J copy=2 -> says v.5 no.1
    """,
    )


def test_without_a_pattern_the_next_issue_follows_the_highest_plain_number_that_came(serials):
    play(
        serials,
        """
        ReceiveIssue journal=K volume=1 number=7
        ReceiveIssue journal=K volume=2 number=1
        ReceiveIssue journal=K volume=2 number=index
        ReceiveIssue journal=K volume=A number=9
        ReceiveIssue journal=K volume=2 number=5 category=supplement
        MarkIssueMissing journal=K volume=2 number=8
        ReceiveIssue journal=K -> says v.2 no.2
        SetPattern journal=K first_date=2024-01-01 volume=2 number=1
        ReceiveIssue journal=K -> says v.2 no.3
    """,
    )


def test_a_check_in_is_undone_by_its_part_and_one_cover_at_a_time(serials):
    play(
        serials,
        f"""
        ChangeJournal journal=J copies=2
        ReceiveIssue {J5} number=1/2 copy=1
        ReceiveIssue {J5} number=1 copy=2
        UndoCheckIn {J5} number=1 -> refused invalid number
        ReceiveIssue {J5} number=3 part=A
        UndoCheckIn {J5} number=3 part=A
        UndoCheckIn {J5} number=3 part=A -> refused unknown-record
    """,
    )


def test_an_issue_is_marked_missing_once_and_only_for_a_day_before_it_came(serials):
    play(
        serials,
        f"""
        2024-01-20 ReceiveIssue {J5} number=1
        2024-01-20 MarkIssueMissing {J5} number=1 -> refused invalid
        2024-01-19 UnmarkIssueMissing {J5} number=1 -> refused unknown-record
        2024-01-19 MarkIssueMissing {J5} number=1
        2024-01-19 MarkIssueMissing {J5} number=1 -> refused duplicate
    """,
    )


def test_an_issue_is_recognised_up_to_400_days_before_its_date(serials):
    # From 2024-01-12 to v.6 no.2's date, 2025-02-15, is 34 + 366 = 400 days.
    play(
        serials,
        """
        2024-01-11 ReceiveIssue journal=J volume=6 number=2 part=1 -> warns not predicted
        2024-01-12 ReceiveIssue journal=J volume=6 number=2 part=2 -> warns 2025-02-15
        MarkIssueMissing journal=K volume=1 number=1 issue_date=2025-02-15
        2024-01-11 HoldReminder journal=K volume=1 number=1 -> refused unknown-record
        2024-01-12 HoldReminder journal=K volume=1 number=1
    """,
    )


def test_a_number_alone_is_of_the_next_issues_volume_if_near_and_else_of_the_nearest(serials):
    # Volume 1 runs from January to March, and v.2 no.1 is dated 2024-04-15.
    play(
        serials,
        """
        SetPattern journal=K frequency=monthly first_date=2024-01-15 volume=1 number=1 per_volume=3
        2024-02-01 ReceiveIssue journal=K volume=1 number=2
        2024-02-20 ReceiveIssue journal=K number=1 -> says v.1 no.1
        2024-02-01 ReceiveIssue journal=K volume=1 number=3
        2024-02-12 ReceiveIssue journal=K number=1 -> refused duplicate
        2024-02-13 ReceiveIssue journal=K number=1 -> says v.2 no.1
    """,
    )


def test_three_months_can_make_one_issue(serials):
    serials.enters(
        "SetPattern journal=K frequency=monthly first_date=2024-04-01 volume=1 number=1 "
        "per_volume=10 combine_months=5,6,7"
    )
    assert dates(serials, "2024-08-31") == ["2024-04-01", "2024-05-01", "2024-08-01"]


def test_reminders_run_by_date_through_supplements_and_from_one_pattern_into_the_next(serials):
    serials.enters(f"""
        SetPattern journal=J first_date=2024-08-01 volume=6 number=1 per_volume=12
        2024-05-20 ReceiveIssue {J5} number=1/4
        2024-05-20 ReceiveIssue {J5} number=5
        2024-06-01 ChangeJournal journal=J copies=2
        2024-06-01 ReceiveIssue {J5} number=5 category=supplement copy=1
    """)
    due = serials.reads("reminders", "volume number", as_of="2024-08-31")
    assert due == [("5", "5"), ("5", "6"), ("5", "7"), ("6", "1")]
