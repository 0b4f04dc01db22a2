"""Counts by category what is about to be unlinked, so that the statistics outlive the links."""

from collections import Counter
from collections.abc import Iterator
from functools import cache

from stackroom.commands.unlinking.stories import CHARGES
from stackroom.domain.books.use import RENEWALS, borrowings
from stackroom.domain.circulation.due_dates import LoanRenewed
from stackroom.domain.circulation.holds import HoldPlaced
from stackroom.domain.circulation.undoing import ChargeUndone
from stackroom.domain.core.dates import add_days, add_months
from stackroom.domain.core.fields import NOBODY, Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.retention.records import Measure, year_of
from stackroom.domain.retention.unlinking import CategoryCount


class Tallier:
    def __init__(self, state: State, year_begins: int) -> None:
        self._state, self._year_begins = state, year_begins
        self._counts = Counter[tuple[Measure, Day, str | None]]()
        self._category = cache(self._category_in)

    def add(self, kind: type[Event], day: Day, person: int) -> None:
        """An event that counts, and that is losing its reader."""
        if issubclass(kind, CHARGES):
            self._count("loans", day, person)
        elif kind is ChargeUndone:
            self._count("loans", day, person, -1)
        elif kind is LoanRenewed:
            self._count("renewals", day, person)
        elif kind is HoldPlaced:
            self._count("holds", day, person)

    def add_active_readers(self, since: Day, before: Day, counted: tuple[int, ...]) -> list[int]:
        """`counted` were active earlier in the year of `since`. Returns the same for `before`."""
        state = self._state
        uses = [(each.day, each.person) for each in borrowings(state, since)]
        uses += [(day, person) for (day, _), person in state.scan(RENEWALS, since=since)]
        year = self._year(since)
        seen = {(year, self._surviving(person)) for person in counted if year < since}
        for day, person in sorted(set(uses)):
            active = self._year(day), self._surviving(person)
            if day < before and person != NOBODY and active not in seen:
                seen.add(active)
                self._count("active-readers", day, person)
        return sorted(person for first, person in seen if first == self._year(before))

    def __iter__(self) -> Iterator[CategoryCount]:
        """In an order that says nothing of the order of the loans."""
        counts = +self._counts
        for key in sorted(counts, key=lambda key: (key[0], key[1], key[2] or "")):
            yield CategoryCount(measure=key[0], day=key[1], category=key[2], count=counts[key])

    def _count(self, measure: Measure, day: Day, person: int, count: int = 1) -> None:
        self._counts[measure, day, self._category(person, self._year(day))] += count

    def _category_in(self, person: int, year: Day) -> str | None:
        """As the annual report has it at the end of that year, or today if that is to come."""
        then = self._state.as_of(add_days(add_months(year, 12), -1))
        # A loan from an earlier system may have begun before its reader was entered here.
        state = then if then.get(PEOPLE.records, person) else self._state
        return PEOPLE.surviving(state, person).category

    def _surviving(self, person: int) -> int:
        return PEOPLE.surviving(self._state, person).serial

    def _year(self, day: Day) -> Day:
        return year_of(day, self._year_begins)
