from collections import Counter

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.fines import POSTINGS
from stackroom.domain.circulation.queues import HOLDS
from stackroom.domain.circulation.records import ASIDE, LOANS, USE
from stackroom.domain.circulation.rules import rule_of
from stackroom.domain.people.records import PEOPLE

REPORT_OPTIONS = {"account": {"person": "1"}}


def opening(dice):
    return [
        {"type": "SetLoanRule", "days": 7, "fine_per_day": "0.25", "max_renewals": 2},
        {"type": "SetLoanRule", "category": "faculty", "days": 5, "until_term_end": True},
        {"type": "SetTerm", "term": "A", "last": dice.near(0, 60)},
    ]


def policy(dice):
    category = dice.choice(["student", "faculty", None])
    spell = {"first": (first := dice.near(10, 20)), "last": max(first, dice.near(10, 10))}
    term = {"term": dice.choice("ABC")}
    rule = {
        "days": dice.randint(0, 20),
        "fine_per_day": dice.amount(1),
        "grace_days": dice.randint(0, 2),
        "max_fine": dice.choice([None, "5"]),
        "calendar": dice.choice(["next-open", "open-days", "ignore"]),
        "until_term_end": dice.random() < 0.3,
    }
    return dice.choice(
        [
            [{"type": "SetLoanRule", "category": category, **rule}],
            [{"type": "DeleteLoanRule", "category": category or "student"}],
            [{"type": "SetBorrowingLimits", "category": category, "max_loans": 3, "max_owed": 30}],
            [{"type": "SetClosedWeekdays", "weekdays": dice.sample(["fri", "sat", "sun"], 2)}],
            [{"type": "CloseDays", **spell, "yearly": dice.random() < 0.3}],
            [{"type": "OpenDays", **spell}, {"type": "MoveDueDates"}],
            [{"type": "SetTerm", **term, "last": dice.near(0, 90)}, {"type": "CarryLoans", **term}],
        ]
    )


def at_the_desk(dice):
    book, person = {"accession": dice.book()}, {"person": dice.person()}
    override = {"override": dice.random() < 0.3}
    charge, discharge = {"type": "ChargeBook", **book, **person}, {"type": "DischargeBook", **book}
    hold = {"type": "PlaceHold", **book, **person}
    choices = [
        (12, [charge | override]),
        (14, [discharge]),
        (1, [{"type": "ChargeToGuest", **book, "name": "A Guest", **person}]),
        (1, [{"type": "ChargeToGuest", **book, "name": "A Guest"}]),
        (1, [{"type": "ChargeToPlace", **book, "place": dice.choice(["bindery", "missing"])}]),
        (3, [{"type": "RenewLoan", **book, **override}]),
        (2, [{"type": "RecallBook", **book}]),
        (1, [{"type": "ClaimReturned", **book}]),
        (1, [{"type": "DeclareLost", **book, "replacement": dice.amount(9)}]),
        (2, [{"type": "UndoCharge", **book}]),
        (3, [{"type": "UndoDischarge", **book}]),
        (1, [discharge, {"type": "UndoDischarge", **book}]),
        (4, [hold]),
        (1, [hold, discharge, charge, {"type": "UndoCharge", **book}]),
        (2, [{"type": "FillHold", **book}]),
        (6, [{"type": "CancelHold", **book, **person}]),
        (3, [{"type": "ExpireHolds"}]),
        (5, [{"type": "PayFine", **person, "amount": dice.amount(5)}]),
        (2, [{"type": "WaiveFine", **person, "amount": dice.amount(2)}]),
        (1, [{"type": "SendNotices", "again_after": dice.choice([None, 10])}]),
    ]
    weights, proposals = zip(*choices, strict=True)
    return dice.choices(proposals, weights)[0]


def propose(dice):
    steps = [step for _ in range(4) for step in at_the_desk(dice)]
    return policy(dice) + steps if dice.random() < 0.25 else steps


def check(state, day):
    loans, aside = dict(state.scan(LOANS)), dict(state.scan(ASIDE))
    assert not loans.keys() & aside.keys()
    assert not any(BOOKS.get(state, book).deleted for book in [*loans, *aside])
    for loan in loans.values():
        assert not PEOPLE.get(state, loan.person).deleted
        assert loan.charged <= min(day, loan.due)
        assert rule_of(state, loan).number == loan.rule
    assert all(count >= 0 for _, count in state.scan(USE))
    lent_here = [x for x in loans.values() if x.charged.year >= 2022]  # Not in an earlier system.
    assert sum(count for _, count in state.scan(USE)) >= len(lent_here)

    holds = [hold for _, hold in state.scan(HOLDS) if not hold.ended]
    assert len({hold.key for hold in holds}) == len(holds)
    assert not any(PEOPLE.get(state, hold.person).deleted for hold in holds)
    ready = sorted((hold.copy, hold.number, hold.person) for hold in holds if hold.copy)
    assert ready == [(book, at.hold, at.person) for book, at in aside.items() if at.hold]

    owed = Counter()
    for (person, *_), posting in state.scan(POSTINGS):
        owed[person] += posting.amount
    credited = {key[0] for key, _ in state.scan(POSTINGS) if key[3] in ("credit", "found")}
    for person, amount in owed.items():
        assert amount >= 0 or person in credited
        assert not (amount and PEOPLE.get(state, person).deleted)
