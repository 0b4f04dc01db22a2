"""The staff's and the readers' pages of a large library, and its search beside bare FTS5."""

import argparse
import random
import re
import sqlite3
import tempfile
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter
from urllib.parse import quote

from stackroom import Library
from stackroom.bench import large_library
from stackroom.bench.desks import serving
from stackroom.bench.page_visits import (
    COMMON_WORDS,
    PAGES,
    READER,
    SIGNED_IN,
    WHOLE_REPORTS,
    Visits,
)
from stackroom.bench.signing_in import reader_cookie
from stackroom.services.public_catalogue import CatalogueSettings
from stackroom.services.settings import Settings

PARTS = ("pages", "searches", "reports")
SLOWEST_SHOWN = 10


def fetch(address: str, path: str, cookie: str = "") -> None:
    connection = HTTPConnection(address)
    connection.request("GET", quote(path, safe="/?=&"), headers={"Cookie": cookie})
    answer = connection.getresponse()
    answer.read()
    connection.close()
    if answer.status != 200:
        raise RuntimeError(f"{path} answered with {answer.status}")


def milliseconds(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return (perf_counter() - start) * 1000


def p95(times: list[float]) -> float:
    return quantiles(times, n=20, method="inclusive")[-1]


def time_pages(visits: Visits, address: str, cookie: str, rounds: int, only: str) -> None:
    """Each round asks for every page, in a new order and with new arguments.

    No page finds the cache as its last request left it. A book is returned and another lent
    before each request, and the other desks each make an entry before each round. The first
    round, which meets a server that has just started, is given apart.
    """
    taken: dict[tuple[str, str], list[float]] = {
        (group, x): [] for group, paths in PAGES.items() for x in paths if re.search(only, x)
    }
    for number in range(rounds + 1):
        visits.other_work()
        for group, pattern in random.Random(number).sample(list(taken), len(taken)):
            path = visits.address(pattern)
            visits.scan()
            ask = partial(fetch, address, path, cookie if group == SIGNED_IN else "")
            taken[group, pattern].append(milliseconds(ask))
    print_addresses("Page", taken)
    slowest = sorted(taken, key=lambda page: p95(taken[page][1:]), reverse=True)[:SLOWEST_SHOWN]
    print_addresses("Slowest pages", {page: taken[page] for page in slowest})
    by_group = defaultdict[str, list[float]](list)
    for (group, _), (_, *times) in taken.items():
        by_group[group] += times
    by_group["All"] = [each for times in by_group.values() for each in times]
    print("| Pages | Requests | Median, ms | p95, ms |\n|---|---|---|---|")
    for group, times in by_group.items():
        print(f"| {group} | {len(times):,} | {median(times):.0f} | {p95(times):.0f} |")


def print_addresses(heading: str, taken: dict[tuple[str, str], list[float]]) -> None:
    print(f"| {heading} | First, ms | Median, ms | p95, ms |\n|---|---|---|---|")
    for (group, pattern), (first, *times) in taken.items():
        page = f"`{pattern}`" + (", signed in" if group == SIGNED_IN else "")
        print(f"| {page} | {first:.0f} | {median(times):.0f} | {p95(times):.0f} |")
    print()


def time_whole_reports(visits: Visits, address: str) -> None:
    print("\n| Report of the whole library | First, s | Again after a loan, s |\n|---|---|---|")
    for path in WHOLE_REPORTS:
        visits.other_work()
        visits.scan()
        first = milliseconds(partial(fetch, address, path))
        visits.scan()
        again = milliseconds(partial(fetch, address, path))
        print(f"| `{path}` | {first / 1000:.2f} | {again / 1000:.2f} |")


def bare_index(library: Library, path: Path) -> sqlite3.Connection:
    """The catalogue as a programmer would put it into FTS5, with its own stemming and ranking."""
    database, columns = sqlite3.connect(path), ("title", "author", "subjects", "publisher")
    database.execute(
        f"CREATE VIRTUAL TABLE books USING fts5({', '.join(columns)}, tokenize=porter)"
    )
    rows = ([row[name] for name in columns] for row in library.report("book-05").rows)
    database.executemany("INSERT INTO books VALUES (?, ?, ?, ?)", rows)
    database.execute("INSERT INTO books (books) VALUES ('optimize')")
    database.commit()
    return database


def bare_search(database: sqlite3.Connection, words: str) -> int:
    database.execute("SELECT * FROM books(?) ORDER BY rank LIMIT 20", [words]).fetchall()
    return int(database.execute("SELECT count(*) FROM books(?)", [words]).fetchone()[0])


def time_searches(library: Library, address: str, rounds: int, folder: Path) -> None:
    bare = bare_index(library, folder / "bare.db")
    print("\n| Words | Found | FTS5 finds | FTS5, ms | `search`, ms | Ratio | Over HTTP, ms |")
    print("|---" * 7 + "|")
    for words in COMMON_WORDS:
        rivals = (
            partial(bare_search, bare, words),
            partial(library.search, words),
            partial(fetch, address, f"/api/search?words={words}"),
        )
        turns = [[milliseconds(each) for each in rivals] for _ in range(rounds)]
        theirs, ours, served = map(median, zip(*turns, strict=True))
        found = f"{library.search(words).extra['total']:,} | {bare_search(bare, words):,}"
        figures = f"{theirs:.0f} | {ours:.0f} | {ours / theirs:.1f}x | {served:.0f}"
        print(f"| {words} | {found} | {figures} |")
    bare.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--titles", type=int, default=20_000)
    parser.add_argument("--samples", type=Path, metavar="FOLDER", help="of real .mrc files")
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="the library, to use it again")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--only", default="", metavar="PATTERN", help="the addresses to time")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = options.keep or Path(folder, "library")
        if not path.exists():
            large_library.build(path, options.titles, options.samples)
        with Library(path) as library, serving(path) as address:
            if len(library.report("journals").rows) != options.titles // 200:
                raise SystemExit(f"{path} is unfinished or of another size; delete it")
            Settings(path).write(CatalogueSettings(enabled=True))
            library.search("anything")  # If the index must be made again, that is no page's time.
            visits = Visits(library, options.titles)
            if "pages" in options.parts:
                visits.lend_to_reader()
                cookie = reader_cookie(path, address, f"reader{READER}@example.org")
                time_pages(visits, address, cookie, options.rounds, options.only)
            if "searches" in options.parts:
                time_searches(library, address, options.rounds, Path(folder))
            if "reports" in options.parts:
                time_whole_reports(visits, address)


if __name__ == "__main__":
    main()
