"""An Excel workbook: the rows on the first sheet, and what they are on the last."""

import io
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any

import xlsxwriter

from stackroom.formats.writing import captions
from stackroom.formats.writing.cells import NUMERIC, cell, one_line
from stackroom.formats.writing.exports.tables import looks_like_markup, write_as_runs
from stackroom.formats.writing.grid import heading
from stackroom.formats.writing.setup import Setup
from stackroom.formats.writing.widths import width
from stackroom.projections.listing import Listing

# Excel's limits. A date or a number beyond them is written as text.
ROWS_A_SHEET, LONGEST_TEXT, MOST_DIGITS, FIRST_DAY = 1_048_575, 32_767, 15, "1900-03-01"


class _Workbook:
    def __init__(self, file: io.BytesIO) -> None:
        self.book = xlsxwriter.Workbook(file, {"in_memory": True})
        self.bold = self.book.add_format({"bold": True, "bottom": 1})
        self.shown_as = cache(lambda pattern: self.book.add_format({"num_format": pattern}))
        self.cut_short = 0

    def write(self, sheet: Any, row: int, column: int, kind: str, value: object) -> None:
        text = cell(value)
        if not text:
            return
        if kind in NUMERIC and len(Decimal(text).as_tuple().digits) <= MOST_DIGITS:
            places = "0" * len(text.partition(".")[2])
            pattern = ("#,##0" if kind == "money" else "0") + (places and f".{places}")
            sheet.write_number(row, column, Decimal(text), self.shown_as(pattern))
        elif kind == "date" and text >= FIRST_DAY:
            sheet.write_datetime(row, column, date.fromisoformat(text), self.shown_as("yyyy-mm-dd"))
        elif kind == "boolean":
            sheet.write_boolean(row, column, value)
        elif looks_like_markup(text):
            write_as_runs(sheet, row, column, text)
        else:
            self.cut_short += len(text) > LONGEST_TEXT
            sheet.write_string(row, column, text, self.shown_as("@"))

    def add_rows(self, listing: Listing, name: str, rows: list[dict[str, Any]]) -> None:
        sheet = self.book.add_worksheet(name)
        for number, column in enumerate(listing.columns):
            sheet.write_string(0, number, column.name, self.bold)
            widest = max((width(cell(row[column.name])) for row in rows), default=0)
            sheet.set_column(number, number, min(max(widest, len(column.name)) + 4, 60))
        for at, row in enumerate(rows, 1):
            for number, column in enumerate(listing.columns):
                self.write(sheet, at, number, column.kind, row[column.name])
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(listing.columns) - 1)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L{captions.reference(listing)}&RPage &P of &N")

    def add_about(self, listing: Listing) -> None:
        """Totals are here, where sorting the rows cannot disturb them."""
        sheet = self.book.add_worksheet("About")
        sheet.set_column(0, 1, 30)
        kinds = {column.name: column.kind for column in listing.columns}
        lines = listing.title, captions.subtitle(listing), captions.choices(listing)
        said = list(filter(None, (*lines, captions.reference(listing))))
        for at, line in enumerate(said):
            self.write(sheet, at, 0, "text", line)
        for at, (name, total) in enumerate(listing.totals.items(), len(said) + 1):
            self.write(sheet, at, 0, "text", heading(f"total_{name}"))
            self.write(sheet, at, 1, kinds[name], total)
        for at, line in enumerate(captions.proof_key(listing), len(said) + len(listing.totals) + 2):
            self.write(sheet, at, 0, "text", line)


def render(listing: Listing, setup: Setup) -> bytes:
    file = io.BytesIO()
    workbook = _Workbook(file)
    # Dated by the report and not the clock, so that the same report gives the same bytes.
    created = datetime.fromisoformat(max(listing.as_of or "", "1980-01-01"))
    workbook.book.set_properties({"title": one_line(listing.title), "created": created})
    for number, first in enumerate(range(0, len(listing.rows) or 1, ROWS_A_SHEET), 1):
        name = f"Rows {number}" if first else "Rows"
        workbook.add_rows(listing, name, listing.rows[first : first + ROWS_A_SHEET])
    workbook.add_about(listing)
    workbook.book.close()
    if workbook.cut_short:
        setup.warn(
            f"text was cut short in {workbook.cut_short} of the cells, since Excel holds "
            f"{LONGEST_TEXT:,} characters in each; CSV and JSON keep it all"
        )
    return file.getvalue()
