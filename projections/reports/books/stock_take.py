"""The result of taking stock: what was scanned, compared with what should be on the shelves."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Annotated, Literal, NamedTuple, TypeAlias

from msgspec import Meta

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.books.stock import SIGHTINGS
from stackroom.domain.circulation.copies import WHERE
from stackroom.domain.circulation.records import ASIDE, LOANS, RETURNS, whereabouts
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State
from stackroom.projections.reports.books.arrangements import place_on_shelf
from stackroom.projections.reports.books.catalogue import Catalogue, Key
from stackroom.projections.reports.books.shelves import Shelves
from stackroom.projections.reports.declaration import Cut, Report, Row

Finding: TypeAlias = Literal["missing", "misplaced", "charged", "found"]

# After a longer pause, the next scan begins another stock-take.
LONGEST_PAUSE_DAYS = 30
# More books than this in a row are taken for another shelf, and not for strays.
MOST_STRAYS = 3

Since = Annotated[
    Day,
    Meta(
        description="The day on which the stock-take began. By default, the first day of the "
        f"latest scans that have no pause of more than {LONGEST_PAUSE_DAYS} days between them."
    ),
]


class StockTakeOptions(Shelves):
    since: Since | None = None


class StockTakeRow(Row):
    finding: Finding
    call_number: str | None
    accession: str
    title: str
    seen: Day | None
    note: str | None


class Scan(NamedTuple):
    day: Day
    position: int
    book: Book
    was_out: bool


def stock_take(cut: Cut, options: StockTakeOptions) -> Iterator[StockTakeRow]:
    """The books that are missing, misplaced, or on the shelf though charged or thought lost.

    It compares the catalogue with the books that were scanned with `MarkSeen`.
    """
    catalogue = Catalogue(cut.state)
    belongs = options.selector(catalogue)
    scans, began = _scans(cut.state, options.since)
    here = [scan for scan in scans if belongs(scan.book)]
    findings: dict[Finding, list[tuple[Book, str | None]]] = {
        "missing": [(book, None) for book in _unseen(catalogue, scans, began) if belongs(book)],
        "misplaced": list(_misplaced([scan.book for scan in scans], belongs)),
        "charged": [],
        "found": [],
    }
    for scan in here:
        if discrepancy := _discrepancy(cut.state, scan):
            findings[discrepancy[0]].append((scan.book, discrepancy[1]))
    seen = {scan.book.serial: scan.day for scan in scans}
    for finding, books in findings.items():
        for book, note in sorted(books, key=lambda each: place_on_shelf(each[0])):
            yield StockTakeRow(
                finding=finding,
                call_number=book.copy.call_number,
                accession=book.code,
                title=book.label,
                seen=seen.get(book.serial),
                note=note,
            )


def _scans(state: State, since: Day | None) -> tuple[list[Scan], tuple[Day, int] | None]:
    """Each book's last scan, in order, and the day and position at which scanning began."""
    sightings = state.scan(SIGHTINGS, since=since)
    if since is None:
        days = pairwise(day for (day, _), _ in sightings)
        starts = [day for before, day in days if (day - before).days > LONGEST_PAUSE_DAYS]
        sightings = [each for each in sightings if not starts or each[0][0] >= starts[-1]]
    latest: dict[int, Scan] = {}
    for (day, position), sighting in sightings:
        latest.pop(sighting.book, None)
        latest[sighting.book] = Scan(
            day, position, BOOKS.get(state, sighting.book), sighting.was_out
        )
    scans = [scan for scan in latest.values() if not scan.book.deleted]
    return scans, sightings[0][0] if sightings else None


def _unseen(
    catalogue: Catalogue, scans: list[Scan], began: tuple[Day, int] | None
) -> Iterator[Book]:
    """A book that was added or came back during the stock-take has been in someone's hand."""
    state, handled = catalogue.state, {scan.book.serial for scan in scans}
    if began:
        returns = state.scan(RETURNS, since=began[0])
        handled |= {book for (day, book, position), _ in returns if (day, position) > began}
        handled |= {book.serial for book in catalogue.books if book.added > began[0]}
    for book in catalogue.books:
        is_expected = book.copy.status == "library" and book.serial not in handled
        if is_expected and whereabouts(state, book.serial) in ("on-shelf", "missing"):
            yield book


def _discrepancy(state: State, scan: Scan) -> tuple[Finding, str] | None:
    """What the records still say against the book's having been on the shelf."""

    def was_before_scan(day: Day) -> bool:
        return day < scan.day or (day == scan.day and scan.was_out)

    loan, aside = state.get(LOANS, scan.book.serial), state.get(ASIDE, scan.book.serial)
    if loan and was_before_scan(loan.charged):
        return "charged", f"on loan since {loan.charged}"
    if aside and was_before_scan(aside.since):
        note = f"{WHERE[aside.place]} since {aside.since}"
        return "found" if aside.place in ("missing", "lost") else "charged", note
    if scan.book.copy.status != "library":
        return "found", f"its status is {scan.book.copy.status}"
    return None


def _misplaced(scanned: list[Book], belongs: Callable[[Book], bool]) -> Iterator[tuple[Book, str]]:
    """The books out of order on these shelves, and those from these shelves that were elsewhere."""
    books = [book for book in scanned if book.copy.call_number]
    strays = out_of_order([place_on_shelf(book) for book in books])
    runs = [list(run) for _, run in groupby(range(len(books)), lambda at: belongs(books[at]))]
    for run in runs if len(runs) > 1 else ():
        if len(run) <= MOST_STRAYS and not belongs(books[run[0]]):
            strays.update(run)
    for at in sorted(strays):
        side, neighbour = ("after", books[at - 1]) if at else ("before", books[1])
        around = books[max(at - MOST_STRAYS, 0) : at + MOST_STRAYS + 1]
        if any(map(belongs, around)):
            note = f"found {side} {neighbour.copy.call_number}"
            collection = books[at].copy.collection
            is_foreign = collection and collection != neighbour.copy.collection
            yield books[at], f"{note}; belongs in {collection}" if is_foreign else note


def out_of_order(places: Sequence[Key]) -> set[int]:
    """The indexes of the few books without which each step backwards would not be one.

    A step backwards that no few books explain is the start of another shelf, so shelves can be
    scanned in any order.
    """
    strays: set[int] = set()
    kept: list[int] = []
    at = 0
    while at < len(places):
        if kept and places[at] < places[kept[-1]]:
            for count in range(1, MOST_STRAYS + 1):
                if at + count < len(places) and places[kept[-1]] <= places[at + count]:
                    strays.update(range(at, at + count))
                    at += count
                    break
                if count == len(kept) or places[kept[-count - 1]] <= places[at]:
                    strays.update(kept[-count:])
                    del kept[-count:]
                    break
                if at + count == len(places):
                    return strays | set(range(at, at + count))
        kept.append(at)
        at += 1
    return strays


REPORTS = [
    Report(
        "stock-take",
        "Stock-take",
        StockTakeOptions,
        StockTakeRow,
        stock_take,
        example="--first QA --last QC",
        group="finding",
    )
]
