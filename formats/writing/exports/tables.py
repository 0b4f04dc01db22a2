"""Writing a table of text so that a spreadsheet changes none of it and runs none of it."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading import limits

LONGEST_CELL = 32_767  # Excel's limit.
# Text that a spreadsheet would run. Apostrophes count, so that the guard can be undone exactly.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@dataclass
class ExportSheet:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    # By column, and only in a workbook: a comment on its name, and a list to pick from.
    comments: Mapping[str, str] = field(default_factory=dict)
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)


def table_file(sheet: ExportSheet, form: str) -> bytes:
    """`form` is xlsx or tsv; any other is CSV."""
    if form == "xlsx":
        return _workbook(sheet)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t" if form == "tsv" else ",")
    writer.writerows([inert(cell) for cell in row] for row in (sheet.header, *sheet.rows))
    # Without the byte-order mark, Excel reads accents in the computer's own code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def inert(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) else cell


def looks_like_markup(text: str) -> bool:
    """Some releases of XlsxWriter would take this for their own markup, and not escape it."""
    return text.startswith("<r>") and text.endswith("</r>")


def write_as_runs(sheet: Any, row: int, column: int, text: str) -> None:
    sheet.write_rich_string(row, column, text[0], text[1], text[2:LONGEST_CELL])


def _workbook(sheet: ExportSheet) -> bytes:
    import xlsxwriter

    too_long = any(len(cell) > LONGEST_CELL for row in sheet.rows for cell in row)
    if too_long or len(sheet.rows) >= limits.WORKBOOK_ROWS:
        raise UsageError("a workbook cannot hold so many rows or so long a cell; use CSV")
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        page = book.add_worksheet(sheet.title[:31])
        as_text, bold = book.add_format({"num_format": "@"}), book.add_format({"bold": True})
        page.freeze_panes(1, 0)
        for column, name in enumerate(sheet.header):
            widest = max(len(row[column]) for row in (sheet.header, *sheet.rows[:200]))
            page.set_column(column, column, min(max(widest + 2, 12), 50), as_text)
            page.write_string(0, column, name, bold)
            if comment := sheet.comments.get(name):
                page.write_comment(0, column, comment)
            if (choices := sheet.choices.get(name)) and len(",".join(choices)) <= 255:
                rule = {"validate": "list", "source": list(choices), "show_error": False}
                page.data_validation(1, column, limits.WORKBOOK_ROWS - 1, column, rule)
        for line, row in enumerate(sheet.rows, 1):
            for column, cell in enumerate(row):
                if looks_like_markup(cell):
                    write_as_runs(page, line, column, cell)
                elif cell:
                    page.write_string(line, column, cell, as_text)
    return data.getvalue()
