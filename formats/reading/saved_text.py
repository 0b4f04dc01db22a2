"""The text of a saved report, by lines or by cells, whatever its format."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterable
from html.parser import HTMLParser

from stackroom.formats.reading.input_file import InputFile, Unreadable

_PDF, _ZIP = b"%PDF", b"PK\x03\x04"
_LAST_COLUMN = ",report_reference"


def format_of(data: bytes, ending: str) -> str:
    if data.startswith(_PDF):
        return "pdf"
    if data.startswith(_ZIP):
        return "xlsx"
    start = text_of(data[:4000]).lstrip().lower()
    if start.startswith("{") and ending != ".txt":
        return "json"
    if start.startswith(("<!doctype", "<html")):
        return "html"
    is_csv = ending == ".csv" or start.partition("\n")[0].rstrip().endswith(_LAST_COLUMN)
    return "csv" if is_csv else "table"


def text_of(data: bytes) -> str:
    """A Windows shell saves redirected output as UTF-16."""
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    return data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")


def as_compared(data: bytes) -> bytes:
    """Another encoding, or other line endings, change nothing that a text file shows."""
    if data.startswith((_PDF, _ZIP)):
        return data
    return text_of(data).replace("\r\r\n", "\n").replace("\r\n", "\n").encode()


def as_first_saved(data: bytes) -> set[bytes]:
    """What a file may have been before its encoding or its line endings were changed."""
    text = as_compared(data)
    return {data, text, codecs.BOM_UTF8 + text.replace(b"\n", b"\r\n")}


def as_text(lines: Iterable[str]) -> bytes:
    return "\n".join(lines).encode(errors="replace")


def _tidy(lines: Iterable[str]) -> list[str]:
    return [" ".join(words) for line in lines if (words := line.split())]


def _joined(rows: Iterable[Iterable[object]]) -> list[str]:
    return _tidy(" | ".join(map(str, row)).rstrip(" |") for row in rows)


def _table(data: bytes) -> list[str]:
    """The rules under headings grow with the widest cell, and say nothing."""
    return [line for line in _tidy(text_of(data).splitlines()) if re.search(r"\w", line)]


def _csv(data: bytes) -> list[list[str]]:
    csv.field_size_limit(max(len(data), csv.field_size_limit()))
    return list(csv.reader(io.StringIO(text_of(data), newline="")))


def _xlsx(data: bytes) -> list[list[str]]:
    from stackroom.formats.reading.workbook import read_sheets

    try:
        sheets = read_sheets(InputFile("report", data))
    except Unreadable as fault:
        raise ValueError(fault.message) from fault
    rows = [list(map(str, cells)) for rows in sheets.values() for _, cells in rows]
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) for row in rows]


class _Page(HTMLParser):
    """The visible text, a line to each row or block."""

    _BLOCKS = frozenset({"tr", "p", "div", "li", "h1", "h2", "h3", "header", "footer", "table"})

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        self._is_in_style = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._is_in_style = tag == "style"
        if tag in self._BLOCKS:
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("|")

    def handle_endtag(self, tag: str) -> None:
        self._is_in_style = False

    def handle_data(self, data: str) -> None:
        if not self._is_in_style:
            self.rows[-1].append(data)


def _html(data: bytes) -> list[str]:
    page = _Page()
    page.feed(text_of(data))
    page.close()
    return _tidy(" ".join(row).strip().removeprefix("|") for row in page.rows)


def _pdf(data: bytes) -> list[str]:
    """Its pages are drawings. The reference is also in its properties, as plain text."""
    return [data.decode("latin-1")]


LINES_OF: dict[str, Callable[[bytes], list[str]]] = {
    "table": _table,
    "csv": lambda data: _joined(_csv(data)),
    "xlsx": lambda data: _joined(_xlsx(data)),
    "html": _html,
    "pdf": _pdf,
}
ROWS_OF: dict[str, Callable[[bytes], list[list[str]]]] = {
    "table": lambda data: [[line] for line in _table(data)],
    "csv": _csv,
    "xlsx": _xlsx,
    "html": lambda data: [[cell.strip() for cell in line.split("|")] for line in _html(data)],
}
