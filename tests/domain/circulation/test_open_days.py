import random
from datetime import date, timedelta

from stackroom.domain.circulation.calendar import (
    WEEKDAYS,
    Calendar,
    CalendarEntry,
    CalendarPeriod,
    Week,
)


def test_counting_open_days_by_weeks_agrees_with_walking_through_them():
    dice = random.Random(1)
    days = [date(2023, 1, 1) + timedelta(n) for n in range(1200)]
    for _ in range(40):
        calendar = Calendar()
        for since in sorted(dice.choices(days[::50], k=dice.randint(0, 4))):
            week = Week(since, tuple(dice.sample(WEEKDAYS, dice.randint(0, 3))))
            calendar = calendar.with_entry(CalendarEntry(since, week=week))
        for first in dice.choices([*days[::100], date(2024, 2, 29)], k=dice.randint(0, 6)):
            last = first + timedelta(dice.choice([0, 3, 70]))
            period = CalendarPeriod(
                first, last, yearly=dice.random() < 0.5, open=dice.random() < 0.3
            )
            calendar = calendar.with_entry(CalendarEntry(first, period=period))
        for after, last in (dice.sample(days, 2) for _ in range(10)):
            walked = sum(calendar.is_open(day) for day in days if after < day <= last)
            assert calendar.open_days(after, last) == walked
