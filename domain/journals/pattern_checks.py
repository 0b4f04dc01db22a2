"""Refusing a pattern that no journal could follow."""

import re
from itertools import islice, pairwise, takewhile

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals.numbering import count_of
from stackroom.domain.journals.patterns import (
    DAYS_APART,
    MONTHS_APART,
    Pattern,
    days_of,
    month_exception,
)
from stackroom.domain.journals.prediction import issues_of

_OMITTED = re.compile(r"(?:([0-9]{4})-)?([0-9]{2})-([0-9]{2})")
LEAP_YEAR = 2000
ISSUES_TRIED = 60


def check_pattern(pattern: Pattern) -> None:
    _check_numbers(pattern)
    _check_place(pattern)
    _check_days(pattern)
    _check_exceptions(pattern)
    _check_omissions(pattern)
    _check_combinations(pattern)
    if not pattern.number:
        _check_cover_dates(pattern)


def _invalid(field: str, message: str) -> Refusal:
    return Refusal("invalid", message, field)


def _check_numbers(pattern: Pattern) -> None:
    for field, label in (("volume", pattern.volume), ("number", pattern.number)):
        if label and count_of(label) is None:
            raise _invalid(
                field,
                f"{wording.field(field)} must be something to count on from, "
                f"such as 12, 12A or 2024/25, not {label!r}",
            )
    if count_of(pattern.number) == 0:
        raise _invalid("number", "number must be 1 or more; check a no.0 in without a pattern")
    if pattern.per_volume and pattern.volume_months:
        raise _invalid(
            "volume_months",
            f"give {wording.field('per_volume')} or {wording.field('volume_months')}, not both",
        )
    turns = pattern.per_volume or pattern.volume_months
    if pattern.volume and not turns and pattern.frequency != "irregular":
        raise _invalid(
            "per_volume",
            f"{wording.command('SetPattern')} needs {wording.field('per_volume')}, "
            f"or else {wording.field('volume_months')}",
        )
    if (
        pattern.numbering == "restart"
        and pattern.number
        and 0 < (pattern.per_volume or 0) < pattern.start[1]
    ):
        raise _invalid(
            "number",
            f"a volume of {pattern.per_volume} has no number {pattern.number}; "
            "if numbers run on from volume to volume, "
            f"give {wording.field('numbering')} continuous",
        )


def _check_days(pattern: Pattern) -> None:
    by_months = pattern.frequency in MONTHS_APART
    if pattern.days_of_month and (pattern.weekdays or not by_months):
        raise _invalid(
            "days_of_month",
            f"{wording.field('days_of_month')} goes with semimonthly or rarer, "
            f"and without {wording.field('weekdays')}",
        )
    if pattern.weeks and not (by_months and pattern.weekdays):
        raise _invalid(
            "weeks",
            f"{wording.field('weeks')} needs {wording.field('weekdays')}, "
            "and a frequency of semimonthly or rarer",
        )
    if pattern.weekdays and not pattern.weeks and pattern.frequency not in DAYS_APART:
        raise _invalid(
            "weekdays",
            f"weekdays alone do not date a journal that is {pattern.frequency}; "
            f"give {wording.field('weeks')} too, or the frequency weekly",
        )


def _check_omissions(pattern: Pattern) -> None:
    for text in pattern.omit_dates:
        if not _is_date(text):
            raise _invalid(
                "omit_dates",
                f"{wording.field('omit_dates')} takes 12-25 or 2024-12-25, not {text!r}",
            )
    # Weekdays fall on the same dates again after 28 years.
    cycle = add_months(pattern.first_date, 28 * 12)
    days = takewhile(lambda day: day < cycle, days_of(pattern, pattern.first_date))
    if pattern.frequency != "irregular" and all(map(pattern.omits, days)):
        raise _invalid("omit_months", "every issue would be omitted; omit fewer months or dates")


def _is_date(text: str) -> bool:
    if not (found := _OMITTED.fullmatch(text)):
        return False
    try:
        Day(int(found[1] or LEAP_YEAR), int(found[2]), int(found[3]))
    except ValueError:
        return False
    return True


def _check_combinations(pattern: Pattern) -> None:
    months = [month for group in pattern.combine_months for month in group]
    if len(set(months)) < len(months) or set(months) & set(pattern.omit_months):
        raise _invalid("combine_months", "a month can be combined once, and not also omitted")
    for group in pattern.combine_months:
        months_on = [(month - group[0]) % 12 for month in group]
        if any(not 0 < later - earlier <= 6 for earlier, later in pairwise(months_on)):
            raise _invalid("combine_months", "give combined months in order, as 7,8 or 12,1")


def _check_place(pattern: Pattern) -> None:
    place, field = pattern.place_in_volume, wording.field("place_in_volume")
    if place and pattern.per_volume and place > pattern.per_volume:
        raise _invalid("place_in_volume", f"a volume of {pattern.per_volume} has no place {place}")
    if place and pattern.numbering == "restart" and place != pattern.start[1]:
        raise _invalid(
            "place_in_volume",
            f"{field} is for numbers that run on; give {wording.field('numbering')} continuous",
        )


def _check_exceptions(pattern: Pattern) -> None:
    field = wording.field("month_exceptions")
    if pattern.every > 1 and pattern.frequency in ("semimonthly", "irregular"):
        raise _invalid("every", f"{wording.field('every')} does not go with {pattern.frequency}")
    if pattern.every > 1 and pattern.frequency == "daily" and pattern.weekdays:
        raise _invalid("every", "for weekdays in every second or third week, give weekly")
    for text in pattern.month_exceptions:
        if not month_exception(text):
            raise _invalid("month_exceptions", f"{field} takes 8:15 or 12:second-wed, not {text!r}")


def _check_cover_dates(pattern: Pattern) -> None:
    keys = [issue.key for issue in islice(issues_of(pattern), ISSUES_TRIED)]
    if pattern.frequency == "irregular":
        raise _invalid("number", "an irregular journal needs a number to count on from")
    if len(set(keys)) < len(keys):
        raise _invalid(
            "number",
            f"two issues would have the same cover date; give a {wording.field('number')}, "
            f"or give {wording.field('cover_dates')} day",
        )
