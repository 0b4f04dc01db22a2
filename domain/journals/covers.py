"""What a cover says: printing a cover date, and reading a line such as `Jg. 8, Nov. 2019`."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals.numbering import LONGEST_LABEL, count_of, covered, tidy

CoverDates = Literal["day", "month", "months", "year"]

_PRINTED = "Jan. Feb. Mar. Apr. May June July Aug. Sept. Oct. Nov. Dec."
# English, German and French, each in full. A cover may abbreviate any of them.
_NAMES = """january januar janvier, february februar février, march märz mars, april avril,
    may mai, june juni juin, july juli juillet, august août, september septembre,
    october oktober octobre, november novembre, december dezember décembre"""
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_NAMES.split(","), 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
SEASON_MONTHS = {"winter": 1, "spring": 4, "summer": 7, "autumn": 10, "fall": 10}

_LABEL = r"([A-Za-z]{0,3}[0-9]+[A-Za-z]{0,3}(?:[-–/][A-Za-z]{0,3}[0-9]+)*)\b"
_VOLUME = rf"(?i)\b(volume|vol|v|jahrgang|jahrg|jg|band|bd|tome|t|année|anno)(\.? *){_LABEL}"
_NUMBER = rf"(?i)(\b(?:number|nos|no|nr|n°|nº|n|issue|heft|h|fasc)|#)(\.? *){_LABEL}"
_CITATION = r"^\s*([0-9]+) ?\(([0-9]{1,3}(?:[-/][0-9]{1,3})?)\)"  # Such as 12(3).
_YEAR = r"\b((?:1[5-9]|2[0-9])[0-9]{2})(?:[-/][0-9]{2,4})?\b"
_ISO = r"\b([12][0-9]{3})-(0[1-9]|1[0-2])(?:-([0-9]{2}))?\b"


def printed_date(style: CoverDates, first: Day, last: Day) -> str:
    """The cover date of an issue that runs from one day to another."""
    months = _PRINTED.split()
    if style == "year":
        return str(first.year)
    if style == "day":
        return f"{months[first.month - 1]} {first.day}, {first.year}"
    if first.month == last.month:
        return f"{months[first.month - 1]} {first.year}"
    years = first.year if first.year == last.year else f"{first.year}/{last.year % 100:02}"
    return f"{months[first.month - 1]}/{months[last.month - 1]} {years}".replace(".", "")


@dataclass(frozen=True, kw_only=True)
class Cover:
    volume: str = ""
    number: str = ""
    volume_caption: str | None = None
    number_caption: str | None = None
    date: Day | None = None  # The first day of the period that it names.
    style: CoverDates = "day"
    last_month: int | None = None  # February, for Jan/Feb.
    season: str | None = None


def read_cover(text: str, field: str) -> Cover:
    """Raises a refusal about `field` if any of the text is not understood."""
    spelled_out = re.sub(_CITATION, r"v.\1 no.\2", text)
    volume_caption, volume, rest = _captioned(_VOLUME, spelled_out)
    number_caption, number, rest = _captioned(_NUMBER, rest)
    numbered = Cover(
        volume=volume, number=number, volume_caption=volume_caption, number_caption=number_caption
    )
    labels = filter(None, (volume, *covered(number)))
    if max(len(volume), len(number)) <= LONGEST_LABEL and None not in map(count_of, labels):
        with suppress(ValueError):
            return _with_date(numbered, rest.casefold())
    raise Refusal(
        "invalid",
        f"cannot read {text.strip()!r} as a cover; type it like 'Vol. 8 no. 3, March 2024', "
        "'no. 61, Jan/Feb 2024', 'Spring 2024' or '5 March 2024'",
        field,
    )


def _captioned(expression: str, text: str) -> tuple[str | None, str, str]:
    """The caption, the label after it, and the rest of the text."""
    found = next((x for x in re.finditer(expression, text) if x[2] or x[3][0].isdigit()), None)
    if not found:
        return None, "", text
    rest = f"{text[: found.start()]} {text[found.end() :]}"
    return (found[1] + found[2]).strip(), tidy(found[3]), rest


def _with_date(cover: Cover, text: str) -> Cover:
    """Raises `ValueError` unless the text is a date, or is blank and the cover has a number."""
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b", "", text))
    if not words and (cover.volume or cover.number):
        return cover
    if (iso := re.search(_ISO, text)) and len(words) == len(iso[0].split("-")):
        date = Day(int(iso[1]), int(iso[2]), int(iso[3] or 1))
        return replace(cover, date=date, style="day" if iso[3] else "month")
    if not (years := re.findall(_YEAR, text)):
        raise ValueError(text)
    year = int(years[0])
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(rf"{_YEAR}|(?<=[0-9])(st|nd|rd|th)\b", " ", text))
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    match [word for word in words if word not in _MONTHS], months:
        case [], []:
            return replace(cover, date=Day(year, 1, 1), style="year")
        case [], [month]:
            return replace(cover, date=Day(year, month, 1), style="month")
        case [], [month, *_, last]:
            return replace(cover, date=Day(year, month, 1), style="months", last_month=last)
        case [season], [] if season in SEASON_MONTHS:
            date = Day(year, SEASON_MONTHS[season], 1)
            return replace(cover, date=date, style="month", season=season)
        case [day], [month] if len(day) <= 2:
            return replace(cover, date=Day(year, month, int(day)))
    raise ValueError(text)
