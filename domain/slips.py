"""Warnings about likely typing mistakes, worked out from the fields that a command declares.

Every date is compared with the command's own date, and that date with the library's recent
entries. A category or loan class is compared with those in use. Nothing here refuses a command.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.limits import LIMITS
from stackroom.domain.circulation.rules import RULES
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Command
from stackroom.domain.core.registers import R, Register, new_serial
from stackroom.domain.core.shapes import Shape, fields_of
from stackroom.domain.core.state import State, Value
from stackroom.domain.core.wording import noun_for
from stackroom.domain.people.records import PEOPLE


class UsualSpan(NamedTuple):
    """How far from its command's date a date usually lies."""

    years_before: int
    years_after: int


# Most dates may well be old, such as a journal's first issue or the day a book was received.
ANY_DATE = UsualSpan(years_before=400, years_after=10)
# By field name, the dates that say what is about to happen.
WINDOWS = {
    **dict.fromkeys(
        ("due", "due_back", "promised", "until"), UsualSpan(years_before=1, years_after=2)
    ),
    **dict.fromkeys(("first", "last"), UsualSpan(years_before=2, years_after=10)),
    "was_due": UsualSpan(years_before=9999, years_after=9999),  # It names a mistake to put right.
}
EARLIEST_USUAL_YEAR = 1900  # For a command's own date.
LONG_AGO_DAYS = 360  # A little under a year, to catch last year's number typed in January.
SAME_PERIOD_DAYS = 180
MOST_WARNINGS = 5  # About one field in one batch. More would hide the batch's other warnings.
SAMPLE_SIZE = 1000


class SlipDetector:
    """Checks the accepted commands of one batch in turn, each before it changes `state`.

    `recent_dates` gives the dates of the entries before the command, the last entered first.
    """

    def __init__(self, state: State, today: Day, recent_dates: Callable[[], Sequence[Day]]) -> None:
        self._state, self._today, self._recent_dates = state, today, recent_dates
        self._previous_date = today
        self._names_in_use: dict[str, set[str]] = {}
        self._counts = Counter[str]()

    def warnings(self, command: Command) -> list[str]:
        day = command.date
        found: list[str] = []
        if day != self._previous_date:
            if self._counts["date"] < MOST_WARNINGS and (warning := self._odd_command_date(day)):
                found += self._counted("date", warning)
            self._previous_date = day
        for field in _checked_fields(type(command)):
            if value := getattr(command, field):
                for name, warning in self._odd_values(field, value, day):
                    found += self._counted(name, warning)
        return found

    def _counted(self, field: str, warning: str) -> list[str]:
        self._counts[field] += 1
        if self._counts[field] == MOST_WARNINGS:
            return [f"{warning} (no more warnings like this are given for this batch)"]
        return [warning] if self._counts[field] < MOST_WARNINGS else []

    def _odd_command_date(self, day: Day) -> str | None:
        if day.year < EARLIEST_USUAL_YEAR:
            return f"this is dated {day}, in the year {day.year}; check the year"
        if (self._today - day).days < LONG_AGO_DAYS or _same_period(day, self._previous_date):
            return None
        # Someone who is entering the past keeps to one period, apart from an occasional entry.
        recent = self._recent_dates()
        if any(_same_period(day, other) for other in recent[:2]):
            return None
        latest = max(recent, default=day)
        if (latest - day).days < LONG_AGO_DAYS:
            return None
        return f"this is dated {day}, but recent entries are as late as {latest}; check the year"

    def _odd_values(self, field: str, value: object, day: Day) -> Iterator[tuple[str, str]]:
        """Each warning about a field's value or its parts, with the name of the field at fault."""
        if isinstance(value, Day):
            if warning := _odd_date(field, value, day):
                yield field, warning
        elif isinstance(value, str):
            if warning := self._misspelt(field, value):
                yield field, warning
        elif isinstance(value, tuple | list):
            for item in value:
                yield from self._odd_values(field, item, day)
        elif isinstance(value, Value):
            for part in _checked_fields(type(value)):
                yield from self._odd_values(part, getattr(value, part), day)

    def _misspelt(self, field: str, name: str) -> str | None:
        if field not in self._names_in_use:
            self._names_in_use[field] = set(filter(None, NAMES_IN_USE[field](self._state)))
        in_use = self._names_in_use[field]
        if name in in_use:
            return None
        similar = _similar_name(name, in_use)
        in_use.add(name)
        return similar and (
            f"{wording.field(field)} {name!r} is new, and {similar!r} is already in use; "
            "check the spelling, because each has its own loan rules"
        )


@cache
def _checked_fields(struct: type[Value]) -> tuple[str, ...]:
    fields = (field for field in fields_of(struct) if _is_checked(field.name, field.shape))
    own_date = "date" if issubclass(struct, Command) else None
    return tuple(field.name for field in fields if field.name != own_date)


def _is_checked(name: str, shape: Shape) -> bool:
    if shape.item:
        return _is_checked(name, shape.item)
    if shape.struct:
        return bool(_checked_fields(shape.struct))
    return shape.kind == "date" or (shape.kind == "code" and name in NAMES_IN_USE)


def _same_period(one: Day, other: Day) -> bool:
    return abs((one - other).days) <= SAME_PERIOD_DAYS


def _odd_date(field: str, value: Day, day: Day) -> str | None:
    window, years = WINDOWS.get(field, ANY_DATE), (value - day).days / 365.25
    if -window.years_before <= years <= window.years_after:
        return None
    count = round(abs(years))
    distance = f"{count} {noun_for(count, 'year')} {'after' if years > 0 else 'before'}"
    return f"{wording.field(field)} {value} is about {distance} {day}; check the year"


def _similar_name(name: str, in_use: set[str]) -> str | None:
    """Names such as `3-day` and `7-day`, or `fiction` and `nonfiction`, differ on purpose."""
    from difflib import get_close_matches

    candidates = {
        other.casefold(): other
        for other in sorted(in_use)
        if abs(len(other) - len(name)) <= 2 and _labels(other) == _labels(name)
    }
    matches = get_close_matches(name.casefold(), candidates, n=1, cutoff=0.8)
    return candidates[matches[0]] if matches else None


def _labels(name: str) -> list[str]:
    """The numbers and single letters in a name."""
    return re.findall(r"\d+|\b\w\b", name.casefold())


def _categories(state: State) -> Iterator[str | None]:
    yield from (category for (category, _), _ in state.scan(RULES))
    yield from (category for category, _ in state.scan(LIMITS))
    yield from (person.category for person in _sample(state, PEOPLE))


def _loan_classes(state: State) -> Iterator[str | None]:
    yield from (loan_class for (_, loan_class), _ in state.scan(RULES))
    yield from (book.copy.loan_class for book in _sample(state, BOOKS))


def _sample(state: State, register: Register[R]) -> list[R]:
    """The oldest and newest records. Reading them all would slow a large library's commands."""
    oldest = state.scan(register.records, limit=SAMPLE_SIZE)
    newest = state.scan(register.records, since=max(new_serial(state) - SAMPLE_SIZE, 0))
    return [record for _, record in (*oldest, *newest) if not record.deleted]


# By field name, the names that a library makes up for itself, and where to find those in use.
NAMES_IN_USE = {"category": _categories, "loan_class": _loan_classes}
