"""Calendar arithmetic that more than one subject needs."""

from datetime import timedelta
from functools import lru_cache

from stackroom.domain.core.fields import Day

_days = lru_cache(maxsize=256)(timedelta)  # Making one takes far longer than adding it.


def add_days(day: Day, days: int) -> Day:
    return day + _days(days)


def add_months(day: Day, months: int) -> Day:
    """The same day of the month, or the month's last where it has none."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if day.day <= 28:
        return Day(year, month + 1, day.day)
    last = Day(year + month // 11, (month + 1) % 12 + 1, 1) - timedelta(1)
    return last.replace(day=min(day.day, last.day))
