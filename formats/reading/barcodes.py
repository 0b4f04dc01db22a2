"""Reading the list of barcodes that a scanner saves: one to a line, in the order of scanning."""

import csv
import re
from collections.abc import Iterator

from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.input_file import File, Hints, Unreadable, load
from stackroom.formats.reading.text import text_of

_TOP_ROWS = 10
_HEADING = re.compile(r"(item )?(bar ?code|accession)s?( numbers?| no\.?)?", re.IGNORECASE)


def read_barcodes(file: File) -> list[str]:
    """The codes under a heading such as Barcode or, if there is none, in the first column."""
    source = load(file, Hints())
    if source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise UsageError(f"{source.name} is not plain text; save it as CSV")
    try:
        rows = list(_rows(text_of(source)))
    except (Unreadable, csv.Error) as fault:
        raise UsageError(f"cannot read {source.name}: {fault}") from None
    start, column = next(_headings(rows), (0, 0))
    cells = (row[column] for row in rows[start:] if len(row) > column)
    codes = [cell for cell in cells if cell and not _HEADING.fullmatch(cell)]
    if not codes:
        raise UsageError(f"{source.name} has no barcodes; it should have one on each line")
    return codes


def _rows(text: str) -> Iterator[list[str]]:
    for line in text.replace("\x1a", "").splitlines():  # Old scanners end a file with Ctrl-Z.
        separator = re.search("[,;|\t]", line)
        cells = next(csv.reader([line.strip(" ")], delimiter=separator[0] if separator else ","))
        yield [cell.strip() for cell in cells]


def _headings(rows: list[list[str]]) -> Iterator[tuple[int, int]]:
    """The row and column of each heading near the top, where a title may come before it."""
    for number, row in enumerate(rows[:_TOP_ROWS]):
        yield from ((number, at) for at, cell in enumerate(row) if _HEADING.fullmatch(cell))
