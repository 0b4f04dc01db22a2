"""The annual report: for each part of the library's work, a table and a chart."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from stackroom.commands.values import parse_struct
from stackroom.formats.writing.pieces import (
    Block,
    Chart,
    Document,
    Gap,
    Piece,
    PieceTable,
    Rule,
    Text,
)
from stackroom.formats.writing.stationery import long_date
from stackroom.projections.listing import Listing
from stackroom.projections.reports.annual import AnnualOptions


class Part(NamedTuple):
    heading: str
    named_by: str
    chart_title: str = ""
    charted: tuple[str, ...] = ()
    has_table: bool = True


UNKNOWN = "not known"  # Active readers, for some periods whose loans have been unlinked.
PARTS = {
    "stock": Part("Stock", "Collection", "Copies held at the end", ("held-at-end",)),
    "withdrawals": Part("Withdrawals", "Reason"),
    "loans": Part("Use", "Category", "Loans and renewals by category", ("loans", "renewals")),
    "months": Part("Through the year", "Month", "Loans by month", ("loans",), has_table=False),
    "journals": Part("Journals", "Acquired by", "Issues received", ("issues-received",)),
    "spending": Part("Spending", "Fund", "Invoiced by fund", ("books", "journals", "other")),
}


def document(listing: Listing) -> Document:
    last = date.fromisoformat(str(listing.as_of))
    # With a retention the period may begin later than the options say, on the first of a month.
    months = (f"{row['name']}-01" for row in listing.rows if row["section"] == "months")
    asked = parse_struct(AnnualOptions, listing.options).first_day(last)
    days = max(asked, next(map(date.fromisoformat, months), asked)), last
    blocks: list[Block] = [
        Text(listing.library, align="center"),
        Text(listing.title, bold=True, scale=1.6, align="center"),
        Text(" to ".join(long_date(day.isoformat()) for day in days), align="center"),
        Rule(),
    ]
    for section, part in PARTS.items():
        rows = [row for row in listing.rows if row["section"] == section]
        unit = f" ({listing.currency})" if section == "spending" else ""
        blocks += [Gap(), Text(part.heading + unit, bold=True, scale=1.25), *_figures(part, rows)]
    return Document([Piece(blocks)])


def _figures(part: Part, rows: list[dict[str, Any]]) -> Iterator[Block]:
    if not rows:
        yield Text("None in this period.")
        return
    names = list(dict.fromkeys(row["name"] for row in rows))
    columns: dict[str, list[int | str]] = {}
    for row in rows:
        figure = row["amount"] or row["count"]
        columns.setdefault(row["measure"], []).append(UNKNOWN if figure is None else figure)
    if part.has_table:
        yield PieceTable(
            [part.named_by, *map(_in_words, columns)],
            list(zip(names, *columns.values(), strict=True)),
            right=range(1, len(columns) + 1),
            totals=["Total", *map(_total, columns.values())],
        )
    if part.charted and len(names) * len(part.charted) > 1:
        yield Gap(0.5)
        yield Chart(names, {_in_words(x): columns[x] for x in part.charted}, part.chart_title)


def _total(figures: list[int | str]) -> str:
    return UNKNOWN if UNKNOWN in figures else f"{sum(map(Decimal, figures)):f}"


def _in_words(measure: str) -> str:
    return measure.replace("-", " ").capitalize()
