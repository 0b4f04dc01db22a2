"""A table as people read it, whether in text, HTML or PDF: headings, groups, cells and totals."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby

from stackroom.formats.writing.cells import NUMERIC, printable
from stackroom.formats.writing.pieces import Fields, PieceTable
from stackroom.projections.listing import Column, Listing

_ABBREVIATIONS = {"id", "isbn", "issn", "lc", "lccn", "marc", "url"}


@dataclass(frozen=True)
class Group:
    heading: str
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Grid:
    headings: Sequence[str]
    right: Sequence[bool]
    groups: Sequence[Group]
    totals: Sequence[str] = ()

    def columns(self) -> list[Sequence[str]]:
        """Each column's cells, without its heading."""
        rows = [row for group in self.groups for row in group.rows]
        rows += [self.totals or [""] * len(self.headings)]
        return list(zip(*rows, strict=True))


def heading(name: str) -> str:
    """`call_number` as `Call number`."""
    words = " ".join(w.upper() if w in _ABBREVIATIONS else w for w in name.split("_")).strip()
    return words[:1].upper() + words[1:]


def _to_the_minute(recorded: object) -> str:
    return re.sub(r"T(\d\d:\d\d):.*", r" \1", printable(recorded))


# JSON, CSV and XLSX give these in full.
_SHORTENED: dict[str, Callable[[object], str]] = {
    "recorded": _to_the_minute,
    "hash": lambda value: printable(value)[:16],
}


def printed_columns(listing: Listing) -> list[Column]:
    """A column with nothing in it would only take room from the others."""
    left_out = {listing.group, *listing.unprinted}
    columns = [column for column in listing.columns if column.name not in left_out]
    filled = [
        column
        for column in columns
        if any(row[column.name] not in (None, "", [], ()) for row in listing.rows)
    ]
    return filled or columns or list(listing.columns)


def listing_grid(listing: Listing) -> Grid:
    columns = printed_columns(listing)
    names, by = [column.name for column in columns], listing.group
    cells = [(name, _SHORTENED.get(name, printable)) for name in names]
    groups = [
        Group(title, [[shown(row[name]) for name, shown in cells] for row in rows])
        for title, rows in groupby(
            listing.rows, lambda row: (printable(row[by]) or "(none)") if by else ""
        )
    ]
    totals = [printable(listing.totals.get(name)) for name in names] if listing.totals else []
    if totals and not totals[0]:
        totals[0] = "Total"
    right = [column.kind in NUMERIC for column in columns]
    return Grid([heading(name) for name in names], right, groups, totals)


def grid_of(block: PieceTable | Fields) -> Grid:
    if isinstance(block, Fields):
        pairs = [[printable(k), printable(v)] for k, v in block.pairs if v is not None]
        return Grid(["", ""], [False, False], [Group("", pairs)])
    count = max(map(len, [block.headings, block.totals, *block.rows]))

    def filled(row: Sequence[object]) -> list[str]:
        return [*map(printable, row), *[""] * (count - len(row))]

    return Grid(
        filled(block.headings),
        [number in block.right for number in range(count)],
        [Group("", [filled(row) for row in block.rows])],
        filled(block.totals) if block.totals else (),
    )
