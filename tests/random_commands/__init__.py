"""Seeded random histories of all commands, valid or not, many of them entered late.

Each subject's module has:

- `opening(dice)`: commands for the first day, so that others have something to work on;
- `propose(dice)`: a few random commands, to be dated and submitted in that order;
- `REPORT_OPTIONS`: options for each of its reports that needs some;
- `check(state, day)`: assertions that hold of the state on every day.
"""

import random
from datetime import date, timedelta

from random_commands import (
    alerts,
    books,
    borrowers,
    circulation,
    journal_holdings,
    journal_titles,
    journals,
    orders,
    people,
    retention,
    stock,
)

SUBJECTS = (
    people,
    books,
    journals,
    orders,
    circulation,
    journal_titles,
    journal_holdings,
    borrowers,
    stock,
    alerts,
    retention,
)
FIRST_DAY = date(2022, 1, 3)
REPORT_OPTIONS = {name: o for subject in SUBJECTS for name, o in subject.REPORT_OPTIONS.items()}


class Dice(random.Random):
    """Codes come from small pools, so that commands collide."""

    day = FIRST_DAY

    def person(self):
        return str(self.randint(1, 8))

    def book(self):
        return str(self.randint(1, 10))

    def supplier(self):
        return self.choice(["V1", "V2", "P1"])

    def fund(self):
        return self.choice(["F1", "F2", "F3"])

    def journal(self):
        return self.choice(["J1", "J2", "J3"])

    def amount(self, most=50):
        return f"{self.randint(1, most * 100) / 100:.2f}"

    def near(self, before=0, after=30):
        return self.day + timedelta(self.randint(-before, after))


def batches(seed, count=20, size=40):
    dice = Dice(seed)
    yield [{"date": FIRST_DAY, **each} for subject in SUBJECTS for each in subject.opening(dice)]
    present = FIRST_DAY
    for _ in range(count):
        batch = []
        for _ in range(size):
            present += timedelta(dice.random() < 0.6)
            dice.day = present - timedelta(dice.randint(1, 60) if dice.random() < 0.3 else 0)
            batch += [{"date": dice.day, **each} for each in dice.choice(SUBJECTS).propose(dice)]
        yield batch
