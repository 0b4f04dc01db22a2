"""Retentions so long that links are sealed and none is erased, which no twin could repeat.

`tests/retention/` erases them from these same histories.
"""

REPORT_OPTIONS = {}


def opening(dice):
    return []


def propose(dice):
    days = dice.choice([10_000, 20_000, None])
    return dice.choice([[{"type": "SetRetention", "days": days}], [{"type": "UnlinkOldLoans"}], []])


def check(state, day):
    """Nothing holds of every day."""
