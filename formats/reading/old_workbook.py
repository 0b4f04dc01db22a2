"""Excel's workbooks from before 2007, which end in .xls."""

import io
from typing import Any

import xlrd

from stackroom.formats.reading.delimited import Row
from stackroom.formats.reading.numbers import shown_number


def read_xls(data: bytes) -> list[tuple[str, bool, list[Row]]]:
    """Each sheet's name, whether it is visible, and its rows."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [(sheet.name, not sheet.visibility, _rows(book, sheet)) for sheet in book.sheets()]


def _rows(book: Any, sheet: Any) -> list[Row]:
    rows = []
    for place in range(sheet.nrows):
        texts = [_text(book, cell) for cell in sheet.row(place)]
        while texts and not texts[-1]:
            texts.pop()
        rows.append((place + 1, texts))
    return rows


def _text(book: Any, cell: Any) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_BOOLEAN:
            return "true" if cell.value else "false"
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        case xlrd.XL_CELL_DATE if 0 < cell.value < 2_900_000:  # Up to the year 9839.
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode).date())
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return shown_number(cell.value, (style and style.format_str) or "")
    return str(cell.value)
