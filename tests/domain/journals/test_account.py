"""Back volumes, check-ins, losses and replacements make one account of what is held."""

import random
import re
from datetime import date, timedelta

import pytest


def statement(clerk, day, journal="J"):
    return clerk.reads("holdings", "holdings lacking", journal=journal, as_of=day)[0]


def claims(clerk, day):
    return [":".join(each) for each in clerk.reads("reminders", "volume number", as_of=day)]


@pytest.fixture
def irregular(clerk):
    clerk.enters("AddJournal journal=J title=T frequency=irregular")
    return clerk


@pytest.mark.parametrize("title", ["serials", "irregular"])
def test_filling_two_gaps_in_a_back_volume_makes_no_new_one(request, title):
    clerk = request.getfixturevalue(title)
    outcome = clerk.enters("""
        AddBackVolumes journal=J first_volume=1 last_volume=4 first_year=2020 last_year=2023
        ChangeBackVolumes journal=J first_volume=1 missing_issues=2:3,2:9
        2024-01-02 ReceiveIssue journal=J volume=2 number=3
        2024-01-02 ReceiveIssue journal=J volume=2 number=9
        2024-01-03 ChangeBackVolumes journal=J first_volume=1 missing_volumes=4
    """)
    assert outcome.warnings == []
    assert statement(clerk, "2024-01-10") == ("v.1-3 (2020-2022)", "v.4")
    assert clerk.reads("volumes", "years status", as_of="2024-01-10") == [("2021", "complete")]
    assert not [each for each in claims(clerk, "2024-06-01") if each.startswith("2:")]


@pytest.mark.parametrize(
    ("pattern", "came", "lacking"),
    [
        ("volume=5 number=1 per_volume=4", "5:2 5:3 6:2", "5:1 5:4 6:1"),
        ("volume=5 number=3 per_volume=3", "7:1", "5:3 6:1 6:2 6:3"),
        ("volume=5 number=1", "5:1 6:3", "6:1 6:2"),
        ("volume=2024 number=41 numbering=continuous", "2024:41 2025:44", "2024:42 2024:43"),
        ("volume=2024 number=41 numbering=continuous", "2024:41 2025:44 2025:42", "2025:43"),
        ("number=R7", ":R7 :R9", ":R8"),
        ("volume=5 number=1 per_volume=4", "5:1 55:1", ""),
    ],
)
def test_an_irregular_title_claims_what_its_count_skips(irregular, pattern, came, lacking):
    irregular.enters(f"SetPattern journal=J first_date=2024-01-01 {pattern}")
    for volume, number in (each.split(":") for each in came.split()):
        named = f"volume={volume}" if volume else ""
        irregular.enters(f"2024-02-01 ReceiveIssue journal=J {named} number={number}")
    assert claims(irregular, "2024-12-01") == lacking.split()


def test_a_gap_listed_after_a_check_in_takes_it_away_until_another_comes(serials):
    serials.enters("""
        SetPattern journal=J frequency=annual first_date=2024-01-15 volume=10 number=1 per_volume=1
        2024-01-20 ReceiveIssue journal=J
        2024-06-01 AddBackVolumes journal=J first_volume=9 last_volume=11 missing_volumes=10
        2024-06-03 ReceiveIssue journal=J volume=10 number=1
    """)
    assert statement(serials, "2024-06-02") == ("v.9, v.11", "v.10")
    assert statement(serials, "2024-06-03") == ("v.9-11", None)


def test_a_lost_issue_is_lacking_and_is_claimed_only_when_a_replacement_is_asked_for(serials):
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J
        2024-01-20 WithdrawIssues journal=J volume=5 number=1 reason=lost
        2024-02-02 MarkIssueMissing journal=J volume=5 number=1
        2024-02-05 ReceiveIssue journal=J volume=5 number=1
        2024-02-07 UndoCheckIn journal=J volume=5 number=1
    """)
    assert statement(serials, "2024-02-01") == (None, "v.5 no.1")
    days = ("2024-01-19", "2024-02-01", "2024-02-02", "2024-02-05", "2024-02-07")
    statuses = [serials.reads("issues", "status", as_of=day)[0] for day in days]
    assert statuses == ["received", "withdrawn", "late", "received", "late"]
    assert [claims(serials, day) for day in days] == [[], [], ["5:1"], [], ["5:1"]]


def test_an_issue_is_held_while_any_copy_is(serials):
    serials.enters("""
        ChangeJournal journal=J copies=2
        2024-01-16 ReceiveIssue journal=J
        2024-01-20 WithdrawIssues journal=J volume=5 number=1 copy=2 reason=damaged
    """)
    assert statement(serials, "2024-01-31") == (None, None)
    assert (
        serials.is_refused("2024-01-21 ReceiveIssue journal=J number=1 copy=1").code == "duplicate"
    )
    serials.enters("2024-01-21 ReceiveIssue journal=J number=1 copy=2")


def test_discarded_volumes_are_neither_held_nor_lacking(irregular):
    irregular.enters("""
        AddBackVolumes journal=J first_volume=1 last_volume=9 missing_volumes=2 missing_issues=3:1
        2024-02-01 WithdrawIssues journal=J volume=1 last_volume=4 reason=discarded
        2024-02-01 WithdrawIssues journal=J volume=7 reason=lost
        2024-03-01 ReplaceVolumes journal=J volume=7
    """)
    assert statement(irregular, "2024-02-01") == ("v.5-6, v.8-9", "v.7")
    assert statement(irregular, "2024-03-01") == ("v.5-9", None)


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("WithdrawIssues reason=lost volume=5 number=1", "unknown-record"),
        ("WithdrawIssues reason=lost volume=3", "unknown-record"),
        ("WithdrawIssues reason=lost", "invalid"),
        ("WithdrawIssues reason=lost volume=5 number=9-3", "invalid"),
        ("WithdrawIssues reason=lost volume=5 last_volume=4", "invalid"),
        ("WithdrawIssues reason=lost volume=5 last_volume=6 number=1", "invalid"),
        ("ReplaceVolumes volume=3", "invalid"),
    ],
)
def test_only_what_is_held_is_withdrawn_and_only_what_is_lacking_replaced(serials, command, code):
    assert serials.is_refused(f"{command} journal=J").code == code


SIZE, BACK_VOLUMES = 4, 2


def volume_issues(volume):
    return {(volume, number) for number in range(1, SIZE + 1)}


def spanned(text):
    ends = [[int(n) for n in each.split("-")] for each in text.split(", ")]
    return [number for each in ends for number in range(each[0], each[-1] + 1)]


def issues_in(text):
    """Reads a statement as a reader would: a volume with no numbers stands for all of them."""
    found, run = set(), r"\d+(?:-\d+)?(?:, \d+(?:-\d+)?)*"
    for volumes, numbers in re.findall(rf"v\.({run})(?: no\.({run}))?", text or ""):
        for volume in spanned(volumes):
            found |= {(volume, n) for n in spanned(numbers)} if numbers else volume_issues(volume)
    return found


class PlainSets:
    """A quarterly's issues as sets, with the commands that say the same to the library."""

    def __init__(self, dice):
        self.dice, self.published = dice, volume_issues(1) | volume_issues(2)
        self.held = self.published - {(1, 2), (1, 4), (2, 1)}
        self.claimed, self.discarded = set(), set()

    def quarter(self, issue):
        self.published.add(issue)
        self.claimed.add(issue)
        if self.dice.random() < 0.75:
            yield self.receive(issue)
        lacking = sorted(self.published - self.held - self.discarded)
        volume = self.dice.randint(1, issue[0] - 1)
        its_issues = volume_issues(volume)
        match self.dice.randrange(7):
            case 0 | 1 if lacking:
                yield self.receive(self.dice.choice(lacking))
            case 2 if self.held:
                self.held.remove(lost := self.dice.choice(sorted(self.held)))
                yield {"type": "WithdrawIssues", "reason": "lost", **named(lost)}
            case 3 if its_issues & self.held:
                self.held -= its_issues
                self.claimed -= its_issues
                self.discarded |= its_issues
                yield {"type": "WithdrawIssues", "reason": "discarded", "volume": volume}
            case 4 if its_issues - self.held:
                self.held |= its_issues
                self.claimed -= its_issues
                self.discarded -= its_issues
                yield {"type": "ReplaceVolumes", "volume": volume}

    def receive(self, issue):
        self.held.add(issue)
        self.claimed.discard(issue)
        return {"type": "ReceiveIssue", **named(issue)}


def named(issue):
    return {"volume": issue[0], "number": issue[1]}


@pytest.mark.parametrize("frequency", ["quarterly", "irregular"])
@pytest.mark.parametrize(
    "seed", [0, 1, 2, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 40))]
)
def test_statements_and_claims_agree_with_a_plain_set_of_issues(clerk, frequency, seed):
    clerk.enters(
        f"""
        AddJournal journal=J title=T frequency={frequency} grace_days=0
        SetPattern journal=J first_date=2015-01-01 volume=3 number=1 per_volume={SIZE}
        AddBackVolumes journal=J first_volume=1 last_volume=2 missing_issues=1:2,1:4,2:1
        """,
        date="2014-12-01",
    )
    sets, commands, expected = PlainSets(random.Random(seed)), [], {}
    for count in range(24):
        year, quarter = divmod(count, SIZE)
        issue, day = (BACK_VOLUMES + 1 + year, quarter + 1), date(2015 + year, 3 * quarter + 1, 5)
        commands += ({"journal": "J", "date": day, **each} for each in sets.quarter(issue))
        # That an irregular issue is out is known only once a later one has come.
        if frequency == "quarterly" or issue in sets.held:
            lacking = sets.published - sets.held - sets.discarded
            expected[day + timedelta(10)] = set(sets.held), lacking, set(sets.claimed)
        elif frequency == "irregular" and quarter == SIZE - 1:
            commands.append({"journal": "J", "date": day, **sets.receive(issue)})
    assert clerk.library.submit(commands).refused == []
    for day, (held, lacking, claimed) in expected.items():
        (row,) = clerk.library.report("holdings", as_of=day).rows
        said_lacking = issues_in(row["lacking"])
        assert said_lacking == lacking, day
        assert (issues_in(row["holdings"]) - said_lacking) | issues_in(row["current"]) == held, day
        assert set(claims(clerk, day)) == {f"{volume}:{number}" for volume, number in claimed}, day
