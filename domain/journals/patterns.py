"""A publication pattern, and the days on which its issues appear."""

import heapq
import re
from calendar import monthrange
from collections.abc import Iterator
from typing import Literal, get_args

from stackroom.domain.core.dates import add_days, add_months
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Table, Value
from stackroom.domain.journals.covers import CoverDates
from stackroom.domain.journals.numbering import USUAL_CAPTIONS, Captions, count_of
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
    "biennial": 24,
    "triennial": 36,
}
# Past any day that can be typed, so that every prediction ends.
HORIZON = Day(3100, 1, 1)


class Pattern(Value):
    first_date: Day
    frequency: Frequency
    volume: str  # Empty if the journal has no volumes.
    number: str  # Empty if its issues have no numbers.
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
    every: int = 1  # Weekly and 3 is every third week.
    place_in_volume: int | None = None
    month_exceptions: tuple[str, ...] = ()  # "12:20" or "12:third-wed".
    parts: int | None = None
    volume_caption: str | None = None
    number_caption: str | None = None
    cover_dates: CoverDates | None = None

    @property
    def start(self) -> tuple[int, int]:
        """The counts of its first volume and number."""
        return count_of(self.volume) or 0, count_of(self.number) or self.place_in_volume or 1

    @property
    def captions(self) -> Captions:
        if not (self.volume_caption or self.number_caption):
            return USUAL_CAPTIONS
        return Captions(volume=self.volume_caption, number=self.number_caption)

    @property
    def months_apart(self) -> int:
        """0 for a pattern that goes by days, or is irregular."""
        return MONTHS_APART.get(self.frequency, 0) * self.every

    @property
    def days_apart(self) -> int:
        """Roughly, from one issue to the next."""
        if self.frequency == "semimonthly":
            return 15
        return DAYS_APART.get(self.frequency, 0) * self.every or self.months_apart * 30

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
    return days_around(pattern, max(since, pattern.first_date))


def days_around(pattern: Pattern, since: Day) -> Iterator[Day]:
    """As `days_of`, but as if the pattern had also held before its first date."""
    if pattern.frequency == "irregular":
        return iter(())
    rounds = _by_days if pattern.frequency in DAYS_APART else _by_months
    usual = (day for days in rounds(pattern, since) for day in days if day >= since)
    if not pattern.month_exceptions:
        return usual
    exceptions = list(filter(None, map(month_exception, pattern.month_exceptions)))
    months = {month for month, _ in exceptions}
    instead = (
        day
        for year in range(since.year, HORIZON.year)
        for day in sorted({_excepted(Day(year, month, 1), rule) for month, rule in exceptions})
        if day >= since
    )
    return heapq.merge((day for day in usual if day.month not in months), instead)


def month_exception(text: str) -> tuple[int, str] | None:
    """The month and the day of `12:20` or `12:third-wed`. None if it is neither."""
    weekday = f"(?:{'|'.join(get_args(Week))})-(?:{'|'.join(WEEKDAYS)})"
    found = re.fullmatch(rf"(0?[1-9]|1[0-2]):(0?[1-9]|[12][0-9]|3[01]|{weekday})", text.lower())
    return (int(found[1]), found[2]) if found else None


def _excepted(month: Day, rule: str) -> Day:
    if rule.isdigit():
        return month.replace(day=min(int(rule), monthrange(month.year, month.month)[1]))
    return month.replace(day=nth_weekday(month, *rule.split("-")))


def nth_weekday(month: Day, week: str, weekday: str) -> int:
    """The day of the month of its first Monday, say."""
    opens_on, length = monthrange(month.year, month.month)
    days = range((WEEKDAYS.index(weekday) - opens_on) % 7 + 1, length + 1, 7)
    return days[-1 if week == "last" else get_args(Week).index(week)]


def _by_days(pattern: Pattern, since: Day) -> Iterator[list[Day]]:
    start, apart, offsets = pattern.first_date, pattern.days_apart, [0]
    if pattern.weekdays:
        start, apart = add_days(start, -start.weekday()), max(apart, 7)
        offsets = sorted({WEEKDAYS.index(weekday) for weekday in pattern.weekdays})
    for step in range((since - start).days // apart * apart, (HORIZON - start).days, apart):
        yield [add_days(start, step + offset) for offset in offsets]


def _by_months(pattern: Pattern, since: Day) -> Iterator[list[Day]]:
    start, apart = pattern.first_date, pattern.months_apart
    passed = (since.year - start.year) * 12 + since.month - start.month
    for step in range(passed // apart * apart, (HORIZON.year - start.year) * 12, apart):
        # Counted from the first date, so that the 31st comes back after a short month.
        day = add_months(start, step)
        if pattern.weeks or pattern.days_of_month or pattern.frequency == "semimonthly":
            yield [day.replace(day=each) for each in sorted(_days_in_month(pattern, day))]
        else:
            yield [day]


def _days_in_month(pattern: Pattern, month: Day) -> set[int]:
    if pattern.weeks:
        return {nth_weekday(month, week, day) for week in pattern.weeks for day in pattern.weekdays}
    length = monthrange(month.year, month.month)[1]
    first = pattern.first_date.day
    days = pattern.days_of_month or (first, first + 14 if first <= 14 else first - 14)
    return {min(day, length) for day in days}
