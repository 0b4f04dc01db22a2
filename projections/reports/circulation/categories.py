"""The categories of the readers behind some loans, whether or not those have been unlinked."""

from collections import Counter
from functools import cache
from typing import TypeAlias

from stackroom.domain.core.fields import NOBODY, Day
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.retention.records import CATEGORIES, YEARS_COUNTED, Measure, year_of
from stackroom.projections.reports.declaration import Cut

Use: TypeAlias = tuple[Day, int]  # A day and a reader.


class ReaderCategories:
    """An unlinking holds at every generation, so its counts are read from the present."""

    def __init__(self, cut: Cut) -> None:
        self._cut, self._present = cut, cut.log.tables
        self._reader = cache(lambda serial: PEOPLE.surviving(cut.state, serial))

    def of(self, measure: Measure, uses: list[Use]) -> list[str | None]:
        categories = [self._reader(person).category for _, person in uses if person != NOBODY]
        for day, count in Counter(day for day, person in uses if person == NOBODY).items():
            # An earlier generation may know of more or fewer that day than were counted.
            counted = self._present.get(CATEGORIES, (measure, day)) or ()
            categories += [*counted, *[None] * count][:count]
        return categories

    def of_active(self, first: Day, uses: list[Use]) -> list[str | None] | None:
        """One for each reader. None if unlinking has made it impossible to tell how many."""
        unlinking, last = self._cut.log.codec.unlinking, self._cut.date
        if unlinking is None or all(person != NOBODY for _, person in uses):
            return [each.category for each in {self._reader(person) for _, person in uses}]
        if not self._is_counted_year(first, last):
            return None
        days = self._present.scan(CATEGORIES, "active-readers", since=first)
        categories = [category for (_, day), each in days if day <= last for category in each]
        since = {self._reader(person) for day, person in uses if day >= unlinking.before}
        known = (x for x in self._cut.log.codec.kept.counted if PEOPLE.ever(self._cut.state, x))
        return categories + [each.category for each in since - set(map(self._reader, known))]

    def _is_counted_year(self, first: Day, last: Day) -> bool:
        """Whether a period begins a year for statistics, and stays within it."""
        since, months = Day.min, set()
        for before, month in self._present.scan(YEARS_COUNTED):
            if since <= last and first < before:
                months.add(month)
            since = before
        return months == {first.month} and first == year_of(last, first.month)
