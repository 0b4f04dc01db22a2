"""Numbers as people write them: `1.234,50 €`, `$1,234.50`, `(12.50)`, `15%`."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from stackroom.formats.reading.input_file import DecimalMark

_UNIT = r"(?:[A-Z]{0,2}[$€£¥₹₩₪₺₽]|[A-Z]{3}|kr\.?|zł|Kč|Fr\.|Rs\.?)"
_WRITTEN = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_UNIT})? ?(?P<inner>-?)"
    r"(?P<digits>[0-9.,][0-9.,' ]{0,40}?) ?"
    rf"(?P<after>{_UNIT}|%)?(?P<trailing>-?)"
)
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    "point": re.compile(
        r"([0-9]*|[1-9][0-9]{0,2}(?:[,' ][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})"
        r"(?:\.([0-9]+))?"
    ),
    "comma": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[.' ][0-9]{3})+)(?:,([0-9]+))?"),
}
_SIGNS = {"€": "EUR", "£": "GBP EGP", "¥": "JPY CNY", "₹": "INR", "₩": "KRW", "₪": "ILS"}
_SIGNS |= {"$": "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP", "₺": "TRY", "₽": "RUB"}
_PADDED = re.compile(r"0+(?:\\?-0+)*")
_EXACT_DIGITS = 15  # A spreadsheet rounds a number to this many.


class Number(str):
    """From a cell that holds a number and not text, so its point is a decimal point."""


class Written(NamedTuple):
    readings: dict[DecimalMark, str]  # Its value for each decimal mark with which it is valid.
    unit: str | None

    def is_foreign(self, currency: str) -> bool:
        if self.unit and self.unit.isalpha() and self.unit.isupper():
            return self.unit != currency
        return currency not in _SIGNS.get(self.unit or "", currency)


def written_number(cell: str) -> Written:
    if isinstance(cell, Number):
        return Written({"point": cell.rstrip("%")}, "%" if cell.endswith("%") else None)
    text = unicodedata.normalize("NFKC", cell[:80]).replace("−", "-").replace("’", "'")
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1].strip()}"
    found = _WRITTEN.fullmatch(text)
    signs = found["sign"] + found["inner"] + found["trailing"] if found else ""
    if not found or len(signs) > 1:
        return Written({}, None)
    readings: dict[DecimalMark, str] = {}
    for mark, form in _FORMS.items():
        if parts := form.fullmatch(found["digits"]):
            whole = re.sub("[^0-9]", "", parts[1]) or "0"
            readings[mark] = signs.strip("+") + whole + (f".{parts[2]}" if parts[2] else "")
    return Written(readings, found["before"] or found["after"])


def shown_number(value: float, pattern: str) -> str:
    """A workbook's number as its format shows it: 0042 keeps its zeros, and 15% is not 0.15."""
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
