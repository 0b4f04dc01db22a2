"""The same work with the log in LMDB and in PostgreSQL on loopback, both syncing every commit."""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

from stackroom import Library
from stackroom.bench.catalogue import seconds
from stackroom.bench.history import write_history
from stackroom.tests import postgres_server

EVENTS, SINGLES, STARTS = 100_000, 200, 5


def measure(path: Path, history: Path, log: str | None) -> dict[str, float]:
    numbers = itertools.count()
    with Library.create(path, log=log) as library:

        def batch() -> None:
            assert library.submit_files(history).accepted == EVENTS

        def single() -> None:
            assert library.do("AddBook", accession=f"N{next(numbers)}", title="New").generation

        def process() -> None:
            line = ["-L", str(path), "do", "add-book", "--title", "New", "--accession"]
            command = [sys.executable, "-m", "stackroom", *line, f"N{next(numbers)}"]
            subprocess.run(command, check=True, capture_output=True)

        return {
            "one batch, commands/s": EVENTS / seconds(batch),
            "rebuild, events/s": EVENTS / seconds(library.rebuild),
            "backup, events/s": EVENTS / seconds(lambda: library.backup(path.parent / "backups")),
            "a commit each, commands/s": 1 / seconds(single, SINGLES),
            "report budget, ms": 1000 * seconds(lambda: library.report("budget"), STARTS),
            "stackroom do, ms": 1000 * seconds(process, STARTS),
        }


def main() -> None:
    if postgres_server.programs() is None:
        print(f"Skipped: {postgres_server.ABSENT}.")
        return
    with (
        tempfile.TemporaryDirectory() as name,
        postgres_server.running(durable=True) as server,
        server.database() as url,
    ):
        folder = Path(name)
        write_history(history := folder / "history.jsonl", EVENTS)
        local = measure(folder / "local", history, None)
        shared = measure(folder / "shared", history, url)
        joining = seconds(lambda: Library.create(folder / "branch", log=url).close())
    print(f"{f'{EVENTS:,} events':28}{'LMDB':>10}{'PostgreSQL':>12}")
    for what in local:
        print(f"{what:28}{local[what]:10,.0f}{shared[what]:12,.0f}")
    print(f"{'joining, events/s':28}{'':10}{EVENTS / joining:12,.0f}")


if __name__ == "__main__":
    main()
