"""LibreOffice's workbooks, which end in .ods."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from stackroom.formats.reading import limits
from stackroom.formats.reading.delimited import Row
from stackroom.formats.reading.input_file import Unreadable
from stackroom.formats.reading.numbers import Number, shown_number

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_TOO_LARGE = "this sheet is too large; save its table as CSV"


def read_ods(archive: zipfile.ZipFile) -> list[tuple[str, bool, list[Row]]]:
    """Each sheet's name, whether it is visible, and its rows."""
    sheets, hidden_styles = [], set()
    rows: list[Row] = []
    line, seen = 1, 0
    with archive.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                # Empty rows are repeated to the bottom of the sheet, so only count those.
                cells, times = _cells(element, line), _repeats(element, "rows")
                seen += len(cells) * times
                if cells and (line + times > limits.WORKBOOK_ROWS or seen > limits.WORKBOOK_CELLS):
                    raise Unreadable(_TOO_LARGE, line)
                rows += [(line + step, [*cells]) for step in range(times if cells else 0)]
                line += times
                element.clear()
            elif element.tag == f"{_TABLE}table":
                is_visible = element.get(f"{_TABLE}style-name") not in hidden_styles
                sheets.append((element.get(f"{_TABLE}name", ""), is_visible, rows))
                rows, line = [], 1
            elif element.tag == f"{_STYLE}style" and any(
                each.get(f"{_TABLE}display") == "false" for each in element
            ):
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", "1")), 1)


def _cells(row: Element, line: int) -> list[str]:
    cells: list[str] = []
    gap = 0
    for cell in (each for each in row if each.tag in _CELLS):
        text, times = _text(cell), _repeats(cell, "columns")
        if not text:
            gap += times
            continue
        if len(cells) + gap + times > limits.SHEET_COLUMNS:
            raise Unreadable(_TOO_LARGE, line)
        cells += [""] * gap + [text] * times
        gap = 0
    return cells


def _text(cell: Element) -> str:
    shown = "\n".join("".join(_pieces(paragraph)) for paragraph in cell.findall(f"{_TEXT}p"))
    match kind := cell.get(f"{_OFFICE}value-type"):
        case "date":
            return cell.get(f"{_OFFICE}date-value", "")[:10]
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value", "")
        case "float" | "currency" | "percentage" if not shown.startswith("#"):
            if re.fullmatch("0[0-9]+(-[0-9]+)*", shown):  # A code that is shown with its zeros.
                return Number(shown)
            value = float(cell.get(f"{_OFFICE}value", ""))
            return shown_number(value, "%" if kind == "percentage" else "")
    return shown


def _pieces(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag in (f"{_TEXT}s", f"{_TEXT}tab"):
            yield " "
        elif child.tag == f"{_TEXT}line-break":
            yield "\n"
        else:
            yield from _pieces(child)
        yield child.tail or ""
