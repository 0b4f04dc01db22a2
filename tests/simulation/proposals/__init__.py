"""Random commands. Most name records that the model knows of, and many are wrong or late.

Each subject's `propose` yields a weight, a type and fields for each of its commands.
"""

import random
from datetime import date, timedelta

from simulation.proposals import books, journals, orders

FIRST_DAY = date(2019, 1, 7)
SUBJECTS = (books.people, books.catalogue, books.lending, journals.propose, orders.propose)
WORDS = ("The Atom", "atoms", "Ångström", "Baker", "A Zone", "Éther", "O'Hara", "Part 2", "Part 10")


class Dice(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.present = self.day = FIRST_DAY
        self.count, self.so_far = 0, []

    def fresh(self):
        self.count += 1
        return self.count

    def name(self):
        return f"{self.choice(WORDS)} {self.fresh()}"

    def amount(self, most):
        return f"{self.randint(1, most * 100) / 100:.2f}"

    def near(self, before, after):
        return self.day + timedelta(self.randint(-before, after))

    def maybe(self, chance=0.5, **fields):
        return {name: value for name, value in fields.items() if self.random() < chance}

    def one_of(self, **fields):
        return dict([self.choice(list(fields.items()))])

    def code(self, records):
        """Nearly always that of one of these."""
        return self.choice(records)["code"] if records and self.random() < 0.97 else "404"

    def batch(self, now, days):
        """A few commands, with `days` between them on average."""
        commands = self.so_far = []
        for _ in range(self.randint(1, 6)):
            self.present += timedelta(int(days + self.random()))
            late = self.choice([0] * 7 + [1, self.randint(2, 10), self.randint(2, 90)])
            self.day = self.present - timedelta(late)
            offers = list(self.choices(SUBJECTS, [2, 2, 6, 6, 5])[0](self, now))
            _, name, fields = self.choices(offers, [weight for weight, *_ in offers])[0]
            commands.append({"type": name, "date": self.day, **fields} | self.slip())
        return commands

    def slip(self):
        slips = [{"misspelt": 1}, {"type": "Misspelt"}, {"date": date(2999, 1, 1)}]
        return self.choice(slips) if self.random() < 0.01 else {}
