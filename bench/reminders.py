"""The reminder queue and the holdings of 4,000 titles of 20 years, today and ten years back."""

import random
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import takewhile
from pathlib import Path

from stackroom import Library
from stackroom.domain.journals.patterns import Pattern
from stackroom.domain.journals.prediction import issues_of
from stackroom.domain.journals.records import Frequency

TITLES, YEARS, SUPPLIERS = 4000, 20, 200
FIRST = date(2005, 1, 1)
ISSUES_A_YEAR: dict[Frequency, int] = {"weekly": 52, "monthly": 12, "bimonthly": 6, "quarterly": 4}
# Of every twenty titles, which so average almost thirteen issues a year.
SHARES: dict[Frequency, int] = {"weekly": 2, "monthly": 9, "bimonthly": 4, "quarterly": 5}
MIX = [frequency for frequency, share in SHARES.items() for _ in range(share)]
NEVER_COMES = 0.01


def _pattern(title: int) -> Pattern:
    frequency = MIX[title % len(MIX)]
    return Pattern(FIRST + timedelta(title % 28), frequency, "1", "1", ISSUES_A_YEAR[frequency])


def _opening() -> Iterator[dict[str, object]]:
    for number in range(SUPPLIERS):
        yield {"type": "AddSupplier", "supplier": number, "name": f"P{number}", "kind": "publisher"}
    for title in range(TITLES):
        pattern = _pattern(title)
        named = {"journal": title, "frequency": pattern.frequency}
        yield {"type": "AddJournal", "title": f"T{title}", "publisher": title % SUPPLIERS, **named}
        numbers = {"volume": 1, "number": 1, "per_volume": pattern.per_volume}
        yield {"type": "SetPattern", "first_date": pattern.first_date, **numbers, **named}


def _history(end: date) -> dict[int, list[dict[str, object]]]:
    """Each year's commands in the order of their dates, with reminders sent every quarter."""
    dice = random.Random(1)
    dated: list[tuple[date, dict[str, object]]] = []
    for title in range(TITLES):
        for issue in takewhile(lambda each: each.date <= end, issues_of(_pattern(title))):
            came = issue.date + timedelta(dice.randint(0, 12))
            if came <= end and dice.random() > NEVER_COMES:
                named = {"journal": title, "volume": issue.volume, "number": issue.number}
                dated.append((came, {"type": "ReceiveIssue", **named}))
    for year in range(FIRST.year, end.year + 1):
        dated += [(date(year, month, 1), {"type": "SendReminders"}) for month in (1, 4, 7, 10)]
    years: dict[int, list[dict[str, object]]] = {}
    for day, command in sorted(dated, key=lambda pair: pair[0]):
        years.setdefault(day.year, []).append({"date": day, **command})
    return years


def main() -> None:
    end = date(FIRST.year + YEARS - 1, 12, 31)
    with tempfile.TemporaryDirectory() as folder:
        path, years = Path(folder) / "library", _history(end)
        started = time.perf_counter()
        with Library.create(path) as library:
            for batch in (list(_opening()), *years.values()):
                outcome = library.submit(batch, date=FIRST)
                assert not outcome.refused, outcome.refused[0]
        commands = sum(map(len, years.values()))
        print(f"{TITLES:,} titles, {commands:,} commands: {time.perf_counter() - started:.0f} s")
        years.clear()
        for day in (end, end.replace(year=end.year - 10)):
            for report in ("reminders", "holdings"):
                started = time.perf_counter()
                with Library(path) as library:
                    rows = len(library.report(report, as_of=day).rows)
                print(f"{report} as of {day}: {rows:,} rows, {time.perf_counter() - started:.2f} s")


if __name__ == "__main__":
    main()
