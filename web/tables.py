"""A listing as a table whose records can be clicked, and a page of a long one."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from math import ceil
from typing import Any, Literal, NamedTuple
from zlib import crc32

from msgspec.structs import asdict, replace

from stackroom.formats.writing.cells import NUMERIC, printable
from stackroom.formats.writing.grid import heading, printed_columns
from stackroom.projections.listing import Column, Listing
from stackroom.web.arranging import SORT, arranged, sorted_by
from stackroom.web.params import Params

ROWS_PER_PAGE = 100
# The kind of record whose code a column or a field of each name holds.
KINDS = {kind: kind for kind in ("journal", "person", "order", "fund", "voucher", "request")} | {
    "accession": "book",
    "interlibrary_loan": "interlibrary-loan",
    "standing_order": "order",
    "supplier": "supplier",
    "vendor": "supplier",
    "order_from": "supplier",
}
# Columns that put a record into words, with the columns that may hold its code.
_LABELS = {
    "title": ("accession", "journal", "order", "request", "interlibrary_loan"),
    "vendor_name": ("vendor",),
    "fund_name": ("fund",),
    "name": ("person", "supplier", "vendor", "fund"),
}
_STATES = {"status", "availability", "kind", "change", "was"}
SHORT = 22


@dataclass(frozen=True)
class LinkedCell:
    heading: str
    text: str
    style: Literal["number", "short", "state", "prose"]
    record: tuple[str, str] | None = None  # The kind and code that it leads to.


@dataclass(frozen=True)
class TableRow:
    values: dict[str, Any]
    cells: list[LinkedCell]
    group: str | None  # Set on the first row of a group.


@dataclass(frozen=True)
class LinkedTable:
    headings: list[tuple[str, bool]]  # Each with whether it is over numbers.
    rows: list[TableRow]
    totals: list[str]
    names: list[str]  # Of the columns.
    sort: str | None  # The parameter that sorts it.


class PartOfListing(Listing, frozen=True, kw_only=True):
    """One page of rows. Sorting these alone would mislead, so they must come sorted."""

    is_arranged: bool = False


def table_of(
    listing: Listing, names: str = "", most: int | None = None, query: Params | None = None
) -> LinkedTable:
    """A listing's first `most` rows as a table. `names` picks the columns and their order.

    Given the page's `query` it can be sorted, by a parameter that no other table there shares.
    """
    sort = None
    if isinstance(listing, PartOfListing):
        sort = SORT if listing.is_arranged else None
    elif query is not None and len(listing.rows) > 1:
        sort = f"{SORT}-{crc32(f'{listing.title} {names}'.encode()) % 10_000}"
        listing = sorted_by(listing, query[sort])
    listing = replace(listing, rows=listing.rows[:most])
    columns = printed_columns(listing)
    if names:
        filled = {c.name: c for c in printed_columns(replace(listing, unprinted=(), group=None))}
        columns = [filled[name] for name in names.split() if name in filled]
    # Where columns are picked, a name stands in for its code and takes that heading.
    titles = [heading(x.name.removesuffix("_name") if names else x.name) for x in columns]
    by, rows, last = None if names else listing.group, [], None
    for row in listing.rows:
        group = (printable(row[by]) or "(none)") if by else None
        cells = [_cell(x, title, row) for x, title in zip(columns, titles, strict=True)]
        rows.append(TableRow(row, cells, group if group != last else None))
        last = group
    totals = [money(listing.totals.get(column.name) or "") for column in columns]
    return LinkedTable(
        [(title, x.kind in NUMERIC) for x, title in zip(columns, titles, strict=True)],
        rows,
        [totals[0] or "Total", *totals[1:]] if any(totals) and not names else [],
        [column.name for column in columns],
        sort,
    )


def _cell(column: Column, title: str, row: dict[str, Any]) -> LinkedCell:
    name, value = column.name, row[column.name]
    text = minute(value) if name == "recorded" else printable(value)
    if column.kind in NUMERIC:
        return LinkedCell(title, money(text) if column.kind == "money" else text, "number")
    if name in _STATES and text and " " not in text:
        return LinkedCell(title, text, "state")
    holders = (each for each in _LABELS.get(name, (name,)) if each in KINDS and row.get(each))
    holder = next(holders, None)
    record = (KINDS[holder], row[holder]) if holder and isinstance(row[holder], str) else None
    is_short = len(text) <= SHORT and "\n" not in text and name != "title"
    return LinkedCell(title, text, "short" if is_short else "prose", record if text else None)


def money(amount: object) -> str:
    try:
        return f"{Decimal(str(amount)):,}"
    except InvalidOperation:
        return str(amount)


def minute(recorded: str) -> str:
    return recorded[:16].replace("T", " ")


def with_rows(listing: Listing, rows: Sequence[dict[str, Any]]) -> Listing:
    """Some of a listing's rows, without the totals of them all."""
    return replace(listing, rows=list(rows), totals={})


@dataclass(frozen=True)
class Paged:
    listing: Listing
    number: int
    last: int
    total: int


class PageRange(NamedTuple):
    number: int
    last: int
    part: slice
    total: int


def page_of(total: int, asked: int | None, size: int) -> PageRange:
    last = max(ceil(total / size), 1)
    number = min(asked or 1, last)
    return PageRange(number, last, slice((number - 1) * size, number * size), total)


def paged(listing: Listing, asked: int | None, size: int = ROWS_PER_PAGE) -> Paged:
    """One page of a listing. Only the last page has the totals."""
    number, last, part, total = page_of(len(listing.rows), asked, size)
    rows = listing.rows[part]
    page = replace(listing, rows=rows) if number == last else with_rows(listing, rows)
    return Paged(page if last == 1 else PartOfListing(**asdict(page)), number, last, total)


def arranged_page(listing: Listing, query: Params, size: int = ROWS_PER_PAGE) -> Paged:
    """The page that the address asks for, of the rows as it sorts and filters them."""
    page = paged(arranged(listing, query), query.number("page"), size)
    rows = replace(PartOfListing(**asdict(page.listing)), is_arranged=True)
    return Paged(rows, page.number, page.last, page.total)
