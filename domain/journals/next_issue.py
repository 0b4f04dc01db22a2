"""Which issue is in the librarian's hand, when no number is typed."""

from itertools import takewhile

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.journals.issues import FINAL_ANSWERS, Issue
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex, kardex_of
from stackroom.domain.journals.numbering import count_in, count_of, covered, relabel
from stackroom.domain.journals.patterns import Pattern
from stackroom.domain.journals.prediction import after
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.standing import Standing

# How far past the day to look for issues that came early and out of turn.
LOOK_AHEAD_DAYS = 62


def next_issue(kardex: Kardex, day: Day, copy: int | None = None) -> Issue | None:
    """The one that was next on the day, unless it has been checked in since."""
    then = kardex.state.as_of(day)
    as_then = kardex_of(then, JOURNALS.get(then, kardex.journal.serial))
    # If a check-in has been undone since that day, today's next issue is the earlier of the two.
    choices = filter(None, (_next(kardex, day, copy), _next(as_then, day, copy)))
    wanted = (issue for issue in choices if not _came(kardex.standing(issue), copy))
    return min(wanted, key=lambda issue: issue.counted or (0, 0), default=None)


def volume_meant(kardex: Kardex, coming: Issue, number: str, day: Day) -> str:
    """The likeliest volume for a number typed alone: the next issue's, or one next to that.

    In January, no.11 is last November's issue, and no.1 is this year's even if no.12 never came.
    """
    count = count_of(coming.volume) or 0
    volumes = dict.fromkeys(relabel(coming.volume, max(count + step, 0)) for step in (-1, 0, 1))
    found = (kardex.find_predicted(volume, number, day) for volume in volumes)
    issues = list(filter(None, found))
    for issue in issues:
        if issue.volume == coming.volume and coming.date <= issue.date <= add_days(
            day, LOOK_AHEAD_DAYS
        ):
            return issue.volume
    return min(issues, key=lambda issue: abs(issue.date - day), default=coming).volume


def _next(kardex: Kardex, day: Day, copy: int | None) -> Issue | None:
    """The one after the latest that came, of any copy or of this one. Gaps are passed over."""
    if not kardex.is_predicted:
        return _next_by_count(kardex, day, copy)
    found, horizon = None, add_days(day, LOOK_AHEAD_DAYS)
    # An issue that is held may still lack this copy, so the search for a copy skips nothing.
    for issue in kardex.predicted() if copy else kardex.upcoming(horizon):
        if found and issue.date > horizon:
            break
        standing = kardex.standing(issue)
        if _came(standing, copy):
            found = None
        elif not found and standing.answer not in FINAL_ANSWERS:
            found = issue
    return found


def next_part(kardex: Kardex, day: Day) -> Issue | None:
    """The part that follows the latest to come, if the pattern has issues come in parts."""
    issues = kardex.upcoming(add_days(day, LOOK_AHEAD_DAYS))
    near = takewhile(lambda each: (each.date - day).days <= LOOK_AHEAD_DAYS, issues)
    for latest in [each for each in map(kardex.standing, near) if each.has_come][-1:]:
        last = max((count_of(each.part) or 0 for each in latest.receipts), default=0)
        return next((x for x in kardex.parts_wanted(latest.issue) if int(x.part) > last), None)
    return None


def _came(standing: Standing, copy: int | None) -> bool:
    return standing.has_come and copy not in standing.lacking


def _next_by_count(kardex: Kardex, day: Day, copy: int | None) -> Issue | None:
    came = [
        (issue.volume, covered(issue.number)[-1])
        for issue in kardex.issues(add_days(day, EARLY_DAYS))
        if not issue.part and _came(kardex.standing(issue), copy)
    ]
    pattern = kardex.patterns[-1] if kardex.patterns else _assumed_pattern(came, day)
    if pattern is None:
        return None
    counted = (
        (count_in(pattern.volume, volume) if volume else 0, count_in(pattern.number, number))
        for volume, number in came
    )
    following = (after(pattern, v, n) for v, n in counted if v is not None and n is not None)
    volume, number = max([pattern.start, *following])
    return Issue(
        volume=relabel(pattern.volume, volume),
        number=relabel(pattern.number, number),
        date=day,
        captions=kardex.captions,
        counted=(volume, number),
    )


def _assumed_pattern(came: list[tuple[str, str]], day: Day) -> Pattern | None:
    """For a journal with no pattern: count on from the highest number that came."""
    countable = [
        (volume, number)
        for volume, number in came
        if number.isdigit() and count_of(number) and count_of(volume or "0") is not None
    ]
    if not countable:
        return None
    volume, number = max(countable, key=lambda x: (count_of(x[0]) or 0, count_of(x[1]) or 0))
    return Pattern(first_date=day, frequency="irregular", volume=volume, number=number)
