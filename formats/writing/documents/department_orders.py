"""A page for each department: what it has on order, and what it has left to spend."""

from typing import Any

from stackroom.formats.writing.pieces import (
    Block,
    Document,
    Gap,
    Piece,
    PieceTable,
    Rule,
    Text,
    rows_by,
)
from stackroom.formats.writing.stationery import long_date
from stackroom.projections.listing import Listing

ORDER_COLUMNS = ("author", "title", "requester", "order", "ordered", "status")
BUDGET_COLUMNS = ("allocated", "encumbered", "invoiced", "paid", "balance")


def document(listing: Listing) -> Document:
    return Document([Piece(_page(listing, rows)) for rows in rows_by(listing, "department")])


def _page(listing: Listing, rows: list[dict[str, Any]]) -> list[Block]:
    first = rows[0]
    orders = _table(rows, ORDER_COLUMNS) if first["order"] else Text("Nothing is on order.")
    return [
        Text(f"{first['department']}: on order and in process", bold=True, scale=1.3),
        Text(f"{listing.library}, {long_date(listing.as_of or '')}"),
        Rule(),
        orders,
        Gap(),
        Text(f"Budget for the year, in {listing.currency}", bold=True),
        _table([first], BUDGET_COLUMNS, right=range(len(BUDGET_COLUMNS))),
    ]


def _table(
    rows: list[dict[str, Any]], columns: tuple[str, ...], right: range = range(0)
) -> PieceTable:
    cells = [[row[name] or "" for name in columns] for row in rows]
    return PieceTable([name.capitalize() for name in columns], cells, right=right)
