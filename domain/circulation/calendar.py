"""The days on which the library is open."""

from datetime import timedelta
from typing import Annotated, ClassVar, Literal, TypeAlias, get_args

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Command, Event, Names, Refusal, not_before
from stackroom.domain.core.state import State, Table, Value

Weekday: TypeAlias = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
ONE_DAY = timedelta(1)
LONGEST_CLOSURE_DAYS = 3 * 366
_FEBRUARY_29, _MARCH_1 = 229, 301  # As `_anniversary` gives them.


class Week(Value):
    since: Day
    closed: tuple[Weekday, ...]

    def closed_days(self, first: Day, last: Day) -> int:
        weeks, rest = divmod((last - first).days + 1, 7)
        odd_days = (WEEKDAYS * 2)[first.weekday() : first.weekday() + rest]
        return weeks * len(self.closed) + sum(day in self.closed for day in odd_days)


class CalendarPeriod(Value):
    """Days that are open or closed whatever their weekday."""

    first: Day
    last: Day
    yearly: bool
    open: bool
    leap_day: bool = False

    def days(self) -> list[Day]:
        return [self.first + ONE_DAY * n for n in range((self.last - self.first).days + 1)]


class Calendar(Value):
    """Where two periods cover a day, the one entered later decides."""

    weeks: tuple[Week, ...] = ()
    days: dict[Day, bool] = {}
    # Yearly entries, by month and day: from which date, and whether open. The latest is first.
    anniversaries: dict[int, tuple[tuple[Day, bool], ...]] = {}
    changed: Day = Day.min

    def is_open(self, day: Day) -> bool:
        if day in self.days:
            return self.days[day]
        if self.anniversaries:
            for since, is_open in self.anniversaries.get(_anniversary(day), ()):
                if since <= day:
                    return is_open
        return not self.weeks or self._is_open_weekday(day)

    def _is_open_weekday(self, day: Day) -> bool:
        for week in reversed(self.weeks):
            if week.since <= day:
                return WEEKDAYS[day.weekday()] not in week.closed
        return True

    def next_open(self, day: Day) -> Day:
        """The first open day on or after `day`."""
        found = day
        while not self.is_open(found):
            found += ONE_DAY
            if (found - day).days > LONGEST_CLOSURE_DAYS:
                raise Refusal(
                    "no-open-day",
                    f"the library is closed for three years from {day}; "
                    f"open some days with {wording.command('OpenDays')}",
                )
        return found

    def after_open_days(self, day: Day, count: int) -> Day:
        for _ in range(count):
            day = self.next_open(day + ONE_DAY)
        return day

    def open_days(self, after: Day, last: Day) -> int:
        """How many days the library is open after one day, up to and including another.

        A book can be years late, so this counts whole weeks and then adjusts for the periods.
        """
        count, end = max((last - after).days, 0), last
        for week in reversed(self.weeks):
            first = max(week.since, after + ONE_DAY)
            if first <= end:
                count -= week.closed_days(first, end)
                end = first - ONE_DAY
        for day in self._days_in_periods(after, last):
            count += self.is_open(day) - self._is_open_weekday(day)
        return count

    def _days_in_periods(self, after: Day, last: Day) -> set[Day]:
        yearly = [
            Day(year, key // 100, 1) + ONE_DAY * (key % 100 - 1)  # 29 February may be 1 March.
            for key in self.anniversaries
            for year in range(after.year, last.year + 1)
        ]
        return {day for day in (*self.days, *yearly) if after < day <= last}

    def with_entry(self, entry: "CalendarEntry") -> "Calendar":
        new = replace(self, changed=max(self.changed, entry.date))
        if entry.week:
            return replace(new, weeks=(*self.weeks, entry.week))
        period = entry.period
        assert period
        if not period.yearly:
            return replace(new, days=self.days | dict.fromkeys(period.days(), period.open))
        covered = {_anniversary(day): day for day in period.days()}
        if period.leap_day:
            covered[_FEBRUARY_29] = covered[_MARCH_1]
        return replace(
            new,
            days={
                day: is_open
                for day, is_open in self.days.items()
                if day < covered.get(_anniversary(day), Day.max)
            },
            anniversaries=self.anniversaries
            | {
                key: ((since, period.open), *self.anniversaries.get(key, ()))
                for key, since in covered.items()
            },
        )


def _anniversary(day: Day) -> int:
    return day.month * 100 + day.day


class CalendarEntry(Value):
    date: Day
    week: Week | None = None
    period: CalendarPeriod | None = None


# Each entry, by its position in the log.
CALENDAR_ENTRIES = Table("calendar.entry", int, CalendarEntry)
# Under the key 0, the calendar that all the entries add up to. Its projection keeps it current.
CALENDAR = Table("calendar", int, Calendar, dated=False)
ALWAYS_OPEN = Calendar()


def calendar_in(state: State) -> Calendar:
    """The calendar that the entries in `state` add up to."""
    calendar = ALWAYS_OPEN
    for _, entry in state.scan(CALENDAR_ENTRIES):
        calendar = calendar.with_entry(entry)
    return calendar


def calendar_on(state: State, day: Day) -> Calendar:
    """The calendar in force on a command's date."""
    present = state.get(CALENDAR, 0) or ALWAYS_OPEN
    return present if present.changed <= day else calendar_in(state.as_of(day))


class ClosedWeekdaysSet(Event):
    name = "SetClosedWeekdays"
    weekdays: tuple[Weekday, ...]

    def sentence(self, names: Names) -> str:
        closed = ", ".join(day.capitalize() for day in self.weekdays)
        return f"Closed the library every {closed}." if closed else "Opened the library all week."


class SetClosedWeekdays(Command):
    """Say which days of the week the library is closed, from this command's date on."""

    example = "--weekdays sat,sun"
    weekdays: Annotated[
        tuple[Weekday, ...],
        Meta(
            description="The weekdays on which the library is closed. Give none to open all week."
        ),
    ] = ()

    def decide(self, state: State) -> ClosedWeekdaysSet:
        closed = tuple(day for day in WEEKDAYS if day in self.weekdays)
        if closed == WEEKDAYS:
            raise Refusal(
                "invalid",
                "the library cannot be closed on all seven weekdays; close it for a time with "
                f"{wording.command('CloseDays')}",
                "weekdays",
            )
        if weeks := (state.get(CALENDAR, 0) or ALWAYS_OPEN).weeks:
            not_before(self.date, weeks[-1].since, "the closed weekdays were last set")
        return ClosedWeekdaysSet(weekdays=closed, date=self.date)


class PeriodSet(Event):
    opens: ClassVar[bool]
    first: Day
    last: Day
    yearly: bool = False
    leap_day: bool = False  # It also covers 29 February in later years, though its own has none.

    def sentence(self, names: Names) -> str:
        days = f"on {self.first}" if self.first == self.last else f"{self.first} to {self.last}"
        again = " and every year after" if self.yearly else ""
        return f"{'Opened' if self.opens else 'Closed'} the library {days}{again}."


class PeriodCommand(Command):
    first: Annotated[Day, Meta(description="The first day of the period.")]
    last: (
        Annotated[
            Day, Meta(description="The last day of the period. Leave it out for a single day.")
        ]
        | None
    ) = None
    yearly: Annotated[
        bool, Meta(description="Apply this to the same dates in every later year too.")
    ] = False

    def last_day(self) -> Day:
        last = self.last or self.first
        if last < self.first:
            raise Refusal("invalid", f"last {last} is before first {self.first}", "last")
        if (last - self.first).days >= (365 if self.yearly else 366):
            raise Refusal(
                "invalid",
                f"{self.first} to {last} is over a year; check the dates, or give it in parts",
                "last",
            )
        return last

    def spans_missing_leap_day(self) -> bool:
        last = self.last_day()
        return self.yearly and any(
            self.first < Day(year, 3, 1) <= last and (Day(year, 3, 1) - ONE_DAY).day == 28
            for year in (self.first.year, last.year)
        )


class DaysClosed(PeriodSet):
    name = "CloseDays"
    opens = False


class CloseDays(PeriodCommand):
    """Close the library for a holiday. Then use `MoveDueDates` for the loans due on those days."""

    example = "--first 2024-12-24 --last 2024-12-26 --yearly"

    def decide(self, state: State) -> DaysClosed:
        return DaysClosed(
            first=self.first,
            last=self.last_day(),
            yearly=self.yearly,
            leap_day=self.spans_missing_leap_day(),
            date=self.date,
        )


class DaysOpened(PeriodSet):
    name = "OpenDays"
    opens = True


class OpenDays(PeriodCommand):
    """Open the library on days when it would be closed."""

    example = "--first 2024-05-11 --last 2024-05-12"

    def decide(self, state: State) -> DaysOpened:
        return DaysOpened(
            first=self.first,
            last=self.last_day(),
            yearly=self.yearly,
            leap_day=self.spans_missing_leap_day(),
            date=self.date,
        )
