"""Comparing a journal's latest check-ins with its pattern."""

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.journals.covers import Cover
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex
from stackroom.domain.journals.numbering import count_of, covered
from stackroom.domain.journals.standing import Standing

ISSUES_COMPARED = 3
ISSUES_LEARNED_FROM = 12


def _latest(kardex: Kardex, day: Day) -> list[Standing]:
    """The regular issues that came last, oldest first, without those that fill old gaps."""
    standings = map(kardex.standing, kardex.issues(add_days(day, EARLY_DAYS)))
    came = [
        each
        for each in standings
        if each.receipts
        and each.issue.is_in_sequence
        and (each.issue.counted or not kardex.shelf.accounts_for(*each.issue.key[:2]))
    ]
    return came[-ISSUES_LEARNED_FROM:]


def _days_off(kardex: Kardex, standing: Standing, day: Day) -> int:
    """How long after it was expected an issue came; negative if before."""
    return (standing.receipts[0].date - standing.expected(kardex.waits(day))).days


def _limit(kardex: Kardex, day: Day) -> int:
    return max(kardex.patterns[-1].days_apart, kardex.waits(day).grace_days)


def drift_of(kardex: Kardex, day: Day) -> str | None:
    """How the journal has left its present pattern, if it has. One odd issue is not a drift."""
    if not kardex.is_predicted:
        return None
    pattern = kardex.patterns[-1]
    latest = [x for x in _latest(kardex, day) if x.issue.date >= pattern.first_date]
    latest = latest[-ISSUES_COMPARED:]
    if len(strays := [x.issue.cited for x in latest if not x.issue.counted]) > 1:
        return f"{' and '.join(strays)} were not predicted"
    redated = [
        x.issue.captions.cite(*x.issue.key)
        for x in latest
        if abs(((x.receipts[0].cover_date or x.issue.date) - x.issue.date).days) * 2
        >= pattern.days_apart
    ]
    if len(redated) > 1:
        return f"{' and '.join(redated)} have other dates than predicted"
    if len({x.receipts[0].date for x in latest}) < ISSUES_COMPARED:
        return None  # Issues that were checked in on one day say nothing of when they came.
    days, limit = [_days_off(kardex, each, day) for each in latest], _limit(kardex, day)
    if min(days) > limit:
        return f"the last {len(days)} issues came at least {min(days)} days late"
    if max(days) < -limit:
        return f"the last {len(days)} issues came at least {-max(days)} days early"
    return None


def covers_checked_in(kardex: Kardex, day: Day) -> list[Cover]:
    """The latest numbered issues, each with its cover date or else the day it was likely sent."""
    covers: dict[tuple[str, str], Cover] = {}
    is_drifting, latest = drift_of(kardex, day) is not None, _latest(kardex, day)
    has_cover_dates = any(each.receipts[0].cover_date for each in latest)
    for standing in latest:
        issue, receipt = standing.issue, standing.receipts[0]
        date = receipt.cover_date or issue.date
        if not issue.counted:
            is_guess = receipt.issue_date == receipt.date
        elif has_cover_dates:  # One that was typed as predicted is not recorded.
            is_guess = is_drifting and abs(_days_off(kardex, standing, day)) > _limit(kardex, day)
        else:
            is_guess = is_drifting
        if is_guess and not receipt.cover_date:
            date = add_days(receipt.date, -kardex.waits(day).transit_days)
        labels = filter(None, (issue.volume, *covered(receipt.number)))
        if None not in map(count_of, labels):
            covers[issue.volume, receipt.number] = Cover(
                volume=issue.volume,
                number=receipt.number,
                volume_caption=kardex.captions.volume,
                number_caption=kardex.captions.number,
                date=date,
            )
    return list(covers.values())
