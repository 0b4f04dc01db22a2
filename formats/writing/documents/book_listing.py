"""The book listings as people read them: many columns, merged into the few that fit a page."""

import re
from collections.abc import Callable
from operator import itemgetter
from typing import Any, TypeAlias

from msgspec.structs import replace

from stackroom.projections.listing import Column, Listing
from stackroom.projections.reports.books.citation import edition_statement, extent, volume_statement

Values: TypeAlias = dict[str, Any]

_BY_AUTHOR = "author title details call_number accession held_as"
_ARRANGEMENTS = {
    (1, 2, 3, 4, 14, 15, 27): _BY_AUTHOR,
    (5, 6): "call_number author title details subjects accession note",
    (7,): "received author title details accession held_as price discount net_price",
    (8, 9): "accession author title details call_number held_as purchase price",
    (10, 11, 12, 13): f"numbering {_BY_AUTHOR}",
    (16, 17, 20, 21): "title author details call_number accession held_as",
    (18,): "author title call_number accession borrower location charged due",
    (19,): "author title call_number accession charged due",
    (22, 23, 26): "author title details accession status",
}
_COLUMNS = {f"book-{n:02}": names.split() for ns, names in _ARRANGEMENTS.items() for n in ns}
_BRIEF_SHELF_LIST = ["call_number", "book", "accession", "note"]
BRIEF_AUTHOR, BRIEF_ENTRY = 16, 48  # In characters, so that most books take one line.


def document(listing: Listing) -> Listing:
    names = _COLUMNS[str(listing.report)] + ([listing.group] if listing.group else [])
    if "subjects" in names and not listing.options.get("full"):
        names = _BRIEF_SHELF_LIST
    merged: dict[str, Callable[[Values], object]] = {
        "call_number": shelf_mark,
        "details": _details(with_series=listing.group != "series"),
        "held_as": _held_as,
        "book": _brief_entry,
        "note": _shelf_note,
        "purchase": _purchase,
        "subjects": lambda row: re.sub("--(?!-)", " -- ", row["subjects"] or ""),  # To wrap at.
    }
    if listing.group == "borrower":
        merged["borrower"] = _borrower
    if listing.group == "requester":
        merged["requester"] = lambda row: _numbered(row["requester"], row["person"])
    cells = [(name, merged.get(name) or itemgetter(name)) for name in names]
    kinds = {column.name: column.kind for column in listing.columns}
    return replace(
        listing,
        columns=tuple(Column(name, kinds.get(name, "text")) for name in names),
        rows=[{name: cell(row) for name, cell in cells} for row in listing.rows],
        document=None,
    )


def shelf_mark(row: Values) -> str | None:
    number: str | None = row["call_number"]
    return f"{number} REF" if number and row["reference"] else number


def _details(*, with_series: bool) -> Callable[[Values], str]:
    known: dict[str, str] = {}  # A book may be listed under many subjects.

    def details(row: Values) -> str:
        if row.get("see"):
            return f"see {row['see']}"
        if row.get("see_also"):
            return f"see also {row['see_also']}"
        if row["accession"] not in known:
            parts = (
                edition_statement(row["edition"]),
                volume_statement(row["volume"]),
                row["publisher"],
                row["year"] and str(row["year"]),
                extent(row["pages"]),
                row["copy_number"] > 1 and f"copy {row['copy_number']}",
            )
            series = f" ({row['series']})" if with_series and row["series"] else ""
            known[row["accession"]] = (", ".join(filter(None, parts)) + series).lstrip()
        return known[row["accession"]]

    return details


def _held_as(row: Values) -> str | None:
    """Nothing for the usual case, a library copy."""
    status: str | None = row["status"]
    if status in ("desk", "departmental") and row["requester"]:
        return f"{status}: {row['requester']}"
    return None if status == "library" else status


def _shelf_note(row: Values) -> str | None:
    where = row["whereabouts"]
    return _held_as(row) if where == "on-shelf" else str(where).replace("-", " ")


def _brief_entry(row: Values) -> str:
    """Enough to know the book by on the shelf: surname, short title, volume and copy."""
    surname = _shortened((row["author"] or "").partition(",")[0], BRIEF_AUTHOR)
    entry = ": ".join(filter(None, (surname, row["title"].partition(" : ")[0])))
    number = row["copy_number"] > 1 and f"copy {row['copy_number']}"
    parts = _shortened(entry, BRIEF_ENTRY), volume_statement(row["volume"]), number
    return ", ".join(filter(None, parts))


def _shortened(text: str, room: int) -> str:
    return text if len(text) <= room else text[: room - 1].rstrip() + "…"


def _purchase(row: Values) -> str:
    parts = {
        "ordered {}": row["ordered"],
        "received {}": row["received"],
        "letter {}": row["transmittal_letter"],
        "cost code {}": row["cost_code"],
        "{}% off": row["discount"],
        "expendable": row["expendable"],
    }
    return ", ".join(wording.format(value) for wording, value in parts.items() if value)


def _borrower(row: Values) -> str:
    return ", ".join(filter(None, (_numbered(row["borrower"], row["person"]), row["location"])))


def _numbered(name: str, number: str | None) -> str:
    """Two people may have one name."""
    return f"{name} ({number})" if number else name
