"""Forgetting a person in a large library, beside a plain command."""

import argparse
import tempfile
from pathlib import Path

from stackroom import Library
from stackroom.bench.corrections import Timings
from stackroom.bench.processes import compile_package, hardware


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--titles", type=int, default=200_000)
    parser.add_argument("--people", type=int, default=10_000)
    parser.add_argument("--runs", type=int, default=15)
    options = parser.parse_args()
    compile_package()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "library")
        with Library.create(path) as library:
            library.submit(
                {"type": "AddBook", "accession": str(n), "title": f"Title {n}"}
                for n in range(1, options.titles + 1)
            )
            library.submit(
                {"type": "AddPerson", "person": f"P{n}", "name": f"Reader {n}"}
                | {"email": f"reader{n}@example.org"}
                for n in range(options.people)
            )
        timings = Timings(path)
        for turn in range(1, options.runs + 1):
            timings.time("`do`", "do", "charge-book", "--accession", turn, "--person", "P0")
            timings.time("Forget a person", "do", "forget-person", "--person", f"P{turn}")
        print(f"{hardware()}. {options.titles:,} titles, {options.people:,} people; medians.\n")
        print("| Measure | Time | Beside | Ratio |\n|---|---|---|---|")
        timings.show("Forget a person", "`do`")


if __name__ == "__main__":
    main()
