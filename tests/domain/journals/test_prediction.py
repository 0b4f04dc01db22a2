from datetime import date

import pytest


@pytest.fixture
def predict(clerk):
    def predict(frequency, pattern, until, columns="volume number issue_date"):
        clerk.enters(f"""
            AddJournal journal=J title=T frequency={frequency}
            SetPattern journal=J volume=1 number=1 {pattern}
        """)
        return clerk.reads("issues", columns, journal="J", until=until)

    return predict


@pytest.mark.parametrize(
    ("frequency", "pattern", "dates"),
    [
        ("annual", "2016-02-29", "2016-02-29 2017-02-28 2018-02-28 2019-02-28 2020-02-29"),
        ("monthly", "2024-01-31", "2024-01-31 2024-02-29 2024-03-31 2024-04-30"),
        ("daily", "2024-02-28", "2024-02-28 2024-02-29 2024-03-01"),
        ("daily", "2024-03-01 weekdays=mon,tue,wed,thu,fri", "2024-03-01 2024-03-04 2024-03-05"),
        ("biweekly", "2024-12-20", "2024-12-20 2025-01-03 2025-01-17"),
        ("biweekly", "2024-01-03 weekdays=mon,fri", "2024-01-05 2024-01-15 2024-01-19"),
        ("semimonthly", "2024-01-01", "2024-01-01 2024-01-15 2024-02-01"),
        ("semimonthly", "2024-01-31", "2024-01-31 2024-02-17 2024-02-29 2024-03-17"),
        ("bimonthly", "2023-12-31", "2023-12-31 2024-02-29 2024-04-30"),
        ("semiannual", "2023-08-31", "2023-08-31 2024-02-29 2024-08-31"),
        (
            "monthly",
            "2024-01-01 weeks=first weekdays=mon",
            "2024-01-01 2024-02-05 2024-03-04 2024-04-01 2024-05-06",
        ),
        ("quarterly", "2024-02-01 weeks=last weekdays=thu", "2024-02-29 2024-05-30 2024-08-29"),
        ("weekly", "2024-12-18 omit_dates=2024-12-25", "2024-12-18 2025-01-01"),
    ],
)
def test_issues_fall_on_the_days_of_the_pattern(predict, frequency, pattern, dates):
    pattern, until = f"per_volume=12 first_date={pattern}", dates.split()[-1]
    assert predict(frequency, pattern, until, "issue_date") == dates.split()


def test_three_a_week_come_on_the_named_weekdays(predict):
    pattern = "first_date=2023-01-02 per_volume=156 weekdays=mon,wed,fri"
    days = predict("weekly", pattern, "2023-12-31", "issue_date")
    assert len(days) == 156
    assert {date.fromisoformat(day).strftime("%a") for day in days} == {"Mon", "Wed", "Fri"}


@pytest.mark.parametrize(("omission", "count"), [("", 53), ("omit_months=4", 48)])
def test_a_volume_of_mondays_is_as_long_as_its_year(predict, omission, count):
    issues = predict("weekly", f"first_date=2024-01-01 volume_months=1 {omission}", "2025-01-06")
    assert issues[-2:] == [("1", str(count), "2024-12-30"), ("2", "1", "2025-01-06")]


def test_omitted_dates_use_no_number(predict):
    pattern = """first_date=2007-01-01 volume=132 per_volume=20 days_of_month=1,15
        omit_dates=01-15,07-15,08-15,12-15"""
    assert predict("semimonthly", " ".join(pattern.split()), "2008-02-01")[-3:] == [
        ("132", "20", "2007-12-01"),
        ("133", "1", "2008-01-01"),
        ("133", "2", "2008-02-01"),
    ]


@pytest.mark.parametrize("rule", ["per_volume=12", "volume_months=3"])
def test_a_volume_can_change_in_march(predict, rule):
    issues = predict("monthly", f"first_date=2023-03-01 {rule}", "2024-03-01")
    assert issues[-2:] == [("1", "12", "2024-02-01"), ("2", "1", "2024-03-01")]


@pytest.mark.parametrize(
    ("first", "until"), [("2010-01-01", "2011-01-01"), ("2009-12-21", "2010-12-21")]
)
def test_winter_opens_the_year_whether_it_appears_in_december_or_january(predict, first, until):
    pattern = f"first_date={first} per_volume=4 seasons=winter,spring,summer,autumn"
    issues = predict("quarterly", pattern, until, "volume number season")
    assert issues[-2:] == [("1", "4", "Autumn 2010"), ("2", "1", "Winter 2011")]


@pytest.mark.parametrize(
    ("frequency", "pattern", "numbers"),
    [
        ("quarterly", "per_volume=4 omit_months=7 omitted_numbers=each", "1:1 1:2 1:4 2:1"),
        ("quarterly", "per_volume=4 omit_months=7", "1:1 1:2 1:3 1:4"),
        ("quarterly", "per_volume=2 numbering=continuous", "1:1 1:2 2:3 2:4 3:5"),
        (
            "quarterly",
            "per_volume=4 numbering=continuous number=99",
            "1:99 1:100 2:101 2:102 2:103",
        ),
        ("quarterly", "per_volume=4 combine_months=4,7", "1:1 1:2 1:3 1:4"),
        ("quarterly", "per_volume=4 combine_months=4,7 combined_numbers=each", "1:1 1:2/3 1:4 2:1"),
    ],
)
def test_numbers_follow_the_pattern(predict, frequency, pattern, numbers):
    issues = predict(frequency, f"first_date=2024-01-01 {pattern}", "2025-01-01", "volume number")
    assert [":".join(issue) for issue in issues] == numbers.split()


def test_months_can_be_combined_across_the_new_year(predict):
    pattern = "first_date=2024-11-01 per_volume=11 combine_months=12,1"
    assert predict("monthly", pattern, "2025-02-01", "number issue_date") == [
        ("1", "2024-11-01"),
        ("2", "2024-12-01"),
        ("3", "2025-02-01"),
    ]


def test_an_irregular_title_predicts_nothing(predict):
    assert predict("irregular", "first_date=2024-01-01", "2030-01-01") == []


def test_a_new_pattern_takes_over_from_its_first_date(serials):
    numbers = "volume=5 number=3 per_volume=4"
    serials.enters(f"SetPattern journal=J first_date=2024-03-20 frequency=quarterly {numbers}")
    assert serials.reads("issues", "volume number issue_date", until="2024-09-30") == [
        ("5", "1", "2024-01-15"),
        ("5", "2", "2024-02-15"),
        ("5", "3", "2024-03-20"),
        ("5", "4", "2024-06-20"),
        ("6", "1", "2024-09-20"),
    ]


def test_a_pattern_that_goes_back_over_old_numbers_warns(serials):
    outcome = serials.enters(
        "SetPattern journal=J first_date=2024-06-01 volume=4 number=2 per_volume=9"
    )
    assert "expected twice" in outcome.warnings[0].message


def test_nothing_is_expected_while_a_journal_is_discontinued(serials):
    serials.enters("""
        2024-02-20 ChangeJournal journal=J status=discontinued
        2024-05-01 ChangeJournal journal=J status=current
    """)
    assert serials.reads("issues", "number", as_of="2024-04-30") == ["1", "2"]
    assert serials.reads("issues", "number", as_of="2024-06-30") == ["1", "2", "5", "6"]


@pytest.mark.parametrize(
    ("fault", "field"),
    [
        ("", "per_volume"),
        ("per_volume=12 volume_months=1", "volume_months"),
        ("per_volume=12 volume=XII", "volume"),
        ("per_volume=12 number=0", "number"),
        ("per_volume=12 number=13", "number"),
        ("per_volume=12 weekdays=mon", "weekdays"),
        ("per_volume=12 weeks=first", "weeks"),
        ("per_volume=12 frequency=weekly days_of_month=1", "days_of_month"),
        ("per_volume=12 omit_dates=02-30", "omit_dates"),
        ("per_volume=12 frequency=annual omit_months=1", "omit_months"),
        ("per_volume=12 combine_months=7,8;8,9", "combine_months"),
        ("per_volume=12 combine_months=8,7", "combine_months"),
    ],
)
def test_an_impossible_pattern_is_refused(serials, fault, field):
    refusal = serials.is_refused(
        f"SetPattern journal=J first_date=2024-01-15 volume=1 number=1 {fault}"
    )
    assert (refusal.code, refusal.field) == ("invalid", field)


def test_an_old_patterns_next_issue_past_the_end_hides_none_of_the_new_patterns(clerk):
    clerk.enters("""
        AddJournal journal=J title=T frequency=annual
        SetPattern journal=J first_date=2024-01-15 volume=1 number=1 per_volume=1
        SetPattern journal=J first_date=2024-03-01 volume=3 number=1 per_volume=12 frequency=monthly
        2024-04-10 ChangeJournal journal=J status=discontinued
    """)
    assert clerk.reads("issues", "issue_date") == ["2024-01-15", "2024-03-01", "2024-04-01"]
