"""Give the same batches to a library and to the model, and compare them as they go."""

import json
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from itertools import zip_longest

from simulation.model import FORGOTTEN, REPORTS, Cut, Disagreement, Model
from simulation.proposals import FIRST_DAY, Dice


class Simulation:
    def __init__(self, library, seed):
        self.library, self.seed = library, seed
        self.model, self.dice = Model(), Dice(seed)
        self.answers = Counter()  # By command and refusal code, which is None for acceptance.
        self.rows = Counter()  # Compared, by report.

    def run(self, commands, years):
        try:
            while self.answers.total() < commands:
                self.submit(self.dice.batch(self.model.now, years * 365 / commands))
                if self.dice.random() < 0.1:
                    self.compare_at_random()
            self.compare(None, None)
        except Disagreement as error:
            error.add_note(f"Seed {self.seed}; the library is in {self.library.path}")
            raise
        return self

    def submit(self, batch):
        keep_going, dry_run = self.dice.random() < 0.9, self.dice.random() < 0.02
        outcome = self.library.submit(batch, keep_going=keep_going, dry_run=dry_run, again=True)
        refused = {each.line: each for each in outcome.refused}
        for line, command in enumerate(batch, 1):
            code = refused[line].code if line in refused else None
            self.answers[command["type"], code] += 1
            try:
                self.model.follow(command, code)
            except Disagreement as error:
                answer = f"{code}: {refused[line].message}" if code else "accepted"
                typed = json.dumps(command, default=str)
                raise Disagreement(f"{typed}\n{error}\nthe product says {answer}") from None
        kept = not dry_run and len(refused) < len(batch) and (keep_going or not refused)
        if outcome.generation != (self.model.generation if kept else None):
            raise Disagreement(f"{batch} made generation {outcome.generation}")
        self.model.end_batch(kept)

    def compare_at_random(self):
        dice = self.dice
        back = dice.choice(
            [dice.randint(-40, 40), dice.randint(0, (dice.present - FIRST_DAY).days)]
        )
        generation = dice.choice([None, dice.randrange(self.model.generation)])
        self.compare(None if dice.random() < 0.03 else dice.present - timedelta(back), generation)

    def compare(self, as_of, generation):
        for name, rows_at in REPORTS.items():
            journals = Cut(self.model.facts, as_of or date.max, generation).all("journal")
            asked = [{"journal": each["code"]} for each in journals] if name == "issues" else [{}]
            for options in asked:
                listing = self.library.report(name, as_of=as_of, generation=generation, **options)
                cut = Cut(self.model.facts, as_of or date.fromisoformat(listing.as_of), generation)
                expected = list(rows_at(cut, **options))
                self.rows[name] += len(expected)
                if difference := first_difference(expected, listing.rows):
                    where = f"{name} {options} as of {as_of}, generation {generation}"
                    raise Disagreement(f"{where}\n{difference}")


def as_json(value):
    if isinstance(value, Decimal):
        return f"{value + 0:.2f}"
    return value.isoformat() if isinstance(value, date) else value


def comparable(rows, fields):
    """The forgotten have no number or name to be filed by, so their rows are set apart."""
    rows = [{field: as_json(row[field]) for field in fields or row} for row in rows]
    nameless = [row for row in rows if row.get("person", "").startswith(FORGOTTEN[:-1])]
    named = [row for row in rows if row not in nameless]
    nameless = [row | {"person": FORGOTTEN} for row in nameless]
    return named + sorted(nameless, key=repr)


def first_difference(expected, found):
    fields = expected[0] if expected else None
    pairs = zip_longest(comparable(expected, fields), comparable(found, fields))
    for number, (ours, theirs) in enumerate(pairs, 1):
        if ours != theirs:
            return f"row {number}: the model has {ours}\nthe product has {theirs}"
    return None
