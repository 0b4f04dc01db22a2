"""Finding the simplest pattern that gives a few known issues.

Likely schedules and numberings are tried in turn, each by predicting from the first issue and
comparing. So a pattern that is proposed always gives the issues that it was made from.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace as changed
from itertools import pairwise, takewhile
from typing import Any, cast, get_args

from msgspec.structs import replace

from stackroom.domain.core.dates import add_days, add_months
from stackroom.domain.core.fields import Day
from stackroom.domain.journals.covers import Cover
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.numbering import count_of, covered
from stackroom.domain.journals.patterns import WEEKDAYS, Pattern, Season, Week, days_of, nth_weekday
from stackroom.domain.journals.prediction import issues_of

RARER = ("bimonthly", "quarterly", "semiannual", "annual", "biennial", "triennial")
SEASONS = ("winter", "spring", "summer", "autumn")
# For dates of arrival: the share of the time between issues by which one may be early or late.
LEEWAY = 0.4
RARE_WEIGHT = 3


def pattern_from(covers: Sequence[Cover], *, by_arrival: bool = False) -> Pattern | None:
    """The covers must have dates. With `by_arrival`, those are only roughly the issues' own."""
    covers = _with_volumes(sorted(_seasons_dated(covers), key=_date))
    first = covers[0]
    if any(bool(each.season) != bool(first.season) for each in covers):
        return None
    start = Pattern(
        first_date=_date(first),
        frequency="monthly",
        volume=first.volume,
        number=covered(first.number)[0],
        volume_caption=None if first.volume_caption == "v." else first.volume_caption,
        number_caption=first.number_caption,
        cover_dates=None if by_arrival or first.season else first.style,
    )
    if (first.volume_caption, first.number_caption) == ("v.", "no."):
        start = replace(start, number_caption=None)
    fits = (
        (error, pattern)
        for schedule in _schedules(start, covers, by_arrival)
        if by_arrival or _has_the_dates(schedule, covers)
        for numbered in _numberings(schedule, covers)
        for pattern in _with_seasons(numbered, covers)
        if (error := _error(pattern, covers, by_arrival)) is not None
    )
    if by_arrival:
        return min(fits, key=lambda fit: _weighted(*fit), default=(0, None))[1]
    return next(fits, (0, None))[1]


def likely_numbering(schedule: Pattern, volume: str, *, runs_on: bool) -> Pattern:
    """Where the volumes of a journal probably end, going only by its schedule and first issue."""
    start = replace(schedule, volume=volume, numbering="restart")
    guesses = _numberings(start, [Cover(volume=volume, number=schedule.number)])
    return next(x for x in guesses if x.numbering == "continuous" or not (runs_on and x.number))


def _weighted(error: int, pattern: Pattern) -> int:
    """Every eight weeks is rare, so it must fit much better than every two months does."""
    is_rare = pattern.frequency == "weekly" and pattern.days_apart > 7
    return error * RARE_WEIGHT if is_rare else error


def last_date(covers: Sequence[Cover]) -> Day:
    return max(map(_date, _seasons_dated(covers)))


def _date(cover: Cover) -> Day:
    return cover.date or Day.min


def _seasons_dated(covers: Sequence[Cover]) -> list[Cover]:
    """A winter issue is of January, unless the covers show that winter closes the year."""
    closes = any(
        (each.season, each.number) in (("spring", "1"), ("summer", "2"), ("winter", "4"))
        for each in covers
    ) or any(
        later.season == "winter" and earlier.season and _date(earlier).year == _date(later).year
        for earlier, later in pairwise(covers)
    )
    return [
        changed(each, date=add_months(_date(each), 11 if each.season == "winter" else -1))
        if closes and each.season
        else each
        for each in covers
    ]


def _with_volumes(covers: list[Cover]) -> list[Cover]:
    """The year stands for the volume, where there is none and nothing else tells issues apart."""
    numbers = [count_of(covered(each.number)[0]) or 0 for each in covers]
    restarts = covers[0].number and any(later <= earlier for earlier, later in pairwise(numbers))
    is_yearbook = covers[0].style == "year" and not covers[0].number
    if covers[0].volume or not (restarts or is_yearbook):
        return covers
    return [changed(each, volume=str(_date(each).year)) for each in covers]


def _schedules(start: Pattern, covers: list[Cover], by_arrival: bool) -> Iterator[Pattern]:
    """From the rarest, so that issues of January and April are not taken for part of a monthly."""
    by_months: list[dict[str, Any]] = [{"frequency": "annual", "every": n} for n in (5, 4)]
    by_months += [{"frequency": each} for each in reversed(RARER[2:])]
    by_months += [{"every": 4}, {"frequency": "quarterly"}, {"frequency": "bimonthly"}, {}]
    monthlies = [replace(start, **each) for each in by_months]
    if not by_arrival:
        monthlies += _uneven_months(start, covers)
    yield from monthlies
    if covers[0].style != "day":
        return
    days = [_date(each) for each in covers]
    weekday = WEEKDAYS[days[0].weekday()]
    for week in () if by_arrival else get_args(Week):
        if nth_weekday(days[0], week, weekday) == days[0].day:
            yield from (replace(x, weeks=(week,), weekdays=(weekday,)) for x in monthlies)
    yield from (replace(start, frequency="weekly", every=n) for n in (8, 6, 4, 3))
    yield replace(start, frequency="biweekly")
    yield replace(start, frequency="weekly")
    if by_arrival:
        yield replace(start, frequency="semimonthly")
    else:
        if len(of_month := tuple(sorted({day.day for day in days}))) == 2:
            yield replace(start, frequency="semimonthly", days_of_month=of_month)
        seen = tuple(WEEKDAYS[each] for each in sorted({day.weekday() for day in days}))
        if all((later - earlier).days > 1 for earlier, later in pairwise(days)):
            yield replace(start, frequency="weekly", weekdays=seen)
        if any((later - earlier).days > 1 for earlier, later in pairwise(days)):
            for weekdays in (WEEKDAYS[:5], WEEKDAYS[:6], seen):
                yield replace(start, frequency="daily", weekdays=weekdays)
    yield replace(start, frequency="daily")


def _uneven_months(start: Pattern, covers: list[Cover]) -> Iterator[Pattern]:
    """Monthlies that combine some months, or leave some out."""
    spans = {(_date(x).month, x.last_month) for x in covers if x.last_month}
    combined = tuple(
        tuple((first + step - 1) % 12 + 1 for step in range((last - first) % 12 + 1))
        for first, last in sorted(spans)
    )
    if combined:
        is_double = any("/" in each.number for each in covers)
        start = replace(
            start,
            combine_months=combined,
            combined_numbers="each" if is_double else "one",
            cover_dates="month",
        )
        yield start
    span = takewhile(lambda day: day < _date(covers[-1]), days_of(start, start.first_date))
    seen = {_date(each).month for each in covers}.union(*combined)
    if omitted := {day.month for day in span} - seen:
        yield replace(start, omit_months=tuple(sorted(omitted)))


def _has_the_dates(schedule: Pattern, covers: list[Cover]) -> bool:
    days = days_of(schedule, schedule.first_date)
    if covers[0].last_month and not schedule.combine_months:
        months = (covers[0].last_month - _date(covers[0]).month) % 12 + 1
        if months != schedule.months_apart:
            return False
    return set(map(_date, covers)) <= set(takewhile(lambda day: day <= _date(covers[-1]), days))


def _numberings(schedule: Pattern, covers: list[Cover]) -> Iterator[Pattern]:
    """A volume a year comes first, since a few issues may not show where a volume ends."""
    if not schedule.volume:
        yield replace(schedule, numbering="continuous")
        return
    year_on = add_months(schedule.first_date, 12)
    yearly = sum(len(covered(x.number)) for x in _until(schedule, add_days(year_on, -1)))
    number, months = schedule.start[1], range(1, 13)
    highest = max(count_of(covered(each.number)[-1]) or 1 for each in covers)
    if not schedule.number:
        if yearly == 1:
            yield replace(schedule, per_volume=1)
        yield from (replace(schedule, volume_months=(month,)) for month in months)
        yield from (replace(schedule, volume_months=(month, month + 6)) for month in range(1, 7))
        return
    is_one_volume = covers[0].volume == covers[-1].volume
    if highest <= yearly + 1 and not schedule.months_apart:
        opened = add_days(schedule.first_date, 3 - (number - 1) * 365 // yearly)
        yield replace(schedule, volume_months=(opened.month,))
    sizes = [yearly, *(yearly // n for n in (2, 3, 4, 6) if yearly % n == 0)]
    for size in [*sizes, *(() if is_one_volume else range(highest, highest + 13))]:
        if size >= highest:
            yield replace(schedule, per_volume=size)
    running = replace(schedule, numbering="continuous")
    yield from (replace(running, volume_months=(month,)) for month in months)
    for size in dict.fromkeys((*sizes[1:], *range(1, 13))):
        if size <= 13:
            for place in range(1, size + 1):
                yield replace(running, per_volume=size, place_in_volume=place)


def _with_seasons(pattern: Pattern, covers: list[Cover]) -> Iterator[Pattern]:
    if not covers[0].season:
        yield pattern
    elif pattern.months_apart in (3, 6, 12):
        autumn = "fall" if any(each.season == "fall" for each in covers) else "autumn"
        names = cast("list[Season]", [*SEASONS[:3], autumn])
        first, step = (
            names.index(cast("Season", covers[0].season.replace("autumn", autumn))),
            pattern.months_apart // 3,
        )
        cycle = [names[(first + each) % 4] for each in range(0, 4, step)]
        for turn in range(len(cycle)):
            yield replace(pattern, seasons=(*cycle[turn:], *cycle[:turn]))


def _until(pattern: Pattern, day: Day) -> Iterator[Issue]:
    return takewhile(lambda issue: issue.date <= day, issues_of(pattern))


def _error(pattern: Pattern, covers: list[Cover], by_arrival: bool) -> int | None:
    """The days by which the pattern misses the covers in all. None if it does not fit them."""
    leeway = int(pattern.days_apart * LEEWAY) if by_arrival else 0
    issues, total = issues_of(pattern), 0
    for cover in covers:
        day = _date(cover)
        issue = next((each for each in issues if (day - each.date).days <= leeway), None)
        if issue is None or abs((issue.date - day).days) > leeway or not _bears(issue, cover):
            return None
        total += abs((issue.date - day).days)
    return total


def _bears(issue: Issue, cover: Cover) -> bool:
    if cover.season and issue.season != f"{cover.season.capitalize()} {_date(cover).year}":
        return False
    return issue.volume == cover.volume and cover.number in ("", issue.number)
