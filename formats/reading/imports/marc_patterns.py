"""A publication pattern from an 853 field and the last issue that its 863 fields name."""

import re
from collections.abc import Sequence
from typing import Any

from pymarc import Field

from stackroom.domain.core.fields import Day
from stackroom.formats.reading.imports.marc_serials import FREQUENCY_CODES

SEASONS = {"21": "spring", "22": "summer", "23": "autumn", "24": "winter"}
WEEKDAYS = {"mo": "mon", "tu": "tue", "we": "wed", "th": "thu", "fr": "fri", "sa": "sat"}
WEEKDAYS |= {"su": "sun"}
_SEASON_MONTHS = {"21": 3, "22": 6, "23": 9, "24": 12}
_BY_COUNT = {"1": "annual", "2": "semiannual", "4": "quarterly", "6": "bimonthly"}
_BY_COUNT |= {"12": "monthly", "24": "semimonthly", "26": "biweekly", "52": "weekly"}


def counts_issues(captions: Field) -> bool:
    """Whether the journal has numbers and no volumes."""
    return "b" not in captions and bool(re.match("n[or]", captions.get("a") or "", re.IGNORECASE))


def pattern_after(coded: Sequence[tuple[Field, Field]]) -> dict[str, Any] | None:
    """The fields of `SetPattern`, beginning at the latest issue that has a date and a number.

    `coded` pairs each 863 with its 853.
    """
    dated = [(day, *pair) for pair in coded if (day := _last_date(*pair))]
    if not dated:
        return None
    day, captions, issue = max(dated, key=lambda each: each[0])
    code = captions.get("w") or ""
    fields: dict[str, Any] = {"first_date": day}
    if frequency := FREQUENCY_CODES.get(code) or _BY_COUNT.get(code):
        fields["frequency"] = frequency
    volume, number = (_last(issue, code) for code in "ab")
    number = number or (_closing_issue(captions) or ("", 0))[0]
    if counts_issues(captions):
        return fields | {"number": volume, "number_caption": _caption(captions, "a")}
    if not (volume and number) or "c" in captions or _caption(captions, "b") == "":
        return None
    fields |= {"volume": volume, "number": number}
    fields |= {"volume_caption": _caption(captions, "a"), "number_caption": _caption(captions, "b")}
    if captions.get("v") == "c":
        fields["numbering"] = "continuous"
    if (count := captions.get("u") or "").isdecimal():
        fields["per_volume"] = count
    elif months := re.findall(r"\b(0[1-9]|1[0-2])(?:[0-9]{2})?\b", captions.get("x") or ""):
        fields["volume_months"] = months
    for text in captions.get_subfields("y"):
        fields |= _regularity(text)
    return {name: value for name, value in fields.items() if value}


def _caption(captions: Field, code: str) -> str | None:
    """None for the usual one, and empty for one in brackets, which names a date."""
    caption = (captions.get(code) or "").strip()
    return None if caption in ("v.", "no.") else "" if caption.startswith("(") else caption


def _last(issue: Field, code: str) -> str:
    """The end of a range, or the beginning of one that is open."""
    return (issue.get(code) or "").strip().rstrip("-").rpartition("-")[2]


def _closing_issue(captions: Field) -> tuple[str, int] | None:
    """The number and month of a volume's last issue, where a volume is a calendar year."""
    count = captions.get("u") or ""
    is_plain = (
        captions.get("v") != "c" and "y" not in captions and captions.get("x") in (None, "01")
    )
    frequency = FREQUENCY_CODES.get(captions.get("w") or "")
    if is_plain and count in ("2", "4", "6", "12") and _BY_COUNT[count] == frequency:
        return count, 13 - 12 // int(count)
    return None


def _last_date(captions: Field, issue: Field) -> Day | None:
    year, month, day = (_last(issue, code).partition("/")[0] for code in "ijk")
    if not month and "b" not in issue and (closing := _closing_issue(captions)):
        month = str(closing[1])
    if not month and "j" in captions:
        return None
    try:
        return Day(int(year), _SEASON_MONTHS.get(month) or int(month or 1), int(day or 1))
    except (ValueError, OverflowError):
        return None


def _regularity(text: str) -> dict[str, Any]:
    """Subfield $y: what is published, omitted or combined, by month, season or day."""
    kind, values = text[:2], text[2:].split(",")
    if kind == "om":
        return {"omit_months": values}
    if kind in ("cm", "pm"):
        groups = [each.split("/") for each in values]
        fields: dict[str, Any] = {"combine_months": [each for each in groups if len(each) > 1]}
        if kind == "pm":
            named = {month for each in groups for month in each}
            fields["omit_months"] = [m for m in range(1, 13) if f"{m:02}" not in named]
            fields["frequency"] = "monthly"
        return fields
    if kind == "ps":
        return {"seasons": [SEASONS.get(each, each) for each in values]}
    if kind == "pd" and all(each in WEEKDAYS for each in values):
        return {"weekdays": [WEEKDAYS[each] for each in values]}
    if kind == "pd":
        return {"days_of_month": values}
    if kind == "od":
        return {"omit_dates": [f"{each[:2]}-{each[2:]}" for each in values]}
    return {}
