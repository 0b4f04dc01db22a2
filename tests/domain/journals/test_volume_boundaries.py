"""When a volume begins, has gaps, and counts as open, partial or complete.

J is a monthly whose v.5 no.1 is dated 2024-01-15. K has no pattern until a test gives it one.
"""

import pytest


@pytest.fixture
def serials(serials):
    serials.enters("AddJournal journal=K title=Gazette frequency=irregular")
    return serials


def volumes(serials, day="2024-01-01", journal="K"):
    return serials.reads("volumes", "volume status", journal=journal, as_of=day)


def came(issues):
    """Check-ins of K, from pairs such as `5:1`."""
    pairs = (each.split(":") for each in issues.split())
    return "\n".join(f"ReceiveIssue journal=K volume={v} number={n}" for v, n in pairs)


def test_fewer_than_sixty_skipped_numbers_are_a_gap_and_more_are_a_new_numbering(serials):
    serials.enters(came("1:101 1:161 2:101 2:162"))
    lacking = serials.reads("volumes", "volume lacking", journal="K")
    assert lacking == [("1", "102-160"), ("2", None)]


def test_a_volume_is_partial_if_it_starts_neither_at_1_nor_where_the_last_ended(serials):
    serials.enters(f"""
        AddBackVolumes journal=K first_volume=6
        {came("1:1 1:2 2:3 2:4 3:1 4:3 5:index 6:5 7:1")}
        ChangeJournal journal=K status=discontinued
    """)
    assert [volume for volume, status in volumes(serials) if status != "complete"] == ["4"]


def test_an_unpredicted_volume_is_open_until_all_its_numbers_are_held_or_lacking(serials):
    serials.enters(f"""
        SetPattern journal=K first_date=2024-01-01 volume=1 number=1 per_volume=3
        AddBackVolumes journal=K first_volume=1
        {came("1:1")}
    """)
    serials.enters(came("2:1"), date="2024-02-01")
    serials.enters(came("2:3"), date="2024-03-01")
    assert volumes(serials, "2024-02-01") == [("1", "complete"), ("2", "open")]
    assert volumes(serials, "2024-03-02") == [("1", "complete"), ("2", "incomplete")]
    assert serials.reads("volumes", "last_received", journal="K")[-1] == "2024-03-01"


def test_a_volume_begins_with_the_date_or_the_arrival_of_its_first_issue(serials):
    assert volumes(serials, "2024-01-14", "J") == []
    assert volumes(serials, "2024-01-15", "J") == [("5", "open")]
    assert serials.reads("holdings", "current", journal="J", as_of="2024-01-15") == [None]
    assert serials.reads("holdings", "lacking", journal="J", as_of="2024-12-31") == ["v.5"]
    serials.enters("2024-01-10 ReceiveIssue journal=J")
    assert volumes(serials, "2024-01-10", "J") == [("5", "open")]


def test_the_years_of_back_volumes_are_given_only_where_they_are_known(serials):
    serials.enters("""
        AddBackVolumes journal=K first_volume=1 last_volume=3 first_year=1990 last_year=1999
        AddBackVolumes journal=K first_volume=5 last_volume=6 last_year=2005
    """)
    (held,) = serials.reads("holdings", "holdings", journal="K")
    assert held == "v.1-3 (1990-1999), v.5-6 (to 2005)"


def test_a_volume_with_its_full_count_is_complete_wherever_its_numbers_start(serials):
    pattern = "first_date=2024-01-01 volume=5 number=9 per_volume=2 numbering=continuous"
    serials.enters(f"SetPattern journal=K {pattern}\n{came('4:7 4:8')}")
    assert volumes(serials) == [("4", "complete")]


def test_a_back_volume_is_not_opened_by_a_late_issue_nor_a_current_one_lacking(serials):
    serials.enters(f"""
        AddBackVolumes journal=K first_volume=1
        {came("1:1")}
        AddBackVolumes journal=J first_volume=4 last_volume=5 missing_volumes=5
    """)
    assert volumes(serials) == [("1", "complete")]
    assert serials.reads("holdings", "lacking", journal="J", as_of="2024-01-15") == [None]


def test_a_pattern_replaced_on_its_own_first_day_leaves_no_trace(serials):
    pattern = "SetPattern journal=K frequency=annual first_date=2024-01-01 volume=1 volume_months=1"
    serials.enters(f"{pattern} number=5\n{pattern} number=1\n{came('1:1')}")
    assert volumes(serials) == [("1", "complete")]
