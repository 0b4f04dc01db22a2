from stackroom.domain.core.registers import MERGED_INTO
from stackroom.domain.people.alerts import ALERTS

REPORT_OPTIONS = {}


def opening(dice):
    return [{"type": "JoinAlert", "person": str(number), "bulletin": True} for number in (1, 2, 3)]


def propose(dice):
    topic = dice.choice([{"bulletin": True}, {"journal": dice.journal()}])
    return [{"type": dice.choice(["JoinAlert", "LeaveAlert"]), "person": dice.person(), **topic}]


def check(state, day):
    assert not any(state.get(MERGED_INTO, person) for (person, _), _ in state.scan(ALERTS))
