"""Predicting a journal's issues from its patterns."""

from collections.abc import Iterator
from itertools import groupby, zip_longest

from stackroom.domain.core.fields import Day
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.patterns import Pattern, days_of
from stackroom.domain.journals.records import Journal


def predicted(
    journal: Journal, patterns: tuple[Pattern, ...], resume: Issue | None = None
) -> Iterator[Issue]:
    """In order and without end, from the first issue or from one that was predicted before."""
    ends = journal.details.ends or Day.max
    for pattern, following in zip_longest(patterns, patterns[1:]):
        if resume and following and following.first_date <= resume.date:
            continue
        here = resume if resume and resume.date >= pattern.first_date else None
        for issue in issues_of(pattern, here):
            if following and _taken_over(issue, following):
                break
            if issue.date > ends:
                return
            if not any(each.after < issue.date < each.before for each in journal.pauses):
                yield issue


def _taken_over(issue: Issue, following: Pattern) -> bool:
    """Whether the next pattern has begun, or predicts this same issue for a later date."""
    start = (following.volume, following.number)
    return issue.date >= following.first_date or (
        (issue.volume, issue.number) == start and (following.first_date - issue.date).days <= 366
    )


def issues_of(pattern: Pattern, resume: Issue | None = None) -> Iterator[Issue]:
    start = resume or Issue(volume=pattern.volume, number=pattern.number, date=pattern.first_date)
    volume, number = start.counted
    last_day = start.date
    for day, count, appears in _slots(pattern, start.date):
        if _opens_volume(pattern, last_day, day):
            volume, number = volume + 1, 1 if pattern.numbering == "restart" else number
        last_day, first = day, (volume, number)
        for _ in range(count):
            last = number
            volume, number = after(pattern, volume, number)
        if appears:
            label = str(last) if count == 1 else f"{first[1]}/{last}"
            yield Issue(
                volume=str(first[0]), number=label, date=day, season=_season(pattern, first[1], day)
            )


def after(pattern: Pattern, volume: int, number: int) -> tuple[int, int]:
    """The volume and number that come next, by count."""
    if not pattern.per_volume or number % pattern.per_volume:
        return volume, number + 1
    return volume + 1, 1 if pattern.numbering == "restart" else number + 1


def _slots(pattern: Pattern, since: Day) -> Iterator[tuple[Day, int, bool]]:
    """A date, how many numbers it uses, and whether an issue appears."""
    days = days_of(pattern, since)
    if pattern.omitted_numbers == "none":
        days = (day for day in days if not pattern.omits(day))
    if not pattern.combine_months:
        yield from ((day, 1, not pattern.omits(day)) for day in days)
        return
    for _, group in groupby(days, lambda day: _combination(pattern, day)):
        together = list(group)
        count = len(together) if pattern.combined_numbers == "each" else 1
        yield together[0], count, not all(map(pattern.omits, together))


def _combination(pattern: Pattern, day: Day) -> Day | int:
    """The same for all the days that make one issue."""
    for months in pattern.combine_months:
        if day.month in months:
            return day.year * 12 + day.month - (day.month - months[0]) % 12
    return day


def _opens_volume(pattern: Pattern, last: Day, day: Day) -> bool:
    if not pattern.volume_months:
        return False
    months = range(last.year * 12 + last.month, day.year * 12 + day.month)
    return any(month % 12 + 1 in pattern.volume_months for month in months)


def _season(pattern: Pattern, number: int, day: Day) -> str | None:
    if not pattern.seasons:
        return None
    place, year = (number - 1) % len(pattern.seasons), day.year
    # A winter issue bears the year of the volume that it opens or closes.
    if pattern.seasons[place] == "winter":
        year += day.month >= 10 if place == 0 else -(day.month <= 3)
    return f"{pattern.seasons[place].capitalize()} {year}"
