"""Undoing and correcting in a long history, beside the commands that made the mistakes."""

import argparse
import tempfile
from collections import defaultdict
from datetime import timedelta
from pathlib import Path
from statistics import median

from stackroom import Library
from stackroom.bench.history import DAYS, FIRST_DAY, write_history
from stackroom.bench.marc import catalogue
from stackroom.bench.processes import compile_package, hardware, stackroom
from stackroom.bench.trials import REPORTS

IMPORTED = 2_000
REASON = ("--reason", "Benchmark")


class Timings:
    """Whole processes, by name. Those that are compared take turns."""

    def __init__(self, library: Path) -> None:
        self._library = library
        self._seconds: defaultdict[str, list[float]] = defaultdict(list)

    def time(self, name: str, *arguments: object) -> None:
        self._seconds[name].append(stackroom(self._library, *arguments).seconds)

    def latest(self) -> int:
        with Library(self._library) as library:
            return library.outline().latest

    def show(self, name: str, beside: str | None = None) -> None:
        seconds = median(self._seconds[name])
        other = median(self._seconds[beside]) if beside else None
        compared = f"{beside}: {other:.2f} s | {seconds / other:.2f}" if other else " | "
        print(f"| {name} | {seconds:.2f} s | {compared} |")


def _at_the_desk(timings: Timings, turn: int) -> None:
    book = ("--accession", f"new{turn}")
    timings.time("add", "do", "add-book", *book, "--title", f"New {turn}")
    timings.time("`do`", "do", "charge-book", *book, "--person", 12)
    charge = ("--generation", timings.latest())
    timings.time("Correct a charge", "correct", *charge, "--set", "person=13", *REASON)
    timings.time("Undo a charge", "undo", *charge, *REASON)


def _import(timings: Timings, file: Path) -> None:
    timings.time("the import", "import", "books", file)
    timings.time("Undo an import", "undo", "--generation", timings.latest(), *REASON)


def _old_loans(library: Path, count: int) -> list[int]:
    """The positions of some charges from the history's first year."""
    with Library(library) as opened:
        rows = opened.audit(type="ChargeBook", first=FIRST_DAY + timedelta(100), limit=count).rows
    return [row["position"] for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    compile_package()
    with tempfile.TemporaryDirectory() as folder:
        library, history, marc = (Path(folder, name) for name in ("library", "history", "marc"))
        write_history(history, options.events)
        marc.write_bytes(catalogue(IMPORTED))
        stackroom(library, "init")
        stackroom(library, "submit", history)
        timings, today = Timings(library), ("--as-of", FIRST_DAY + timedelta(DAYS))
        for turn in range(3 * options.runs):
            _at_the_desk(timings, turn)
        for position in _old_loans(library, options.runs):
            old = ("--position", position, "--with-dependents")
            timings.time("Undo a loan of ten years ago", "undo", *old, *REASON)
        for _ in range(options.runs):
            _import(timings, marc)
        for _ in range(options.runs):
            for name in REPORTS:
                timings.time(f"today's `{name}`", "report", name, *today)
                timings.time(f"`{name}` before them all", "report", name, *today, "--generation", 1)
        print(f"{hardware()}. {options.events:,} events; medians.\n")
        print("| Measure | Time | Beside | Ratio |\n|---|---|---|---|")
        timings.show("Undo a charge", "`do`")
        timings.show("Correct a charge", "`do`")
        timings.show("Undo an import", "the import")
        timings.show("Undo a loan of ten years ago")
        for name in REPORTS:
            timings.show(f"`{name}` before them all", f"today's `{name}`")


if __name__ == "__main__":
    main()
