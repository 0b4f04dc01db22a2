"""Workbooks in any of their three forms, and the reader for XLSX. A cell is read as it shows."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime
from typing import Any, TypeVar

from stackroom.formats.reading import limits
from stackroom.formats.reading.delimited import Row
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.numbers import shown_number
from stackroom.formats.reading.table import folded

Sheet = TypeVar("Sheet")

_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_ROW_NUMBER = re.compile(rb'<row r="([0-9]{1,18})"')


def read_sheets(source: InputFile) -> dict[str, list[Row]]:
    """The sheet that was asked for, or all that are not hidden."""
    try:
        if not source.data.startswith(b"PK"):
            from stackroom.formats.reading.old_workbook import read_xls

            return _wanted(read_xls(source.data), source)
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            _check_archive(archive)
            if "content.xml" in archive.namelist():
                from stackroom.formats.reading.open_document import read_ods

                return _wanted(read_ods(archive), source)
        return _read_xlsx(source)
    except Unreadable:
        raise
    except Exception as error:  # A damaged file fails in whatever way its parser happens to.
        raise Unreadable(
            "this is not a workbook that can be read; take off any password, "
            "and save it as .xlsx or CSV"
        ) from error


def _read_xlsx(source: InputFile) -> dict[str, list[Row]]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(
            io.BytesIO(source.data), read_only=True, data_only=True, keep_links=False
        )
        sheets = [(each.title, each.sheet_state == "visible", each) for each in book.worksheets]
        return {name: _rows(sheet) for name, sheet in _wanted(sheets, source).items()}


def _check_archive(archive: zipfile.ZipFile) -> None:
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


def _wanted(sheets: list[tuple[str, bool, Sheet]], source: InputFile) -> dict[str, Sheet]:
    """Each sheet comes with its name, and whether it is visible."""
    name = source.hints.sheet
    if name is None:
        return {title: sheet for title, is_visible, sheet in sheets if is_visible}
    named = {title: sheet for title, _, sheet in sheets if folded(title) == folded(name)}
    if not named:
        titles = ", ".join(title for title, _, _ in sheets)
        raise Unreadable(f"this workbook has no sheet {name!r}; it has {titles}")
    return {name: named[name]} if name in named else named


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
        return shown_number(value, cell.number_format or "")
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return re.sub("_x000D_\n?", "\n", str(value))  # As Excel stores a carriage return.
