"""A journal's checkpoint changes no answer: it is compared with the plain rule on long runs."""

import random
from datetime import date, timedelta

import pytest

from stackroom.domain.journals.holdings import all_volumes
from stackroom.domain.journals.kardex import Kardex, kardex_of
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.statements import statement
from stackroom.projections.journals.holdings_checkpoints import volumes_for_statement

FIRST = date(2022, 1, 3)
WEEKS = 80


def weekly_run(dice, lateness=60):
    """Most issues come on time. Some entries are late, and a few reopen or renumber issues."""
    journal = {"journal": "J"}
    pattern = {"type": "SetPattern", "volume": 1, "number": 1, "per_volume": 20, **journal}
    yield {"type": "AddJournal", "title": "W", "frequency": "weekly", "copies": 2, **journal}
    yield pattern | {"first_date": FIRST}

    def issue(week):
        return journal | {"volume": week // 20 + 1, "number": week % 20 + 1}

    for week in range(WEEKS):
        day, earlier = FIRST + timedelta(weeks=week), issue(dice.randint(0, week))
        if dice.random() < 0.85:
            copy = dice.choice([None, None, None, 1])
            yield {"type": "ReceiveIssue", "date": day, "copy": copy, **issue(week)}
        others = [
            {"type": "ReceiveIssue", **earlier},
            {"type": "UndoCheckIn", **earlier},
            {"type": "MarkIssueMissing", **earlier},
            {"type": "MarkIssueMissing", **earlier, "volume": 0},
            {"type": "UnmarkIssueMissing", **earlier},
            {"type": "SendReminders"},
            {"type": "ChangeJournal", "ends": dice.choice([None, day + timedelta(30)]), **journal},
            {"type": "ChangeJournal", "status": "discontinued", **journal},
            {"type": "ChangeJournal", "status": "current", "ends": None, **journal},
            pattern | {"first_date": day} | dice.choice([earlier, issue(week), issue(week)]),
            {"type": "WithdrawIssues", "reason": dice.choice(["lost", "discarded"]), **earlier},
            {"type": "ReceiveIssue", "category": "supplement", **earlier},
            {"type": "ReceiveIssue", "part": 2, **earlier},
            {"type": "ReceiveIssue", **issue(week + dice.randint(1, 30))},
            {"type": "ReceiveIssue", **earlier, "number": "20/21"},
            {"type": "RecordReminderResponse", "response": "never-published", **earlier},
            {"type": "AddBackVolumes", "first_volume": 1, "missing_issues": "1:3", **journal},
        ]
        if dice.random() < 0.4:
            (other,) = dice.choices(others, [4, 2, 1, 1, 1, 4, 1, 0.5, 3, 1, 2, 1, 1, 1, 0.5, 1, 1])
            yield other | {"date": max(FIRST, day - timedelta(dice.choice([0, 0, lateness])))}


def answers(kardex, day):
    numbers = [(str(volume), str(number)) for volume in range(5) for number in (1, 7, 14, 20)]
    return kardex.outstanding(day), [kardex.find_predicted(*each, day) for each in numbers]


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 30))]
)
def test_a_checkpoint_gives_the_answers_of_the_plain_rule_on_every_day(library, seed):
    library.submit(list(weekly_run(random.Random(seed))), date=FIRST, keep_going=True)

    def compare(snapshot):
        resumed = 0
        for week in range(0, WEEKS + 8, 4):
            day = FIRST + timedelta(weeks=week)
            # Rules also ask the present state about a past day.
            for state in (snapshot.tables.as_of(day), snapshot.tables):
                journal = JOURNALS.lookup(state, "J")
                fast, plain = kardex_of(state, journal), Kardex(state, journal)
                assert answers(fast, day) == answers(plain, day), day
                start = next(fast.upcoming(day), None)
                if start != next(plain.upcoming(day), None):
                    assert plain.standing(start).has_come
                    assert start.date <= day
                    resumed += 1
        return resumed

    assert library._workspace.read(compare) > 0


@pytest.mark.parametrize("lateness", [0, 60])
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 30))]
)
def test_a_holdings_statement_is_the_same_from_a_checkpoint(library, seed, lateness):
    library.submit(list(weekly_run(random.Random(seed), lateness)), date=FIRST, keep_going=True)

    def compare(snapshot):
        shortened = 0
        for week in range(0, WEEKS + 8, 3):
            day = FIRST + timedelta(weeks=week)
            state = snapshot.tables.as_of(day)
            plain = Kardex(state, JOURNALS.lookup(state, "J"))
            fast, volumes = volumes_for_statement(state, snapshot.tables, plain.journal, day)
            assert statement(fast, volumes) == statement(plain, all_volumes(plain, day)), day
            shortened += fast._stories is None
        return shortened

    assert library._workspace.read(compare) > 0 or lateness


def test_a_checkpoint_passes_an_issue_whose_numbers_span_two_volumes(clerk):
    clerk.enters("""
        AddJournal journal=J title=Monthly frequency=monthly
        SetPattern journal=J first_date=2024-01-15 volume=1 number=12 per_volume=12 \
            combine_months=1,2 combined_numbers=each
        2024-06-20 ReceiveIssue journal=J volume=2 number=5
        2024-06-21 ReceiveIssue journal=J volume=2 number=3
    """)
    assert clerk.reads("reminders", "number", as_of="2024-07-01") == ["12/1", "2", "4"]


def test_a_checkpoint_forgets_an_absent_issue_once_it_has_come(clerk):
    clerk.enters("""
        AddJournal journal=J title=Monthly frequency=monthly
        SetPattern journal=J first_date=2024-01-15 volume=1 number=1 per_volume=12
        2024-06-20 ReceiveIssue journal=J volume=1 number=6
        2024-06-21 ReceiveIssue journal=J volume=1 number=1/3
        2024-11-20 ReceiveIssue journal=J volume=1 number=7/11
        2025-03-20 ReceiveIssue journal=J volume=1 number=12
        2025-06-20 ReceiveIssue journal=J volume=2 number=1/5
        2025-06-21 ReceiveIssue journal=J volume=2 number=6
    """)

    def absent(snapshot):
        kardex = kardex_of(snapshot.tables, JOURNALS.lookup(snapshot.tables, "J"))
        return [issue.number for issue in kardex.checkpoint.absent]

    assert clerk.library._workspace.read(absent) == ["4", "5"]


def test_a_late_check_in_of_one_copy_reopens_an_issue_that_a_later_day_had_settled(clerk):
    clerk.enters("""
        AddJournal journal=J title=Monthly frequency=monthly copies=2
        SetPattern journal=J first_date=2024-01-15 volume=1 number=1 per_volume=12
        2024-06-20 ReceiveIssue journal=J volume=1 number=6
        2024-07-01 AddBackVolumes journal=J first_volume=1 last_volume=1
        2024-06-25 ReceiveIssue journal=J volume=1 number=2 copy=2
    """)
    assert clerk.reads("reminders", "number", as_of="2024-07-02") == ["2"]
