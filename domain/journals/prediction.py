"""Which issues a pattern promises."""

from collections.abc import Iterator
from itertools import count

from stackroom.domain.dates import add_days, add_months
from stackroom.domain.fields import Day
from stackroom.domain.journals.records import Pattern
from stackroom.domain.state import Value

DAYS_APART = {"weekly": 7, "biweekly": 14}
MONTHS_APART = {"monthly": 1, "bimonthly": 2, "quarterly": 3, "annual": 12}


class Issue(Value):
    volume: str
    number: str
    date: Day


def issues(pattern: Pattern, until: Day) -> Iterator[Issue]:
    for step in count():
        if pattern.frequency in DAYS_APART:
            day = add_days(pattern.first_date, step * DAYS_APART[pattern.frequency])
        else:
            day = add_months(pattern.first_date, step * MONTHS_APART[pattern.frequency])
        if day > until:
            return
        volumes, number = divmod(pattern.number - 1 + step, pattern.per_volume)
        yield Issue(str(pattern.volume + volumes), str(number + 1), day)
