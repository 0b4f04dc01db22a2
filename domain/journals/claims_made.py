"""Indexes of the reminders that were sent, which spare reports from reading a journal's run."""

from collections.abc import Iterator

from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Table
from stackroom.domain.journals.issues import FINAL_ANSWERS, Issue
from stackroom.domain.journals.kardex import Kardex, once_each

# By journal, year and position: how many of its issues were claimed for the first time.
FIRST_REMINDERS = Table("first-reminders", tuple[int, int, int], int)
# By journal and position: the issues that had their last reminder. Each is dated on that day.
LAST_REMINDERS = Table("last-reminders", tuple[int, int], tuple[Issue, ...])


def awaited(kardex: Kardex, day: Day) -> list[Issue]:
    """The issues that may still come, by date, with those that have had every reminder."""
    recent, claimed = kardex.recent(day), list(claimed_in_vain(kardex, day))
    if not claimed:
        return recent
    return sorted(once_each([*recent, *claimed]), key=lambda issue: issue.date)


def claimed_in_vain(kardex: Kardex, day: Day) -> Iterator[Issue]:
    """The issues that have had their last reminder, and have neither come nor been given up."""
    for _, issues in kardex.state.scan(LAST_REMINDERS, kardex.journal.serial):
        for issue in issues:
            standing = kardex.standing(issue)
            if standing.is_complete or standing.answer in FINAL_ANSWERS:
                continue
            found = kardex.find_predicted(issue.volume, issue.number, day)
            if found and found.key == issue.key:
                yield found
            else:
                yield from (each for each in kardex.issues(day) if each.key == issue.key)
