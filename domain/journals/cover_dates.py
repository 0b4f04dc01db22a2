"""Finding the predicted issue that bears a cover date."""

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals.covers import Cover
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex
from stackroom.domain.journals.patterns import in_force
from stackroom.domain.journals.records import JOURNALS


def issue_dated(kardex: Kardex, day: Day, cover: Cover | None = None) -> Issue:
    """The issue of this very day, or else the only one for the period that the day is in."""
    issues = list(kardex.predicted(add_days(day, EARLY_DAYS)))
    if cover and cover.season:
        names = ("autumn", "fall") if cover.season in ("autumn", "fall") else (cover.season,)
        seasons = [f"{name.capitalize()} {day.year}" for name in names]
        found = [each for each in issues if each.season in seasons]
    elif cover and cover.style == "year":
        found = [each for each in issues if each.date.year == day.year]
    elif cover and cover.style != "day":
        found = [each for each in issues if _months_after(each, day) == 0]
    else:
        found = [each for each in issues if each.date == day]
    if not found and not (cover and (cover.season or cover.style == "year")):
        found = [each for each in issues if _runs_over(kardex, each, day)]
    if len(found) == 1:
        return found[0]
    nearest = sorted(found or issues, key=lambda each: abs(each.date - day))[:2]
    named = " and ".join(f"{each.cited} of {each.date}" for each in nearest)
    raise Refusal(
        "invalid",
        f"{'more than one' if found else 'no'} predicted issue of "
        f"{JOURNALS.describe(kardex.journal)} has that date"
        f"{f' (the nearest: {named})' if named else ''}; give its {wording.field('number')}",
        "cover" if cover else "issue_date",
    )


def _months_after(issue: Issue, day: Day) -> int:
    return (day.year - issue.date.year) * 12 + day.month - issue.date.month


def _runs_over(kardex: Kardex, issue: Issue, day: Day) -> bool:
    pattern = in_force(kardex.patterns, issue.date)
    if not pattern or not pattern.months_apart or pattern.omits(day):
        return False
    if pattern.months_apart >= 12:
        return issue.date.year == day.year
    together = next((x for x in pattern.combine_months if issue.date.month in x), None)
    months = (together[-1] - issue.date.month) % 12 if together else 0
    return 0 <= _months_after(issue, day) < months + pattern.months_apart
