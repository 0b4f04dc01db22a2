"""Online access to a journal: its embargo, and what readers are told."""

import re

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals.records import JournalDetails

_UNITS = {"D": "day", "M": "month", "Y": "year"}
# KBART's form: R for "only the most recent", P for "all but the most recent", or one of each.
_KBART = re.compile(r"(?:R[0-9]{1,4}[DMY];)?P[0-9]{1,4}[DMY]|R[0-9]{1,4}[DMY]")
_IN_WORDS = re.compile(r"([0-9]{1,4})(?:(D)AY|(M)ONTH|(Y)EAR)S?")


def embargo_from(typed: str) -> str:
    """An embargo in KBART's form: `P12M` for `12 months`."""
    text = "".join(typed.upper().split())
    if _KBART.fullmatch(text):
        return text
    if found := _IN_WORDS.fullmatch(text):
        return "P" + "".join(found.groups(""))
    raise Refusal(
        "invalid",
        f"{wording.field('embargo')} must be like '12 months', '1 year' or, as in a KBART list, "
        f"P12M or R2Y, not {typed!r}",
        "embargo",
    )


def embargo_in_words(embargo: str) -> str:
    """Such as `not the latest 12 months`."""
    limits = []
    for part in embargo.split(";"):
        count, unit = int(part[1:-1]), _UNITS[part[-1]]
        length = unit if count == 1 else f"{count} {unit}s"
        limits.append(f"{'only' if part[0] == 'R' else 'not'} the latest {length}")
    return ", and ".join(limits)


def access_in_words(details: JournalDetails, day: Day) -> str | None:
    """Where a reader finds the online edition and what limits it. The licence's terms stay out."""
    starts, ends, licence = details.licence_starts, details.licence_ends, None
    if starts and day < starts:
        licence = f"from {starts}"
    elif ends and ends < day:
        licence = f"issues up to {ends} only" if details.perpetual_access else f"ended on {ends}"
    embargo = embargo_in_words(details.embargo) if details.embargo else None
    return "; ".join(filter(None, (details.platform, embargo, licence))) or None
