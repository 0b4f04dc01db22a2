"""Predicting a journal's issues from its patterns."""

from collections.abc import Iterator
from itertools import groupby, takewhile, zip_longest

from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Day
from stackroom.domain.journals.covers import printed_date
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.numbering import relabel
from stackroom.domain.journals.patterns import Pattern, days_around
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
    volume, number = (resume and resume.counted) or pattern.start
    if not (resume or pattern.number):
        number = numbers_before(pattern) + 1
    last_day = resume.date if resume else pattern.first_date
    first_season = _first_season(pattern) if pattern.seasons else 0
    captions, has_date = pattern.captions, pattern.cover_dates or not pattern.number
    for day, until, count, appears in _slots(pattern, last_day):
        if pattern.volume_months and _opens_volume(pattern, last_day, day):
            volume, number = _next_volume(pattern, volume, number)
        last_day, first = day, (volume, number)
        for _ in range(count):
            last = number
            volume, number = after(pattern, volume, number)
        if not appears:
            continue
        label = relabel(pattern.number, first[1])
        if count > 1:
            label = f"{label}/{relabel(pattern.number, last)}"
        season = _season(pattern, first[1] - first_season, day) if pattern.seasons else None
        cover_date = season or _cover_date(pattern, day, until) if has_date else None
        if not pattern.number:
            label, cover_date = _unnumbered(pattern, cover_date or "")
        yield Issue(
            volume=relabel(pattern.volume, first[0]),
            number=label,
            date=day,
            season=season,
            cover_date=cover_date,
            captions=captions,
            counted=first,
        )


def _unnumbered(pattern: Pattern, cover_date: str) -> tuple[str, str | None]:
    """What stands for the number of an issue that has none, and any date left to print after it."""
    if not is_whole_volume(pattern):
        return cover_date, None
    says_more = pattern.cover_dates and pattern.volume != str(pattern.first_date.year)
    return "", cover_date if says_more else None


def is_whole_volume(pattern: Pattern) -> bool:
    """Whether each issue is a volume, and has no number within it."""
    return not pattern.number and (pattern.per_volume == 1 or pattern.months_apart >= 12)


def after(pattern: Pattern, volume: int, number: int) -> tuple[int, int]:
    """The volume and number that come next, by count."""
    place = number
    if pattern.place_in_volume:
        place += pattern.place_in_volume - pattern.start[1]
    if not pattern.per_volume or place % pattern.per_volume:
        return volume, number + 1
    return _next_volume(pattern, volume, number + 1)


def _next_volume(pattern: Pattern, volume: int, number: int) -> tuple[int, int]:
    step = 1
    if pattern.months_apart > 12 and abs(pattern.start[0] - pattern.first_date.year) <= 1:
        step = pattern.months_apart // 12  # A biennial's volume 2024 is followed by 2026.
    return volume + step, 1 if pattern.numbering == "restart" else number


def numbers_before(pattern: Pattern) -> int:
    """How many numbers of its first volume came out before the pattern begins."""
    if pattern.place_in_volume:
        return pattern.place_in_volume - 1
    if pattern.volume_months and (pattern.numbering == "continuous" or not pattern.number):
        first = pattern.first_date
        months = min((first.month - month) % 12 for month in pattern.volume_months)
        slots = _slots(pattern, add_months(first.replace(day=1), -months))
        return sum(slot[2] for slot in takewhile(lambda slot: slot[0] < first, slots))
    before = pattern.start[1] - 1
    return before % pattern.per_volume if pattern.per_volume else before


def _slots(pattern: Pattern, since: Day) -> Iterator[tuple[Day, Day, int, bool]]:
    """The first and last day of each issue, how many numbers it uses, and whether it appears."""
    days = days_around(pattern, since)
    if not (pattern.omit_months or pattern.omit_dates or pattern.combine_months):
        yield from ((day, day, 1, True) for day in days)
        return
    if pattern.omitted_numbers == "none":
        days = (day for day in days if not pattern.omits(day))
    for _, group in groupby(days, lambda day: _combination(pattern, day)):
        together = list(group)
        count = len(together) if pattern.combined_numbers == "each" else 1
        yield together[0], together[-1], count, not all(map(pattern.omits, together))


def _combination(pattern: Pattern, day: Day) -> Day | int:
    """The same for all the days that make one issue."""
    for months in pattern.combine_months:
        if day.month in months:
            return day.year * 12 + day.month - (day.month - months[0]) % 12
    return day


def _opens_volume(pattern: Pattern, last: Day, day: Day) -> bool:
    months = range(last.year * 12 + last.month, day.year * 12 + day.month)
    return any(month % 12 + 1 in pattern.volume_months for month in months)


def _cover_date(pattern: Pattern, day: Day, until: Day) -> str:
    style = pattern.cover_dates or ("day" if pattern.days_apart < 30 else "month")
    if style == "months":
        until = add_months(until, max(pattern.months_apart - 1, 0))
    return printed_date(style, day, until)


def _first_season(pattern: Pattern) -> int:
    """A number that bears the first of the pattern's seasons."""
    months_of_seasons = len(pattern.seasons) * pattern.months_apart
    spans_volumes = months_of_seasons * len(pattern.volume_months) > 12
    is_placed = pattern.place_in_volume or (pattern.volume_months and not spans_volumes)
    if is_placed and pattern.numbering == "continuous":
        return pattern.start[1] - numbers_before(pattern)
    return 1


def _season(pattern: Pattern, issues_on: int, day: Day) -> str:
    place, year = issues_on % len(pattern.seasons), day.year
    # A winter issue bears the year of the volume that it opens or closes.
    if pattern.seasons[place] == "winter":
        year += day.month >= 10 if place == 0 else -(day.month <= 3)
    return f"{pattern.seasons[place].capitalize()} {year}"
