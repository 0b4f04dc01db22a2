"""Splitting CSV and TSV text into rows. A row with a stray quotation mark spoils no other."""

import csv
import re
from collections.abc import Iterator
from typing import TypeAlias

from stackroom.formats.reading import limits
from stackroom.formats.reading.input_file import Unreadable

Row: TypeAlias = tuple[int, list[str]]  # The line it starts on, and its cells.

BAD_QUOTES = (
    "in the row that starts here a quotation is not closed where its cell ends; inside quotes, "
    'write " as ""'
)

_GUARDED = re.compile(r"'+[=+\-@\t\r]")
_AS_FORMULA = re.compile(r'="((?:[^"]|"")*)"')
_LINE = re.compile(r"[^\n]+\n?|\n")


def split_rows(text: str, separator: str) -> tuple[list[Row], set[int]]:
    """The rows, and the lines of those whose quotation marks are wrong."""
    misquoted: set[int] = set()
    rows = list(_rows(text, separator, misquoted))
    if separator != "\t":
        return rows, misquoted
    # Spreadsheets quote tab-separated cells. KBART does not, and a title may open with a quote.
    if misquoted or any("\n" in cell and "\t" in cell for _, cells in rows for cell in cells):
        rows = [(number, line.split("\t")) for number, line in enumerate(text.split("\n"), 1)]
    return rows, set()


def opening_rows(text: str, separator: str) -> Iterator[Row]:
    """The first rows, read leniently, to judge a separator by."""
    reader = _reader(_LINE.findall(text[:100_000]), separator, strict=False)
    try:
        yield from ((0, [_unguarded(cell.strip(" ")) for cell in cells]) for cells in reader)
    except csv.Error:
        return


def _reader(
    lines: Iterator[str] | list[str], separator: str, *, strict: bool
) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))
    return csv.reader(lines, delimiter=separator, strict=strict, skipinitialspace=separator != " ")


class _Lines:
    """A text's lines, from any place in it. StringIO would take four bytes a character."""

    def __init__(self, text: str) -> None:
        self._text, self.place, self.number = text, 0, 1

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        line = self.peek()
        if not line:
            raise StopIteration
        self.place += len(line)
        self.number += 1
        return line

    def peek(self) -> str:
        return self._text[self.place : self._text.find("\n", self.place) + 1 or None]


def _rows(text: str, separator: str, misquoted: set[int]) -> Iterator[Row]:
    lines, width = _Lines(text), 0
    reader = _reader(lines, separator, strict=True)
    while True:
        place, number = lines.place, lines.number
        try:
            cells = next(reader)
            width = max(width, len(cells)) if number <= limits.ROWS_ABOVE_HEADER else width
        except StopIteration:
            return
        except csv.Error as error:
            if "limit" in str(error):
                most = limits.in_words(limits.LINE_BYTES)
                why = f"a cell is over {most}, or a quotation is not closed"
                raise Unreadable(f"in the row that starts here {why}", number) from None
            lines.place, lines.number = place, number
            cells = _misquoted_row(lines, separator, width)
            misquoted.add(number)
        yield number, [_unguarded(cell.strip(" ")) for cell in cells]


def _misquoted_row(lines: _Lines, separator: str, width: int) -> list[str]:
    """Its likeliest cells. It takes in the lines that follow, until one is a row of its own."""
    row = next(lines)
    for _ in range(limits.LINES_IN_A_BAD_ROW):
        is_whole = len(_loosely_split(row, separator)) >= width and (
            not row.startswith('"') or row.rstrip().endswith('"')
        )
        following = lines.peek()
        if is_whole or not following or _is_a_row(following, row, separator, width):
            break
        row += next(lines)
    return _loosely_split(row, separator)


def _is_a_row(line: str, before: str, separator: str, width: int) -> bool:
    if _is_all_quoted(before, separator) and not line.startswith('"'):
        return False
    return len(_loosely_split(line, separator)) >= width


def _is_all_quoted(row: str, separator: str) -> bool:
    return row.startswith('"') and f'"{separator}"' in row


def _loosely_split(row: str, separator: str) -> list[str]:
    row = row.rstrip("\n")
    if _is_all_quoted(row, separator):
        return row[1:].removesuffix(separator).removesuffix('"').split(f'"{separator}"')
    try:
        return next(_reader([row.replace("\n", " ")], separator, strict=False), [])
    except csv.Error:  # A cell is over the limit.
        return row.split(separator)


def _unguarded(cell: str) -> str:
    """Remove the escaping that keeps a spreadsheet from reading text as a number or formula."""
    if cell[:1] == "'" and _GUARDED.match(cell):
        return cell[1:]
    if cell[:1] == "=" and (wrapped := _AS_FORMULA.fullmatch(cell)):
        return wrapped[1].replace('""', '"')
    return cell
