"""Sorting and filtering a table's rows, as its page's address asks."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.core.filing import name_key, natural, title_key, words
from stackroom.formats.writing.cells import NUMERIC, cell
from stackroom.formats.writing.grid import heading, printed_columns
from stackroom.projections.listing import Column, Listing
from stackroom.web.params import Params

# `sort` is a column's name, after a hyphen for the reverse order. `column` limits the filter.
SORT, FILTER, COLUMN = "sort", "filter", "column"
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3})")


def arranged(listing: Listing, query: Params) -> Listing:
    return sorted_by(filtered(listing, query[FILTER], query[COLUMN]), query[SORT])


def filter_in_words(query: Params) -> str | None:
    text, column = query.text(FILTER), query.text(COLUMN)
    return text and f"rows with “{text}”" + (f" under {heading(column)}" if column else "")


def filtered(listing: Listing, wanted: str, column: str = "") -> Listing:
    """The rows that have every word, whatever its case and accents, with their own totals."""
    if not wanted.strip():
        return listing
    names = [each.name for each in printed_columns(replace(listing, group=None))]
    names = [column] if column in names else names
    terms = [_plain(each) or each for each in _THOUSANDS.sub("", wanted).split()]

    def matches(row: dict[str, Any]) -> bool:
        text = "\t".join(cell(row[name]) for name in names)
        text = f"{_plain(text)}\t{text}"
        return all(term in text for term in terms)

    rows = list(filter(matches, listing.rows))
    sums = {name: _sum(listing.rows, name) for name in listing.totals}
    # A total that is not the sum of its column cannot be worked out for a part of it.
    totals = {x: _sum(rows, x) for x in sums if sums[x] and sums[x] == cell(listing.totals[x])}
    return replace(listing, rows=rows, totals=totals)


def sorted_by(listing: Listing, order: str) -> Listing:
    """Empty cells come last in either direction. A column that is not there changes nothing."""
    column = next((x for x in listing.columns if x.name == order.removeprefix("-")), None)
    if column is None:
        return listing
    texts = [(cell(row[column.name]), row) for row in listing.rows]
    key = _sort_key(column, [text for text, _ in texts if text])
    filled = sorted((x for x in texts if x[0]), key=lambda x: key(x[0]), reverse=order[0] == "-")
    rows = [row for _, row in filled] + [row for text, row in texts if not text]
    return replace(listing, rows=rows, group=None)


def _sort_key(column: Column, texts: list[str]) -> Callable[[str], Any]:
    if column.name in ("call_number", "class_number"):
        return shelf_key
    if all(map(_NUMBER.fullmatch, texts)):
        return Decimal
    if column.kind in ("date", "code", *NUMERIC):
        return natural
    return title_key if column.name == "title" else name_key


def _plain(text: str) -> str:
    return " ".join(words(text))


def _sum(rows: list[dict[str, Any]], name: str) -> str | None:
    texts = [text for row in rows if (text := cell(row.get(name)))]
    return str(sum(map(Decimal, texts))) if all(map(_NUMBER.fullmatch, texts)) else None
