"""Proposing a pattern from covers or from check-ins, and noticing when a journal leaves it."""

import pytest

from stackroom.domain.core.errors import UsageError


@pytest.mark.parametrize(
    ("covers", "pattern", "following"),
    [
        (
            "v.8 no.11, Nov. 2024; v.8 no.12, Dec. 2024",
            "Monthly; 12 to a volume",
            "v.9 no.1, Jan. 2025",
        ),
        (
            "no. 61, Jan/Feb 2024; no. 62, Mar/Apr 2024",
            "Bimonthly; numbers run on",
            "no. 63, May/June 2024",
        ),
        (
            "Jg. 8, Nov. 2019\nJg. 8, Dez. 2019",
            "Monthly; a new volume in January",
            "Jg. 9, Jan. 2020",
        ),
        ("v.3 no.1, Jan 2024; v.3 no.4, Apr 2024", "Monthly; 12 to a volume", "v.3 no.5, May 2024"),
        (
            "Vol. 2 No. 3, Autumn 2024; Vol. 2 No. 4, Winter 2024",
            "Quarterly; 4 to a volume",
            "Vol. 3 No. 1, Spring 2025",
        ),
        (
            "v.5 no.6, June 2024; v.5 no.7/8, July/August 2024; v.5 no.9, Sept. 2024",
            "Monthly; July and August as one; 12 to a volume",
            "v.5 no.10, Oct. 2024",
        ),
        (
            "v.5 no.5, May 2024; v.5 no.6, June 2024; v.5 no.7, September 2024",
            "Monthly; none in July and August; 10 to a volume",
            "v.5 no.8, Oct. 2024",
        ),
        (
            "v.40 no.51, 19 December 2024; v.40 no.52, December 26th, 2024",
            "Weekly; a new volume in January",
            "v.41 no.1, Jan. 2, 2025",
        ),
        (
            "no.7, 2024-01-01; no.8, 2024-02-05; no.9, 2024-03-04",
            "Monthly on the first Mon; numbers run on",
            "no. 10, Apr. 1, 2024",
        ),
        (
            "v.10 no.41, Oct 2024; v.11 no.42, Jan 2025",
            "Quarterly; a new volume in January; numbers run on",
            "v.11 no.43, Apr. 2025",
        ),
        ("12(3) Mar 2024; 12 (4), Apr 2024", "Monthly; 12 to a volume", "v.12 no.5, May 2024"),
        ("Band 12A, 2020; Band 13A, 2022", "Biennial; 1 to a volume", "Band 14A, 2024"),
    ],
)
def test_a_few_covers_give_the_pattern_and_the_next_issue(clerk, covers, pattern, following):
    assert clerk.reads("proposed-pattern", "pattern issue", covers=covers)[0] == (
        pattern,
        following,
    )


def test_the_proposal_shows_a_year_and_adopting_it_predicts_the_same(serials):
    covers = "no. 61, Jan/Feb 2024; no. 62, Mar/Apr 2024"
    shown = serials.reads("proposed-pattern", "number", covers=covers)
    assert shown == ["63", "64", "65", "66", "67", "68"]
    serials.enters(f"AdoptPattern journal=J covers='{covers}'")
    assert serials.reads("issues", "number", until="2025-03-01") == ["61", "62", *shown]


@pytest.mark.parametrize(
    ("covers", "cause"),
    [
        ("v.1 no.1, Jan 2024", "from 2 to"),
        ("v.1 no.1; v.1 no.2", "each with its date"),
        ("v.1 no.1, Jan 2024; v.1 no.2, Fbe 2024", "cannot read 'v.1 no.2, Fbe 2024'"),
        ("v.1 no.1, Jan 2024; v.1 no.9, Feb 2024", "no regular pattern"),
        ("v.1 no.1, Spring 2024; v.1 no.2, July 2024; no.3, 2025", "no regular pattern"),
    ],
)
def test_covers_that_give_no_pattern_are_refused_with_the_cause(serials, covers, cause):
    assert cause in serials.is_refused(f"AdoptPattern journal=J covers='{covers}'").message
    with pytest.raises(UsageError, match=cause):
        serials.library.report("proposed-pattern", covers=covers)


def test_the_days_on_which_issues_came_give_the_pattern(serials):
    serials.enters("""
        AddJournal journal=K title=K frequency=irregular
        2024-01-20 ReceiveIssue journal=K volume=3 number=1
        2024-04-11 ReceiveIssue journal=K volume=3 number=2
        2024-08-02 ReceiveIssue journal=K volume=3 number=3
        2024-08-02 AdoptPattern journal=K
    """)
    issues = serials.reads("issues", "volume number issue_date", journal="K", until="2025-01-31")
    assert issues[-2:] == [("3", "4", "2024-10-20"), ("4", "1", "2025-01-20")]
    assert "no 3 latest check-ins" in serials.is_refused("AdoptPattern journal=J").message


def test_a_monthly_that_has_become_a_quarterly_has_drifted_until_that_is_adopted(serials):
    days = ("01-16", "04-18", "07-15", "10-20")
    serials.enters("\n".join(f"2024-{day} ReceiveIssue journal=J" for day in days))
    assert serials.reads("pattern-drift", "journal", as_of="2024-07-31") == []
    assert serials.reads("pattern-drift", "drift proposed") == [
        (
            "the last 3 issues came at least 63 days late",
            "Quarterly; 4 to a volume; from v.5 no.1 on 2024-01-16",
        )
    ]
    serials.enters("2024-10-20 AdoptPattern journal=J")
    assert serials.reads("pattern-drift", "journal") == []
    assert serials.reads("reminders", "number", as_of="2024-12-31") == []


def test_two_numbers_that_were_not_predicted_are_a_drift_and_one_is_not(serials):
    serials.enters("2024-01-16 ReceiveIssue journal=J volume=50 number=1")
    assert serials.reads("pattern-drift", "drift") == []
    serials.enters("2024-02-16 ReceiveIssue journal=J volume=50 number=2")
    assert serials.reads("pattern-drift", "drift") == ["v.50 no.1 and v.50 no.2 were not predicted"]


@pytest.mark.parametrize(
    ("entry", "start"),
    [
        ("2024-{month}-20 ReceiveIssue journal=J number={n} issue_date=2024-{month}-15", "01-15"),
        ("2024-{month}-{day} ReceiveIssue journal=J number={n}", "01-20"),
    ],
)
def test_a_monthly_that_now_comes_every_other_month_is_proposed_as_bimonthly(serials, entry, start):
    for n, (month, day) in enumerate([("01", 20), ("03", 18), ("05", 14), ("07", 12)], 1):
        serials.enters(entry.format(n=n, month=month, day=day))
    assert serials.reads("pattern-drift", "proposed", as_of="2024-08-01") == [
        f"Bimonthly; 6 to a volume; from v.5 no.1 on 2024-{start}"
    ]
