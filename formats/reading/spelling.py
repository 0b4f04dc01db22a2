"""Normalising a table's cells into the forms that commands take.

`03/04/2024` and `1,234` can each be read two ways. The rest of the file settles which, or else
the user must: nothing is guessed.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from stackroom.domain.core import wording
from stackroom.domain.core.errors import quoted
from stackroom.formats.reading.dates import date_readings, spreadsheet_day
from stackroom.formats.reading.input_file import DateOrder, DecimalMark, InputFile, Unreadable
from stackroom.formats.reading.numbers import Number, written_number

CLEAR = "*"  # An empty cell keeps what is there, and this clears it.
NUMERIC = ("amount", "decimal", "integer")

_ROUNDED = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]{2}")
_FAULTS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}
_TICKS = {"x": "true", "✓": "true", "t": "true", "f": "false"}


class Cell(NamedTuple):
    line: int
    kind: str  # Of its field's `Shape`.
    text: str


def is_rounded(text: str) -> bool:
    """Whether a spreadsheet took a long code for a number, and dropped its last digits."""
    return _ROUNDED.fullmatch(text) is not None


class Speller:
    def __init__(self, source: InputFile, cells: Iterable[Cell]) -> None:
        """`cells` are the file's dates and numbers. Raises `Unreadable` if they are ambiguous."""
        self._source = source
        dates: dict[str, int] = {}
        numbers: dict[str, int] = {}
        for line, kind, text in cells:
            if kind == "date":
                dates.setdefault(text, line)
            elif kind in NUMERIC and not isinstance(text, Number):
                numbers.setdefault(text, line)
        self._order = source.hints.date_order or _date_order(dates)
        self._mark = source.hints.decimal_mark or _decimal_mark(numbers)

    def spell(self, kind: str, text: str) -> str:
        """A cell that cannot be parsed is left for the command to refuse. Raises ValueError."""
        if text in _FAULTS:
            raise ValueError(f"holds the spreadsheet error {text}; type the value in")
        if kind == "date":
            return self._date(text)
        if kind in NUMERIC:
            return self._number(kind, text)
        if kind == "code" and is_rounded(text):
            raise ValueError(
                f"{text} was rounded by a spreadsheet; format the column as text and type it again"
            )
        if kind == "code" and re.fullmatch(r"[0-9]+\.0", text):
            self._source.warn(f"codes saved as decimals, like {text}, were read as whole", "codes")
            return text[:-2]
        return _TICKS.get(text.casefold(), text) if kind == "boolean" else str(text)

    def _date(self, text: str) -> str:
        if counted := spreadsheet_day(text):
            message = f"dates are a spreadsheet's day numbers: {text} was read as {counted}"
            self._source.warn(message, "day numbers")
            return counted.isoformat()
        readings = date_readings(text)
        day = readings.get(None) or readings.get(self._order)
        if day is None:
            return str(text)
        if str(day.year) not in text:
            self._source.warn(f"years have two digits: {text} was read as {day}", "years")
        return day.isoformat()

    def _number(self, kind: str, text: str) -> str:
        written = written_number(text)
        readings, currency = written.readings, self._source.hints.currency
        if self._source.hints.decimal_mark and not isinstance(text, Number):
            number = readings.get(self._mark)
        else:
            number = readings.get(self._mark) or next(iter(readings.values()), None)
        if number is None or (written.unit and (written.unit == "%") != (kind != "amount")):
            return str(text)
        if kind == "amount" and written.is_foreign(currency):
            message = f"{text} was read as {number}; the sign {written.unit} converts nothing, "
            self._source.warn(f"{message}and the library counts in {currency}", "currency")
        return re.sub(r"\.0+$", "", number) if kind == "integer" else number


def _date_order(cells: dict[str, int]) -> DateOrder:
    shown_by: dict[DateOrder, str] = {}
    doubtful = None
    for text in cells:
        readings = date_readings(text)
        day_first, month_first = readings.get("dmy"), readings.get("mdy")
        if day_first and month_first:
            doubtful = doubtful or (text if day_first != month_first else None)
        elif day_first or month_first:
            shown_by.setdefault("dmy" if day_first else "mdy", text)
        elif "ymd" in readings:
            shown_by.setdefault("ymd", text)
    if len(shown_by) > 1:
        one, other, *_ = shown_by.values()
        raise Unreadable(
            f"{quoted(other)} and {quoted(one)} on line {cells[one]} have day and month in "
            f"different orders; mend one, or give {_one_of('date_order', 'dmy', 'mdy', 'ymd')}",
            cells[other],
        )
    if doubtful and not shown_by:
        days = date_readings(doubtful)
        raise Unreadable(
            f"{quoted(doubtful)} may be {days['dmy']} or {days['mdy']}, and nothing in the file "
            f"settles the date order; give {_one_of('date_order', 'dmy', 'mdy')}",
            cells[doubtful],
        )
    return next(iter(shown_by), "dmy")


def _decimal_mark(cells: dict[str, int]) -> DecimalMark:
    marks: set[DecimalMark] = set()
    doubtful = None
    for text in cells:
        readings = written_number(text).readings
        if len(readings) == 1:
            marks.update(readings)
        elif len(set(readings.values())) > 1:
            doubtful = doubtful or text
    if doubtful and len(marks) != 1:
        readings = written_number(doubtful).readings
        raise Unreadable(
            f"{quoted(doubtful)} may be {readings['point']} or {readings['comma']}, and nothing in "
            f"the file settles it; give {_one_of('decimal_mark', 'point', 'comma')}",
            cells[doubtful],
        )
    return min(marks, default="point")


def _one_of(option: str, *values: str) -> str:
    return " or ".join(wording.option(option, value) for value in values)
