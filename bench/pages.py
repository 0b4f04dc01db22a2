"""The staff's and the readers' pages of a large library, and its search beside bare FTS5."""

import argparse
import re
import sqlite3
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from statistics import median, quantiles
from time import perf_counter
from urllib.parse import quote

from stackroom import Library
from stackroom.bench import large_library
from stackroom.bench.desks import serving
from stackroom.services.public_catalogue import CatalogueSettings
from stackroom.services.settings import Settings

LAST_YEAR = date.today() - timedelta(365)
# Most of these are common only in real records, so the searches mean little without samples.
COMMON_WORDS = ("history", "united states", "university press", "the", "history of the")
PAGES = {
    "Public": (
        "/catalogue",
        *(f"/catalogue?q={words}" for words in COMMON_WORDS),
        "/catalogue?q=histroy",
        "/catalogue?q=history&with=language:eng&from=1950",
        "/catalogue?q=history&sort=title",
        "/catalogue?q=history&sort=newest",
        "/catalogue?q=history&page=200",
        "/catalogue?with=form:Book",
        "/catalogue/book?id=77",
        "/catalogue/new",
        "/catalogue/journals",
        "/catalogue/journal?id=J1",
    ),
    "Staff": (
        *("/", "/lend", "/lend?person=12", "/return", "/renew", "/check-in", "/stock-take"),
        *("/check-in?journal=J1", "/orders", "/vouchers", "/journals", "/journals/renewals"),
        *("/journals/binding", "/orders/new"),
        *("/orders/receive", "/orders/shelve", "/reports", "/reports/loans"),
        *("/search?q=history", "/search?q=77", "/search?in=people", "/search?in=orders&q=ba"),
        *(f"/show/{kind}?id=12" for kind in ("book", "person", "order", "subject")),
        *("/show/journal?id=J1", "/show/fund?id=F1", "/show/supplier?id=V1"),
        *(f"/pick/{kind}?q=ba" for kind in ("person", "order", "journal")),
        *(f"/pick/{kind}?q=history" for kind in ("book", "subject")),
        *("/history", "/history?filter=python", "/audit", "/audit?filter=charged"),
        *("/settings", "/settings/loan-rules", "/settings/funds", "/do/add-book"),
    ),
    "Shelf list": (
        "/reports/book-05",
        "/reports/book-05?page=100",
        "/reports/book-05?first=P&last=PZ",
        f"/reports/book-05?as_of={LAST_YEAR}",
    ),
}


def fetch(address: str, path: str) -> None:
    connection = HTTPConnection(address)
    connection.request("GET", quote(path, safe="/?=&"))
    answer = connection.getresponse()
    answer.read()
    connection.close()
    if answer.status != 200:
        raise RuntimeError(f"{path} answered with {answer.status}")


def milliseconds(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return (perf_counter() - start) * 1000


def changes(library: Library, count: int) -> Iterator[None]:
    """A book is catalogued and lent before each round, as happens all day in a working library."""
    for _ in range(count):
        book = library.next_code("book")
        library.do("AddBook", accession=book, title="A history of benchmarks", call_number="QA76")
        library.do("ChargeBook", accession=book, person=1)
        yield
        library.do("DischargeBook", accession=book)


def time_pages(library: Library, address: str, rounds: int, only: str) -> None:
    """The first round, which loads the templates and fills the cache, is given apart."""
    taken: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    chosen = [(group, x) for group, paths in PAGES.items() for x in paths if re.search(only, x)]
    for _ in changes(library, rounds + 1):
        for group, path in chosen:
            taken[group, path].append(milliseconds(partial(fetch, address, path)))
    print("| Page | First, ms | Median, ms | Slowest, ms |\n|---|---|---|---|")
    by_group = defaultdict[str, list[float]](list)
    for (group, path), (first, *times) in taken.items():
        print(f"| `{path}` | {first:.0f} | {median(times):.0f} | {max(times):.0f} |")
        by_group[group] += times
    print("\n| Pages | Median, ms | p95, ms |\n|---|---|---|")
    for group, times in by_group.items():
        p95 = quantiles(times, n=20, method="inclusive")[-1]
        print(f"| {group} | {median(times):.0f} | {p95:.0f} |")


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
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="the library, to use it again")
    parser.add_argument("--only", default="", metavar="PATTERN", help="the addresses to time")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = options.keep or Path(folder, "library")
        if not path.exists():
            large_library.build(path, options.titles, options.samples)
        Settings(path).write(CatalogueSettings(enabled=True))
        with Library(path) as library, serving(path) as address:
            time_pages(library, address, options.rounds, options.only)
            if not options.only:
                time_searches(library, address, options.rounds, Path(folder))


if __name__ == "__main__":
    main()
