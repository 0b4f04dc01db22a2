"""Journals that do not simply count volumes and numbers, and checking their issues in."""

import pytest


@pytest.fixture
def titled(clerk):
    def titled(frequency, pattern):
        return clerk.enters(f"""
            AddSupplier supplier=V name=Agent kind=vendor
            AddJournal journal=J title=T frequency={frequency} vendor=V
            SetPattern journal=J {pattern}
        """)

    return titled


def said(outcome):
    return " ".join(each.message for each in outcome.warnings)


def statement(clerk, day):
    return clerk.reads("holdings", "holdings current lacking", journal="J", as_of=day)[0]


@pytest.mark.parametrize(
    ("frequency", "pattern", "issues"),
    [
        ("quarterly", "number=151 numbering=continuous", ":151 :152 :153 :154 :155"),
        ("semiannual", "number=1 per_volume=2", "2024:1 2024:2 2025:1"),
        ("semiannual", "volume=12A number=1 per_volume=2", "12A:1 12A:2 13A:1"),
        ("annual", "volume=1999/00 number=1 per_volume=1", "1999/00:1 2000/01:1"),
        ("annual", "volume=2024/2025", "2024/2025: 2025/2026:"),
        ("semiannual", "volume=12 number=A1 per_volume=2", "12:A1 12:A2 13:A1"),
        (
            "quarterly",
            "volume=10 number=38 per_volume=4 numbering=continuous place_in_volume=1",
            "10:38 10:39 10:40 10:41 11:42",
        ),
        (
            "quarterly",
            "volume=10 number=37 per_volume=4 numbering=continuous place_in_volume=4",
            "10:37 11:38 11:39 11:40 11:41",
        ),
    ],
)
def test_volumes_and_numbers_count_on_as_they_are_written(
    clerk, titled, frequency, pattern, issues
):
    titled(frequency, f"first_date=2024-01-15 {pattern}")
    rows = clerk.reads("issues", "volume number", until="2025-01-15")
    assert [":".join(row) for row in rows] == issues.split()


def test_a_running_number_that_may_open_its_volume_is_queried(titled):
    pattern = "first_date=2024-01-15 volume=10 number=38 per_volume=4 numbering=continuous"
    assert "no.38 is taken as issue 2 of the 4" in said(titled("quarterly", pattern))


@pytest.mark.parametrize(
    ("frequency", "pattern", "dates"),
    [
        ("biennial", "", "2024-01-10 2026-01-10 2028-01-10"),
        ("triennial", "", "2024-01-10 2027-01-10"),
        ("annual", "every=5", "2024-01-10 2029-01-10"),
        ("monthly", "every=4", "2024-01-10 2024-05-10 2024-09-10 2025-01-10"),
        ("weekly", "every=3", "2024-01-10 2024-01-31 2024-02-21"),
        ("daily", "every=10", "2024-01-10 2024-01-20 2024-01-30"),
        ("monthly", "month_exceptions=2:30", "2024-01-10 2024-02-29 2024-03-10"),
        ("monthly", "month_exceptions=2:first-mon", "2024-01-10 2024-02-05 2024-03-10"),
        ("biweekly", "month_exceptions=2:15", "2024-01-10 2024-01-24 2024-02-15 2024-03-06"),
    ],
)
def test_issues_come_at_any_interval_and_a_month_may_differ(
    clerk, titled, frequency, pattern, dates
):
    titled(frequency, f"first_date=2024-01-10 volume=1 number=1 per_volume=9 {pattern}")
    assert clerk.reads("issues", "issue_date", until=dates.split()[-1]) == dates.split()


def test_a_biennial_that_goes_by_its_year_skips_one(clerk, titled):
    titled("biennial", "first_date=2024-06-01")
    assert clerk.reads("issues", "volume", until="2028-06-01") == ["2024", "2026", "2028"]


@pytest.mark.parametrize(
    ("start", "seasons"),
    [
        ("first_date=2025-03-15 volume_months=1", ["Spring 2025", "Summer 2025"]),
        ("first_date=2025-06-15 volume_months=1", ["Summer 2025", "Autumn 2025"]),
        ("first_date=2025-03-15 per_volume=4 place_in_volume=1", ["Spring 2025", "Summer 2025"]),
    ],
)
def test_a_season_goes_by_the_place_in_the_volume(clerk, titled, start, seasons):
    numbers = "volume=2025 number=151 numbering=continuous"
    titled("quarterly", f"{start} {numbers} seasons=spring,summer,autumn,winter")
    assert clerk.reads("issues", "season", until="2025-12-31")[:2] == seasons


@pytest.mark.parametrize(
    ("frequency", "pattern", "cover"),
    [
        ("monthly", "volume=8 volume_months=1 volume_caption=Jg.", "Jg. 8, Jan. 2024"),
        ("bimonthly", "number=61 number_caption=no. cover_dates=months", "no. 61, Jan/Feb 2024"),
        ("monthly", "volume=8 number=1 per_volume=12 number_caption=Heft", "v.8 Heft 1"),
        ("weekly", "volume=8 volume_months=1 volume_caption=Vol.", "Vol. 8, Jan. 1, 2024"),
    ],
)
def test_an_issue_is_cited_and_claimed_as_the_journal_prints_it(
    clerk, titled, run, frequency, pattern, cover
):
    titled(frequency, f"first_date=2024-01-01 {pattern}")
    assert clerk.reads("issues", "cover")[0] == cover
    assert cover in run("report reminder-letters --as-of 2024-03-01").stdout
    assert f"Received {cover} of" in run("do receive-issue --journal J --date 2024-01-02").stdout


def test_issues_with_no_numbers_are_held_and_lacking_by_their_dates(clerk, titled):
    titled("monthly", "first_date=2024-01-01 volume=8 volume_months=1 volume_caption=Jg.")
    clerk.enters("""
        2024-06-02 ReceiveIssue journal=J cover='Jg. 8, Januar 2024'
        2024-06-02 ReceiveIssue journal=J cover=2024-02
        2024-06-02 ReceiveIssue journal=J issue_date=2024-03-20
        2024-06-02 ReceiveIssue journal=J volume=8 number='June 2024'
    """)
    current, lacking = "Jg. 8, Jan. 2024-Mar. 2024, June 2024", "Jg. 8, Apr. 2024-May 2024"
    assert statement(clerk, "2024-06-02") == (None, current, lacking)


def test_a_journal_with_no_volumes_is_held_by_its_numbers(clerk, titled):
    titled("monthly", "first_date=2024-01-15 number=151")
    clerk.enters("""
        AddBackVolumes journal=J first_volume=1 last_volume=150 without_volumes=yes first_year=2011
        ChangeBackVolumes journal=J first_volume=1 missing_volumes=7,9
        2024-01-20 ReceiveIssue journal=J
        2024-03-20 ReceiveIssue journal=J number=153
        2024-03-20 ReceiveIssue journal=J number=9
        2024-03-21 HoldReminder journal=J number=152
        2024-03-22 WithdrawIssues journal=J number=1-2 reason=discarded
    """)
    assert statement(clerk, "2024-03-31") == ("no.3-6, 8-151, 153 (2011-2024)", None, "no.7, 152")


@pytest.mark.parametrize(
    ("volume", "run", "held"),
    [
        ("12A", "first_volume=1 last_volume=11 printed_as=1A", "v.1A-12A (2010-2024)"),
        ("2024", "first_volume=2010 last_volume=2023", "2010-2024"),
        ("2024/25", "first_volume=2010 last_volume=2023 printed_as=2010/11", "2010/11-2024/25"),
    ],
)
def test_back_volumes_join_those_checked_in_however_they_are_written(
    clerk, titled, volume, run, held
):
    titled("annual", f"first_date=2024-01-15 volume={volume}")
    clerk.enters(f"""
        AddBackVolumes journal=J {run} first_year=2010
        2024-01-20 ReceiveIssue journal=J volume={volume.lower().replace("/", "-")}
    """)
    assert statement(clerk, "2024-02-01") == (held, None, None)


@pytest.mark.parametrize(("first", "status"), [("01-15", "complete"), ("07-15", "partial")])
def test_a_first_volume_of_running_numbers_is_whole_if_begun_at_its_start(
    clerk, titled, first, status
):
    numbers = "volume=10 number=19 volume_months=1 numbering=continuous"
    titled("semiannual", f"first_date=2024-{first} {numbers}")
    clerk.enters("2024-07-20 ReceiveIssue journal=J\n2024-12-20 ReceiveIssue journal=J")
    assert clerk.reads("volumes", "status", as_of="2025-01-05")[0] == status


def test_a_cover_date_picks_its_issue_or_is_refused(clerk, titled):
    titled("daily", "first_date=2024-01-02 volume=20 number=1 volume_months=1 omit_dates=01-06")
    clerk.enters("2024-01-05 ReceiveIssue journal=J issue_date=2024-01-05")
    assert clerk.reads("arrivals", "number", as_of="2024-01-05") == ["4"]
    for typed in ("issue_date=2024-01-06", "cover='Jan. 2024'", "cover='30 Feb 2024'", "cover=x"):
        assert clerk.is_refused(f"2024-01-07 ReceiveIssue journal=J {typed}").code == "invalid"


def test_a_late_issue_keeps_its_true_cover_date(serials):
    serials.enters("2024-04-02 ReceiveIssue journal=J volume=5 number=1 issue_date=2024-03-30")
    assert serials.reads("issues", "issue_date expected")[0] == ("2024-03-30", "2024-01-15")


def test_an_index_with_no_number_does_not_take_the_next_issues_place(serials):
    assert serials.is_refused("ReceiveIssue journal=J category=index").code == "invalid"
    serials.enters("""
        2024-01-20 ReceiveIssue journal=J volume=5 category=index
        2024-01-20 MarkIssueMissing journal=J volume=4 number=index
    """)
    assert statement(serials, "2024-01-31") == (None, None, "v.4 index; v.5 no.1")


@pytest.mark.parametrize(
    ("typed", "cited"), [("part=1", "v.5 suppl. 1"), ("number='Suppl 1'", "v.5 Suppl 1")]
)
def test_a_supplement_to_a_volume_is_held_and_undone_as_it_was_typed(serials, typed, cited):
    serials.enters(f"2024-01-10 ReceiveIssue journal=J volume=5 category=supplement {typed}")
    assert serials.reads("holdings", "notes") == [[f"Supplements and indexes: {cited}"]]
    serials.enters(f"2024-01-10 UndoCheckIn journal=J volume=5 {typed}")
    assert serials.reads("holdings", "notes") == [[]]


@pytest.mark.parametrize(
    ("number", "warning"),
    [("1/25", "all 25 numbers"), ("3,5", "all 3 numbers"), ("3-9", ""), ("5/6", ""), ("4/6", "")],
)
def test_a_number_that_is_unlikely_to_be_a_combined_issue_is_queried(clerk, number, warning):
    clerk.enters("AddJournal journal=J title=T frequency=monthly")
    words = said(clerk.enters(f"ReceiveIssue journal=J volume=15 number={number}"))
    assert warning in words
    assert bool(words) == bool(warning)


def test_a_supplement_that_was_marked_missing_comes_under_the_same_name(serials):
    named = "journal=J volume=4 part='suppl. 2'"
    serials.enters(f"MarkIssueMissing {named}\n2024-01-05 ReceiveIssue {named}")
    assert statement(serials, "2024-01-04") == (None, None, "v.4 suppl. 2")
    assert statement(serials, "2024-01-05") == (None, None, None)


def test_a_back_issue_is_accepted_for_a_copy_that_was_added_since(serials):
    serials.enters("""
        2024-01-20 ReceiveIssue journal=J
        2024-01-26 ChangeJournal journal=J copies=2
        2024-01-27 ReceiveIssue journal=J volume=5 number=1 copy=2
    """)
    assert (
        "took 2" in serials.is_refused("2024-01-28 ReceiveIssue journal=J number=1 copy=3").message
    )


def test_a_repeated_check_in_warns_that_it_took_a_future_issue(serials):
    assert said(serials.enters("2024-01-20 ReceiveIssue journal=J")) == ""
    assert "checked in twice" in said(serials.enters("2024-01-20 ReceiveIssue journal=J"))


def test_a_skipped_part_is_lacking_and_claimed(serials):
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J number=1 part=1
        2024-01-17 ReceiveIssue journal=J number=1 part=3
    """)
    assert statement(serials, "2024-01-31") == (None, "v.5 no.1", "v.5 no.1 pt.2")
    assert serials.reads("reminders", "number part", as_of="2024-01-31") == [("1", "2")]
    serials.enters("2024-02-01 ReceiveIssue journal=J number=1 part=2")
    assert serials.reads("reminders", "number part", as_of="2024-02-01") == []


def test_predicted_parts_are_checked_in_one_after_another(clerk, titled):
    titled("monthly", "first_date=2024-01-15 volume=5 number=1 per_volume=12 parts=2")
    clerk.enters("\n".join(f"2024-{d} ReceiveIssue journal=J" for d in ("01-16", "01-30", "02-16")))
    came = clerk.reads("arrivals", "number part", since="2024-01-01")
    assert came == [("1", "1"), ("1", "2"), ("2", "1")]
    assert clerk.reads("reminders", "number part", as_of="2024-03-14") == [("2", "2")]


@pytest.mark.parametrize(
    ("fault", "field"),
    [
        ("number=1 per_volume=4 numbering=continuous place_in_volume=5", "place_in_volume"),
        ("number=2 per_volume=4 place_in_volume=1", "place_in_volume"),
        ("number=1 per_volume=4 month_exceptions=13:1", "month_exceptions"),
        ("number=1 per_volume=4 frequency=semimonthly every=2", "every"),
        ("volume_months=1 frequency=weekly cover_dates=month", "number"),
        ("frequency=irregular", "number"),
    ],
)
def test_a_numbering_that_makes_no_sense_is_refused(serials, fault, field):
    refusal = serials.is_refused(f"SetPattern journal=J first_date=2024-01-15 volume=1 {fault}")
    assert (refusal.code, refusal.field) == ("invalid", field)


def test_a_journal_with_volumes_still_needs_its_volume_named(serials):
    assert serials.is_refused("MarkIssueMissing journal=J number=1").field == "volume"
    assert serials.is_refused("MarkIssueMissing journal=J volume=5").field == "number"
    serials.enters("AddJournal journal=K title=K frequency=irregular")
    assert serials.is_refused("MarkIssueMissing journal=K number=1").field == "volume"


@pytest.mark.parametrize(
    ("pattern", "coverage"),
    [("volume=12A number=3 per_volume=4", "12A 3 12A 4"), ("number=61", " 61  62")],
)
def test_kbart_gives_the_numbers_where_a_volume_would_promise_too_much(
    clerk, titled, pattern, coverage
):
    titled("quarterly", f"first_date=2024-07-01 {pattern}")
    clerk.enters("""
        2024-07-02 ReceiveIssue journal=J
        2024-10-02 ReceiveIssue journal=J
        2024-12-01 ChangeJournal journal=J status=discontinued
    """)
    row = clerk.library.export_records("journals", "kbart").decode().splitlines()[1].split("\t")
    assert " ".join(row[at] for at in (4, 5, 7, 8)) == coverage
