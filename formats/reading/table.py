"""Finding the table in a CSV, TSV or XLSX file: its header, and the rows under it."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from stackroom.domain.core import wording
from stackroom.domain.core.errors import quoted
from stackroom.formats.reading import limits
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.text import text_of

Row: TypeAlias = tuple[int, list[str]]  # The line it starts on, and its cells.
# How many of a row's cells are column names that the caller can use.
Score: TypeAlias = Callable[[list[str]], int]

_DECLARED = re.compile(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', re.IGNORECASE)
_GUARDED = re.compile(r"'+[=+\-@\t\r]")
_AS_FORMULA = re.compile(r'="((?:[^"]|"")*)"')
_LINE = re.compile(r"[^\n]+\n?|\n")
_BLANKS = " \t\n\xa0\u200b\ufeff"


@dataclass
class InputTable:
    line: int
    header: list[str]
    rows: list[Row]  # None is empty.
    separator: str | None = None

    def overflow(self, cells: list[str]) -> str | None:
        """Why a row cannot be trusted, if it has more in it than the header has names."""
        named = max(place for place, name in enumerate(self.header, 1) if name)
        if extra := next(filter(None, cells[named:]), None):
            return (
                f"this row has {quoted(extra)} beyond the last column; give that column a name, "
                "or put quotation marks round a value that holds the separator"
            )
        return None


def folded(name: str) -> str:
    """A column's name without its case, accents, spacing and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name[:200].casefold())))


def is_workbook(source: InputFile) -> bool:
    return source.data.startswith(b"PK\x03\x04")


def read_table(source: InputFile, score: Score, text: str | None = None) -> InputTable | None:
    """None if the file is empty. With no name that scores, the widest row is the header."""
    if is_workbook(source):
        return _from_workbook(source, score)
    text = text_of(source) if text is None else text
    _check_size(text)
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(",\t;|", key=lambda each: _best(_opening(text, each), score)[:2])
    return _under_header(_delimited(text, separator), score, separator)


def _check_size(text: str) -> None:
    """Before it is parsed, which takes many times its size in memory."""
    if text.count("\n") > limits.TABLE_LINES:
        raise Unreadable(f"this table has more than {limits.TABLE_LINES:,} lines; split it up")
    step = limits.ROW_BYTES // 2
    for start in range(0, len(text) - step, step):
        if text.find("\n", start, start + step) < 0:
            message = f"a cell is over {limits.in_words(limits.LINE_BYTES)}, or its row far longer"
            raise Unreadable(message, text.count("\n", 0, start) + 1)


def _from_workbook(source: InputFile, score: Score) -> InputTable | None:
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
        return None
    chosen = (usable or filled)[0]
    if len(filled) > 1:
        source.warn(
            f"only the sheet {chosen} was read; the option {wording.option('sheet')} names another"
        )
    return _under_header(sheets[chosen], score, None)


def _best(rows: list[Row], score: Score) -> tuple[int, int, int]:
    """The score and width of the row that is most like a header, and its place negated."""
    top = [cells for _, cells in rows[: limits.ROWS_ABOVE_HEADER]]
    points = [score(cells[: limits.COLUMNS]) for cells in top]
    widths = [sum(map(bool, cells)) for cells in top]
    if not any(points):
        return max(((0, width, -place) for place, width in enumerate(widths)), default=(0, 0, 0))
    place = points.index(max(points))
    return points[place], widths[place], -place


def _under_header(rows: list[Row], score: Score, separator: str | None) -> InputTable | None:
    if not rows:
        return None
    place = -_best(rows, score)[2]
    line, header = rows[place]
    if len(header) > limits.COLUMNS:
        raise Unreadable(f"this table has more than {limits.COLUMNS:,} columns", line)
    # Files that were joined together repeat their header.
    body = [row for row in rows[place + 1 :] if row[1] != header or len(header) == 1]
    return InputTable(line, header, body, separator)


def _opening(text: str, separator: str) -> list[Row]:
    rows = _parsed(text[:100_000], separator, strict=False)
    return list(islice(_filled(rows), limits.ROWS_ABOVE_HEADER))


def _delimited(text: str, separator: str) -> list[Row]:
    if separator != "\t":
        return list(_filled(_parsed(text, separator)))
    # Spreadsheets quote tab-separated cells. KBART does not, and a title may open with a quote.
    try:
        rows = list(_filled(_parsed(text, separator)))
        if not any("\n" in cell and "\t" in cell for _, cells in rows for cell in cells):
            return rows
    except Unreadable:
        pass
    lines = enumerate(text.split("\n"), 1)
    return list(_filled((number, line.split("\t")) for number, line in lines))


def _parsed(text: str, separator: str, *, strict: bool = True) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))
    lines = (line[0] for line in _LINE.finditer(text))  # StringIO takes four bytes a character.
    reader = csv.reader(
        lines, delimiter=separator, strict=strict, skipinitialspace=separator != " "
    )
    line = 1
    try:
        for cells in reader:
            yield line, [_unguarded(cell.strip(" ")) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        if "limit" in str(error):
            why = (
                f"a cell is over {limits.in_words(limits.LINE_BYTES)}, or a quotation is not closed"
            )
        else:
            why = 'a quotation is not closed where its cell ends; inside quotes, write " as ""'
        raise Unreadable(f"in the row that starts here {why}", line) from None


def _unguarded(cell: str) -> str:
    """Remove the escaping that keeps a spreadsheet from reading text as a number or formula."""
    if cell[:1] == "'" and _GUARDED.match(cell):
        return cell[1:]
    if cell[:1] == "=" and (wrapped := _AS_FORMULA.fullmatch(cell)):
        return wrapped[1].replace('""', '"')
    return cell


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        cells = [cell.strip(_BLANKS) if type(cell) is str else cell for cell in cells]
        if any(cells):
            yield line, cells
