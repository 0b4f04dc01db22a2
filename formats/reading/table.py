"""Finding the table in a text file or a workbook: its header, and the rows under it."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TypeAlias

from stackroom.domain.core import wording
from stackroom.domain.core.errors import nearest, quoted
from stackroom.formats.reading import limits
from stackroom.formats.reading.delimited import BAD_QUOTES, Row, opening_rows, split_rows
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.text import text_of, why_garbled

# How many of a row's cells are column names that the caller can use.
Score: TypeAlias = Callable[[list[str]], int]

_DECLARED = re.compile(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', re.IGNORECASE)
_BLANKS = " \t\n\xa0\u200b\ufeff"


@dataclass
class InputTable:
    line: int
    header: list[str]
    rows: list[Row]  # None is empty.
    separator: str | None = None
    faults: dict[int, str] = field(default_factory=dict)  # Why a line's row cannot be read.

    def fault(self, line: int, cells: list[str]) -> str | None:
        """Why a row cannot be trusted."""
        if line in self.faults:
            return self.faults[line]
        named = max(place for place, name in enumerate(self.header, 1) if name)
        if extra := next(filter(None, cells[named:]), None):
            return (
                f"this row has {quoted(extra)} beyond the last column; give that column a name, "
                "or put quotation marks round a value that holds the separator"
            )
        return None

    def place_of(self, column: str, wanted_for: str) -> int:
        """The place of the column that the user has named or numbered."""
        header = [folded(name) for name in self.header]
        if column in self.header:
            return self.header.index(column)
        if folded(column) and folded(column) in header:
            return header.index(folded(column))
        if _is_number(column) and 0 < int(column) <= len(header):
            return int(column) - 1
        hint = nearest(column, self.header) or f"; the columns are {self.listed()}"
        message = f"there is no column {quoted(column)} for {wording.column(wanted_for)}{hint}"
        raise Unreadable(message, self.line)

    def listed(self) -> str:
        return ", ".join(quoted(name) for name in self.header[:40] if name)

    def is_empty(self, place: int) -> bool:
        return not any(cells[place] for _, cells in self.rows if place < len(cells))


def folded(name: str) -> str:
    """A column's name without its case, accents, spacing and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name[:200].casefold())))


def is_workbook(source: InputFile) -> bool:
    return source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def mapped_names(chosen: Mapping[str, str]) -> set[str]:
    """The names that a header may be known by. A number is not one: any row may hold it."""
    return {folded(column) for column in chosen.values() if not _is_number(column)} - {""}


def read_table(
    source: InputFile,
    score: Score,
    text: str | None = None,
    chosen: Mapping[str, str] | None = None,
) -> InputTable | None:
    """None if the file is empty. With no name that scores, the widest row is the header.

    If the user has `chosen` columns by number alone, the table may have no header.
    """
    grid = read_grid(source, score, text)
    return grid and with_header(source, grid, score, chosen or {})


def read_grid(source: InputFile, score: Score, text: str | None = None) -> InputTable | None:
    """All the rows, under names that are made up for the columns."""
    separator, faults = None, dict[int, str]()
    if is_workbook(source):
        rows = _from_workbook(source, score)
    else:
        text = text_of(source, by_line=True) if text is None else text
        _check_size(text)
        if declared := _DECLARED.match(text):
            text, separator = text[declared.end() :], declared[1]
        else:
            separator = max(",\t;|", key=lambda each: _best(_opening(text, each), score)[:2])
        split, misquoted = split_rows(text, separator)
        rows = list(_filled(split))
        faults = dict.fromkeys(misquoted, BAD_QUOTES) | garbled_rows(source, rows)
    if not rows:
        return None
    width = min(max(len(cells) for _, cells in rows), limits.COLUMNS)
    names = [f"column {number}" for number in range(1, width + 1)]
    return InputTable(rows[0][0], names, rows, separator, faults)


def garbled_rows(source: InputFile, rows: list[Row]) -> dict[int, str]:
    """By the line on which it starts, each row with a line that could not be decoded."""
    starts = [line for line, _ in rows] if source.garbled else []
    places = (bisect_right(starts, line) for line in source.garbled)
    return {starts[place - 1]: why_garbled() for place in places if place}


def with_header(
    source: InputFile, grid: InputTable, score: Score, chosen: Mapping[str, str]
) -> InputTable:
    rows = grid.rows
    place = -_best(rows, score)[2]
    if source.hints.header is False:
        return grid
    columns = list(filter(None, chosen.values()))
    by_number = columns and all(map(_is_number, columns))
    if rows[0][1] == grid.header[: len(rows[0][1])]:  # As a file of rejects names them.
        place = 0
    elif by_number and not _has_known_names(rows[place][1], score):
        place = -_best(rows, lambda _: 0)[2]
        if not (source.hints.header or _stands_out(rows[place:])):
            source.warn(
                "no row names the columns, so the first row was taken as a record; "
                f"if it is a header, say so with the option {wording.option('header')}"
            )
            return grid
    line, header = rows[place]
    if len(header) > limits.COLUMNS:
        raise Unreadable(f"this table has more than {limits.COLUMNS:,} columns", line)
    if line in grid.faults:
        raise Unreadable(grid.faults[line], line)
    width = sum(map(bool, header))
    if width > 2 and any(sum(map(bool, cells)) >= width for _, cells in rows[:place]):
        source.warn(f"line {line} was taken as the header, and the rows above it were left out")
    # Files that were joined together repeat their header.
    body = [row for row in rows[place + 1 :] if row[1] != header or len(header) == 1]
    return replace(grid, line=line, header=header, rows=body)


def _is_number(column: str) -> bool:
    return column.isdecimal() and len(column) < 5


def _has_known_names(cells: list[str], score: Score) -> bool:
    """One known name among many cells proves nothing: a record may hold the word Reference."""
    points = score(cells[: limits.COLUMNS])
    return points > 2 or points * 2 >= sum(map(bool, cells))


def _stands_out(rows: list[Row]) -> bool:
    """Whether the first row has only words, above a column that has a digit in every row."""
    first, *others = (cells for _, cells in rows[: limits.ROWS_ABOVE_HEADER])

    def has_digit(cells: Iterable[str]) -> bool:
        return any(character.isdigit() for cell in cells for character in cell)

    if not others or has_digit(first):
        return False
    named = (place for place, name in enumerate(first[: limits.COLUMNS]) if name)
    return any(all(has_digit(cells[place : place + 1]) for cells in others) for place in named)


def _check_size(text: str) -> None:
    """Before it is parsed, which takes many times its size in memory."""
    if text.count("\n") > limits.TABLE_LINES:
        raise Unreadable(f"this table has more than {limits.TABLE_LINES:,} lines; split it up")
    step = limits.ROW_BYTES // 2
    for start in range(0, len(text) - step, step):
        if text.find("\n", start, start + step) < 0:
            message = f"a cell is over {limits.in_words(limits.LINE_BYTES)}, or its row far longer"
            raise Unreadable(message, text.count("\n", 0, start) + 1)


def _from_workbook(source: InputFile, score: Score) -> list[Row]:
    from stackroom.formats.reading.workbook import read_sheets

    sheets = {name: list(_filled(rows)) for name, rows in read_sheets(source).items()}
    usable = [name for name, rows in sheets.items() if _best(rows[:-1], score)[0]]
    if len(usable) > 1:
        raise Unreadable(
            f"this workbook has the sheets {', '.join(usable)}; "
            f"name one with the option {wording.option('sheet')}"
        )
    filled = [name for name, rows in sheets.items() if rows]
    if not filled:
        return []
    chosen = (usable or filled)[0]
    if len(filled) > 1:
        source.warn(
            f"only the sheet {chosen} was read; the option {wording.option('sheet')} names another"
        )
    return sheets[chosen]


def _best(rows: list[Row], score: Score) -> tuple[int, int, int]:
    """The score and width of the row that is most like a header, and its place negated."""
    top = [cells for _, cells in rows[: limits.ROWS_ABOVE_HEADER]]
    points = [score(cells[: limits.COLUMNS]) for cells in top]
    widths = [sum(map(bool, cells)) for cells in top]
    if not any(points):
        return max(((0, width, -place) for place, width in enumerate(widths)), default=(0, 0, 0))
    place = points.index(max(points))
    return points[place], widths[place], -place


def _opening(text: str, separator: str) -> list[Row]:
    return list(islice(_filled(opening_rows(text, separator)), limits.ROWS_ABOVE_HEADER))


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        cells = [cell.strip(_BLANKS) if type(cell) is str else cell for cell in cells]
        if any(cells):
            yield line, cells
