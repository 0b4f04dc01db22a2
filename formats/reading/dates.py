"""Dates as people write them: `2024/3/1`, `1 March 2024`, `Mar 1, 2024`, `01.03.24`."""

import re
from datetime import date, timedelta
from functools import cache, lru_cache

from stackroom.formats.reading.input_file import DateOrder
from stackroom.store.log import clock

_TIME = re.compile(
    r"(?:T|,? +)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)? ?(?:[AP]M)?"
    r" ?(?:Z|UTC|GMT|[+-][0-9]{2}:?[0-9]{2})?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_FILLER = re.compile(r"(?<=[0-9])(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|[年月日]", re.IGNORECASE)
_ENGLISH = "january february march april may june july august september october november december"
YEARS_AHEAD = 20  # A year of two digits is the latest that is no further off than this.


@lru_cache(maxsize=4096)
def date_readings(cell: str) -> dict[DateOrder | None, date]:
    """The date for each order in which it is valid. The key is None if it is unambiguous."""
    text = _FILLER.sub(" ", _WEEKDAY.sub("", _TIME.sub("", " ".join(cell[:60].split()))))
    if re.fullmatch("[0-9]{8}|(19|20)[0-9]{10}", text):  # The longer form ends with the time.
        text = f"{text[:4]}-{text[4:6]}-{text[6:8]}"
    parts = re.findall(r"[^\s,./\-–]+", text)
    if len(parts) != 3:
        return {}
    first, second, third = parts
    orders: dict[DateOrder | None, tuple[str, str, str]]
    if len(first) == 4 and first.isdigit():
        orders = {None: (first, second, third)}
    elif not first.isdigit():
        orders = {None: (third, first, second)}
    elif not second.isdigit():
        orders = {None: (third, second, first)}
    else:
        orders = {"dmy": (third, second, first), "mdy": (third, first, second)}
        orders["ymd"] = (first, second, third)
    return {order: day for order, ymd in orders.items() if (day := _day(*ymd))}


def spreadsheet_day(cell: str) -> date | None:
    """The date that a spreadsheet means by a count of days, from 1954 to 2091."""
    found = re.fullmatch(r"([2-6][0-9]{4})(?:[.,][0-9]+)?", cell)
    return date(1899, 12, 30) + timedelta(days=int(found[1])) if found else None


def _day(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        number = int(month) if month.isdigit() else _month(month.casefold())
        return date(int(year) if len(year) == 4 else full_year(int(year)), number, int(day))
    except (ValueError, OverflowError):
        return None


def full_year(two_digits: int, years_ahead: int = YEARS_AHEAD) -> int:
    latest = clock.today().year + years_ahead
    return latest - (latest - two_digits) % 100


def _month(name: str) -> int:
    for number, english in enumerate(_ENGLISH.split(), 1):
        if len(name) >= 3 and english.startswith(name):
            return number
    return _other_months().get(name, 0)


@cache
def _other_months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {
        name.casefold().rstrip("."): number
        for language in ("de", "es", "fr", "it", "nl", "pt", "sv")
        for names in (
            get_month_names("wide", locale=language),
            get_month_names("abbreviated", locale=language),
        )
        for number, name in names.items()
    }
