"""The runs behind `overall`. Rivals take turns, so that a slow spell falls on all alike."""

import shutil
import sys
from collections import defaultdict
from datetime import timedelta
from pathlib import Path
from statistics import median

from stackroom.bench.history import DAYS, FIRST_DAY, write_history
from stackroom.bench.processes import Run, baseline, run, stackroom

REPORTS = ("loans", "notices", "fines", "fines-due", "budget", "reminders", "book-01")
# Days into the history. Each run asks for a day that none has before.
ERAS = {"year 1": 300, "year 5": 1_700, "year 10": 3_400}
BARE_IMPORTS = "import click, msgspec, lmdb, eventsourcing.persistence"


class Trial:
    """Histories of one size, the library last made from the whole one, and the runs so far."""

    def __init__(self, folder: Path, events: int) -> None:
        self.events, self._folder = events, folder
        self.library, self._scratch = folder / "library", folder / "scratch"
        self.whole, self.circulation = folder / "whole.jsonl", folder / "circulation.jsonl"
        self.runs: defaultdict[str, list[Run]] = defaultdict(list)
        self.bytes_on_disk: dict[str, int] = {}
        folder.mkdir()
        write_history(self.whole, events)
        write_history(self.circulation, events, circulation_only=True)

    def seconds(self, name: str) -> float:
        return median(each.seconds for each in self.runs[name])

    def peak_bytes(self, name: str) -> int:
        return max(each.private_bytes for each in self.runs[name])

    def _note(self, name: str, done: Run) -> None:
        self.runs[name].append(done)
        print(f"{self.events:>11,} {name:<30}{done.seconds:8.3f} s", file=sys.stderr, flush=True)

    def _weigh(self, name: str, path: Path) -> None:
        files = list(path.iterdir()) if path.is_dir() else [path]
        self.bytes_on_disk[name] = sum(file.stat().st_blocks * 512 for file in files)

    def load(self) -> None:
        shutil.rmtree(self.library, ignore_errors=True)
        stackroom(self.library, "init")
        self._note("submit", stackroom(self.library, "submit", self.whole))

    def time_whole_history(self) -> None:
        self.load()
        self._note("rebuild", stackroom(self.library, "rebuild"))
        self._note("verify", stackroom(self.library, "verify"))
        self._weigh("Whole history: log", self.library / "log.mdb")
        self._weigh("Whole history: projections", self.library / "projections")

    def time_circulation(self) -> None:
        self._scratch.mkdir()
        ours, plain, aggregates, stripped, floor = (self._scratch / name for name in "labcf")
        stackroom(ours, "init")
        self._note("our submit", stackroom(ours, "submit", self.circulation))
        self._note("(a)", baseline("plain_sqlite", self.circulation, plain))
        self._note("(b)", baseline("aggregates", "submit", self.circulation, aggregates))
        self._note("(c)", baseline("stripped", "submit", self.circulation, stripped))
        self._note("floor", baseline("floor", self.circulation, floor))
        self._note("our rebuild", stackroom(ours, "rebuild"))
        self._note("(b)'s replay", baseline("aggregates", "replay", aggregates))
        self._note("(c)'s rebuild", baseline("stripped", "rebuild", stripped))
        self._weigh("Circulation: log", ours / "log.mdb")
        self._weigh("Circulation: projections", ours / "projections")
        self._weigh("Circulation: (a)", plain)
        self._weigh("Circulation: (b)", aggregates)
        shutil.rmtree(self._scratch)

    def time_reports(self, turn: int) -> None:
        """Today is the history's last day: years after it, everything would be overdue."""
        days = {"today": DAYS} | {era: days + turn for era, days in ERAS.items()}
        for report in REPORTS:
            for era, count in days.items():
                day = FIRST_DAY + timedelta(count)
                done = stackroom(self.library, "report", report, "--as-of", day)
                self._note(f"{report}, {era}", done)

    def time_desk(self, turn: int) -> None:
        book = ("--accession", f"new{turn}")
        stackroom(self.library, "do", "add-book", *book, "--title", f"New {turn}")
        self._note("do", stackroom(self.library, "do", "charge-book", *book, "--person", 12))
        self._note("bare imports", run(sys.executable, "-c", BARE_IMPORTS))
        self._note("audit", stackroom(self.library, "audit", "--book", 7 + turn))
