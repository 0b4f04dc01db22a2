"""Each output format on a catalogue of 22,000 books."""

import random
import statistics
import time

from stackroom.formats.writing.renderers import render
from stackroom.formats.writing.setup import Setup
from stackroom.projections.listing import Column, Listing

BOOKS, RUNS = 22_000, 3
WORDS = "a the of and theory history introduction optics tides computation société Ångström"
CASES = {
    "table, to a file": ("table", Setup()),
    "table, 100 columns": ("table", Setup(columns=100)),
    **{name: (name, Setup()) for name in ("json", "csv", "html", "xlsx", "pdf")},
}


def catalogue() -> Listing:
    dice, words = random.Random(1), WORDS.split()
    rows = [
        {
            "accession": str(number),
            "author": f"{dice.choice(words[4:]).title()}, {dice.choice('ABCDEF')}.",
            "title": " ".join(dice.choices(words, k=dice.randint(2, 14))).capitalize(),
            "call_number": f"QA{dice.randint(1, 999)} .B{dice.randint(1, 99)}",
            "received": f"2024-03-{dice.randint(1, 28):02}",
            "price": f"{dice.randint(5, 200)}.50",
        }
        for number in range(1, BOOKS + 1)
    ]
    kinds = {"received": "date", "price": "money"}
    columns = tuple(Column(name, kinds.get(name, "text")) for name in rows[0])
    return Listing(title="Books by author", columns=columns, rows=rows)


def main() -> None:
    listing = catalogue()
    print(f"{BOOKS:,} rows; medians of {RUNS}")
    for name, (output_format, setup) in CASES.items():
        seconds = []
        for _ in range(RUNS):
            start = time.perf_counter()
            size = len(render(listing, output_format, setup))
            seconds.append(time.perf_counter() - start)
        print(f"{name:20}{statistics.median(seconds):7.2f} s{size / 1e6:7.1f} MB")


if __name__ == "__main__":
    main()
