"""Random histories, with undos, are unlinked again and again beside a library that is not."""

import random
from datetime import date, timedelta

import pytest
import random_commands
from random_commands import Dice, borrowers, circulation, people

from stackroom import Library

# Each report, with the columns that say who.
KEPT = {
    "loans": ("person", "name"),
    "holds": ("person", "name"),
    "in-circulation": ("person",),
    "use": (),
}
UNTOUCHED = ("loans", "holds", "fines", "fines-due", "people", "interlibrary-loans", "notices")


def history(seed, rounds):
    """Mostly the loan desk's work, on top of the usual first day."""
    yield next(random_commands.batches(seed)), random_commands.FIRST_DAY
    dice, present = Dice(seed), random_commands.FIRST_DAY
    for _ in range(rounds):
        batch = []
        for _ in range(60):
            present += timedelta(dice.random() < 0.5)
            dice.day = present - timedelta(dice.randint(1, 70) if dice.random() < 0.1 else 0)
            subject = dice.choices([circulation, borrowers, people], [16, 3, 1])[0]
            batch += [{"date": dice.day, **each} for each in subject.propose(dice)]
        yield batch, present


def figures(library, today, days):
    found = {name: library.report(name, as_of=today).rows for name in UNTOUCHED}
    found["people"] = [row for row in found["people"] if row["category"] != "guest"]
    found["cash"] = library.report("cash", as_of=today).totals
    for day in days:
        found["owed", day] = library.report("fines", as_of=day).totals
        for name, who in KEPT.items():
            rows = library.report(name, as_of=day).rows
            found[name, day] = [{k: v for k, v in row.items() if k not in who} for row in rows]
    annual = library.report("annual-report", as_of=today, since=date(today.year, 1, 1)).rows
    for measure in ("loans", "renewals", "holds", "active-readers"):
        rows = (x for x in annual if (x["section"], x["measure"]) == ("loans", measure))
        found[measure] = sum(row["count"] for row in rows)
    return found


def check(path, seed, rounds):
    chance, erased = random.Random(seed), 0
    with Library.create(path) as library:
        for number, (batch, today) in enumerate(history(seed, rounds)):
            if number == seed % 3:
                library.submit([{"type": "SetRetention", "days": 10, "date": today}])
            generation = library.submit(batch, keep_going=True).generation
            if number and generation:
                entries = library.audit(generation=generation).rows
                entry = chance.choice(entries)
                library.undo(position=entry["position"], reason="Test", with_dependents=True)
            if number >= 2:
                days = [today - timedelta(chance.randint(0, 150)) for _ in range(2)]
                before = figures(library, today, days)
                outcome = library.submit([{"type": "UnlinkOldLoans", "date": today}], again=True)
                erased += outcome.listing[0].message.startswith("Unlinked")
                assert figures(library, today, days) == before
        assert erased >= 2
        assert "an unlinked reader" in str(library.audit().rows)
        assert library.verify().problems == []


def test_what_is_open_or_owed_and_every_total_stays(tmp_path):
    check(tmp_path / "library", 1, 5)


@pytest.mark.slow
@pytest.mark.parametrize("seed", (5, 7))
def test_in_longer_histories_too(tmp_path, seed):
    check(tmp_path / "library", seed, 12)
