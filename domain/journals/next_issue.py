"""Which issue is in the librarian's hand, when no number is typed."""

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.journals.issues import FINAL_ANSWERS, Issue
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex, kardex_of
from stackroom.domain.journals.numbering import covered, whole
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
    return min(wanted, key=lambda issue: issue.counted, default=None)


def volume_meant(kardex: Kardex, coming: Issue, number: str, day: Day) -> str:
    """The likeliest volume for a number typed alone: the next issue's, or one next to that.

    In January, no.11 is last November's issue, and no.1 is this year's even if no.12 never came.
    """
    volume = int(coming.volume)
    found = (
        kardex.find_predicted(str(each), number, day) for each in range(volume - 1, volume + 2)
    )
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


def _came(standing: Standing, copy: int | None) -> bool:
    return standing.is_held and copy not in standing.lacking


def _next_by_count(kardex: Kardex, day: Day, copy: int | None) -> Issue | None:
    counted = [
        (volume, number)
        for issue in kardex.issues(add_days(day, EARLY_DAYS))
        if not issue.part
        and (volume := whole(issue.volume)) is not None
        and (number := whole(covered(issue.number)[-1])) is not None
        and _came(kardex.standing(issue), copy)
    ]
    if kardex.patterns:
        pattern = kardex.patterns[-1]
        start = (int(pattern.volume), int(pattern.number))
        volume, number = max([start, *(after(pattern, *each) for each in counted)])
    elif counted:
        volume, number = max(counted)[0], max(counted)[1] + 1
    else:
        return None
    return Issue(volume=str(volume), number=str(number), date=day)
