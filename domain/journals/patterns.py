"""A publication pattern, and the days on which its issues appear."""

from calendar import monthrange
from collections.abc import Iterator
from typing import Literal, get_args

from stackroom.domain.core.dates import add_days, add_months
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Table, Value
from stackroom.domain.journals.records import Frequency

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Week = Literal["first", "second", "third", "fourth", "last"]
Season = Literal["winter", "spring", "summer", "autumn", "fall"]
Numbering = Literal["restart", "continuous"]
CombinedNumbers = Literal["one", "each"]
OmittedNumbers = Literal["none", "each"]

WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
DAYS_APART = {"daily": 1, "weekly": 7, "biweekly": 14}
MONTHS_APART = {
    "semimonthly": 1,
    "monthly": 1,
    "bimonthly": 2,
    "quarterly": 3,
    "semiannual": 6,
    "annual": 12,
}
# Past any day that can be typed, so that every prediction ends.
HORIZON = Day(3100, 1, 1)


class Pattern(Value):
    first_date: Day
    frequency: Frequency
    volume: str
    number: str
    per_volume: int | None = None
    numbering: Numbering = "restart"
    volume_months: tuple[int, ...] = ()
    weekdays: tuple[Weekday, ...] = ()
    weeks: tuple[Week, ...] = ()
    days_of_month: tuple[int, ...] = ()
    seasons: tuple[Season, ...] = ()
    omit_months: tuple[int, ...] = ()
    omit_dates: tuple[str, ...] = ()  # "12-25" every year, or "2024-12-25" once.
    omitted_numbers: OmittedNumbers = "none"
    combine_months: tuple[tuple[int, ...], ...] = ()
    combined_numbers: CombinedNumbers = "one"

    def omits(self, day: Day) -> bool:
        return day.month in self.omit_months or (
            bool(self.omit_dates) and day.isoformat().endswith(self.omit_dates)
        )


# By journal, in the order of their first dates. Each holds until the next begins.
PATTERNS = Table("patterns", int, tuple[Pattern, ...])


def in_force(patterns: tuple[Pattern, ...], day: Day) -> Pattern | None:
    return next((each for each in reversed(patterns) if each.first_date <= day), None)


def days_of(pattern: Pattern, since: Day) -> Iterator[Day]:
    """Every day of the pattern from `since` on, before any is omitted or combined."""
    if pattern.frequency == "irregular":
        return
    since = max(since, pattern.first_date)
    rounds = _by_days if pattern.frequency in DAYS_APART else _by_months
    for days in rounds(pattern, since):
        yield from (day for day in days if day >= since)


def _by_days(pattern: Pattern, since: Day) -> Iterator[list[Day]]:
    start, apart, offsets = pattern.first_date, DAYS_APART[pattern.frequency], [0]
    if pattern.weekdays:
        start, apart = add_days(start, -start.weekday()), max(apart, 7)
        offsets = sorted({WEEKDAYS.index(weekday) for weekday in pattern.weekdays})
    for step in range((since - start).days // apart * apart, (HORIZON - start).days, apart):
        yield [add_days(start, step + offset) for offset in offsets]


def _by_months(pattern: Pattern, since: Day) -> Iterator[list[Day]]:
    start, apart = pattern.first_date, MONTHS_APART[pattern.frequency]
    passed = (since.year - start.year) * 12 + since.month - start.month
    for step in range(passed // apart * apart, (HORIZON.year - start.year) * 12, apart):
        # Counted from the first date, so that the 31st comes back after a short month.
        day = add_months(start, step)
        if pattern.weeks or pattern.days_of_month or pattern.frequency == "semimonthly":
            yield [day.replace(day=each) for each in sorted(_days_in_month(pattern, day))]
        else:
            yield [day]


def _days_in_month(pattern: Pattern, month: Day) -> set[int]:
    opens_on, length = monthrange(month.year, month.month)
    if pattern.weeks:
        firsts = [(WEEKDAYS.index(each) - opens_on) % 7 + 1 for each in pattern.weekdays]
        places = [-1 if week == "last" else get_args(Week).index(week) for week in pattern.weeks]
        return {range(first, length + 1, 7)[place] for first in firsts for place in places}
    first = pattern.first_date.day
    days = pattern.days_of_month or (first, first + 14 if first <= 14 else first - 14)
    return {min(day, length) for day in days}
