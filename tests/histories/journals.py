from stackroom.domain.journals.records import DISTRIBUTIONS, JOURNALS

REPORT_OPTIONS = {}


def opening(dice):
    pattern = {"first_date": dice.day, "volume": 1, "number": 1, "per_volume": 12}
    return [
        {"type": "AddJournal", "journal": "J1", "title": "One", "frequency": "monthly"},
        {"type": "SetPattern", "journal": "J1", **pattern},
    ]


def propose(dice):
    return [
        {"type": "AddDistribution", "journal": "J1", "copy": 1, "people": [dice.person()]},
        {"type": "ReceiveIssue", "journal": "J1", "volume": 1, "number": dice.randint(1, 12)},
    ]


def check(state, day):
    assert all(state.get(JOURNALS.records, key[0]) for key, _ in state.scan(DISTRIBUTIONS))
