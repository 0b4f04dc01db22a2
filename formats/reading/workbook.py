"""XLSX workbooks. A cell is read as it shows: 0042 keeps its zeros, and 15% is not 0.15."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import openpyxl

from stackroom.formats.reading import limits
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.numbers import Number
from stackroom.formats.reading.table import Row, folded

_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_ROW_NUMBER = re.compile(rb'<row r="([0-9]{1,18})"')
_PADDED = re.compile(r"0+(?:\\?-0+)*")
_EXACT_DIGITS = 15  # A spreadsheet rounds a number to this many.


def read_sheets(source: InputFile) -> dict[str, list[Row]]:
    """The sheet that was asked for, or all that are not hidden."""
    try:
        _check_archive(source.data)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
            )
            return {sheet.title: _rows(sheet) for sheet in _wanted(book.worksheets, source)}
    except Unreadable:
        raise
    except Exception as error:  # A damaged archive fails in whatever way its parser happens to.
        message = "this is not a workbook that can be read; save it again as .xlsx or CSV"
        raise Unreadable(message) from error


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        # zipfile unpacks no more than a part declares, so the declared sizes can be trusted.
        if sum(part.file_size for part in parts) > limits.WORKBOOK_BYTES:
            most = limits.in_words(limits.WORKBOOK_BYTES)
            raise Unreadable(f"this workbook unpacks to over {most}; save it as CSV")
        for part in parts:
            if "worksheets/" in part.filename:
                _check_sheet(archive.read(part))


def _check_sheet(xml: bytes) -> None:
    """Before it is parsed, which for a million rows takes a minute."""
    last = _ROW_NUMBER.match(xml, max(xml.rfind(b"<row "), 0))
    rows = max(xml.count(b"<row ") + xml.count(b"<row>"), int(last[1]) if last else 0)
    if rows > limits.WORKBOOK_ROWS:
        raise Unreadable("this sheet is too large; save its table as CSV")
    if b"</f>" in xml and (cell := _UNCALCULATED.search(xml)):
        raise Unreadable(
            f"cell {cell[1].decode()} holds a formula with no result; open the workbook "
            "in a spreadsheet and save it, or format the cell as text"
        )


def _wanted(sheets: list[Any], source: InputFile) -> list[Any]:
    name = source.hints.sheet
    if name is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    named = [sheet for sheet in sheets if folded(sheet.title) == folded(name)]
    if not named:
        titles = ", ".join(sheet.title for sheet in sheets)
        raise Unreadable(f"this workbook has no sheet {name!r}; it has {titles}")
    return [sheet for sheet in named if sheet.title == name] or named


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    rows, seen = [], 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        seen += len(cells)
        if number > limits.WORKBOOK_ROWS or seen > limits.WORKBOOK_CELLS:
            raise Unreadable("this sheet is too large; save its table as CSV", number)
        texts = ["" if cell.value is None else _text(cell) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            rows.append((number, texts))
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return _number(value, cell.number_format or "")
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return re.sub("_x000D_\n?", "\n", str(value))  # As Excel stores a carriage return.


def _number(value: float, pattern: str) -> str:
    number = Decimal(f"{value:.{_EXACT_DIGITS}g}")
    if not number.is_finite() or abs(number) >= 10**_EXACT_DIGITS:
        return f"{value:.5E}"
    if "%" in re.sub(r'"[^"]*"|\\.', "", pattern):
        return Number(f"{(number * 100).normalize():f}%")
    if number >= 0 and number == int(number) and _PADDED.fullmatch(pattern):
        digits = list(str(int(number)).zfill(pattern.count("0")))
        groups = [len(group) for group in pattern.replace("\\", "").split("-")]
        for place in range(len(groups) - 1, 0, -1):
            digits.insert(sum(groups[:place]), "-")
        return Number("".join(digits))
    return Number(f"{number:f}")
