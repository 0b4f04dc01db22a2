"""Calendar arithmetic that more than one subject needs."""

from datetime import timedelta

from stackroom.domain.fields import Day


def add_days(day: Day, days: int) -> Day:
    return day + timedelta(days)


def add_months(day: Day, months: int) -> Day:
    """The same day of the month, or the month's last where it has none."""
    from calendar import monthrange

    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return Day(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
