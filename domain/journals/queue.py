"""The reminder queue: for any day, which reminders are due and to whom."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.domain.journals.agency import lapsed_before, suppliers_for
from stackroom.domain.journals.checkin import described
from stackroom.domain.journals.claims_made import claimed_in_vain
from stackroom.domain.journals.kardex import Kardex, kardex_of, once_each
from stackroom.domain.journals.records import Journal
from stackroom.domain.journals.standing import MOST_REMINDERS, Standing
from stackroom.domain.journals.waits import Waits
from stackroom.domain.suppliers.records import SUPPLIERS


@dataclass(frozen=True, slots=True)
class Due:
    journal: Journal
    standing: Standing
    reminder: int
    to: int | None
    due: Day
    lapsed: Day | None  # When the subscription ran out, if that was before this issue.


def addressee(state: State, journal: Journal, standing: Standing) -> int | None:
    """The first reminder goes to the vendor, the others to the publisher, unless redirected."""
    if standing.redirected and not (to := SUPPLIERS.surviving(state, standing.redirected)).deleted:
        return to.serial
    suppliers = suppliers_for(state, journal, standing.issue.date)
    return suppliers[-1 if standing.reminders else 0] if suppliers else None


def next_reminders(
    standings: Iterable[Standing], waits: Waits
) -> Iterator[tuple[Standing, Day | None]]:
    """Each of a journal's issues, given by date, with the day on which its next reminder is due.

    While an issue is not yet published, neither are those after it. They wait for its promised
    day too, unless they are known to be out.
    """
    not_before = Day.min
    for standing in standings:
        due = standing.reminder_due(waits)
        is_published = standing.marked or standing.is_held
        yield standing, max(due, not_before) if due and not is_published else due
        is_delayed = standing.answer == "not-yet-published" and not standing.is_held
        if (
            is_delayed
            and standing.promised
            and standing.issue.is_in_sequence
            and not standing.is_closed
        ):
            not_before = max(not_before, add_days(standing.promised, 1))


def reminders_due(
    state: State, journals: Iterable[Journal], day: Day, *, further: bool = False
) -> Iterator[Due]:
    """By journal and date of issue. `state` is that of the day.

    With `further`, they are instead those for issues that have had every usual reminder.
    """
    for journal in sorted(journals, key=lambda each: natural(each.code)):
        kardex = kardex_of(state, journal)
        waits = kardex.waits(day)
        if further:
            timed = _further_reminders(kardex, waits, day)
        else:
            timed = next_reminders(kardex.outstanding(day), waits)
        for standing, due in timed:
            if due and due <= day:
                yield _next_reminder(state, journal, standing, due)


def claim_now(state: State, kardex: Kardex, standing: Standing, day: Day) -> Due:
    """A late issue's next reminder, brought forward to this day. `state` is that of the day."""
    what, status = described(kardex, standing.issue), standing.status(kardex.waits(day), day)
    if status == "expected":
        raise Refusal(
            "invalid",
            f"{what} is not late yet; if it is known to be out, "
            f"use {wording.command('MarkIssueMissing')} first",
            "number",
        )
    if status != "late":
        raise Refusal("invalid", f"{what} is recorded as {status}, so it is not claimed", "number")
    if standing.reminders and standing.reminders[-1].date == day:
        raise Refusal("duplicate", f"{what} has been claimed already on {day}", "number")
    return _next_reminder(state, kardex.journal, standing, day)


def _next_reminder(state: State, journal: Journal, standing: Standing, due: Day) -> Due:
    return Due(
        journal=journal,
        standing=standing,
        reminder=len(standing.reminders) + 1,
        to=addressee(state, journal, standing),
        due=due,
        lapsed=lapsed_before(state, journal, standing.issue.date),
    )


def _further_reminders(
    kardex: Kardex, waits: Waits, day: Day
) -> Iterator[tuple[Standing, Day | None]]:
    """The issues that have had every reminder. Another is timed as a second or third is."""
    for issue in sorted(once_each(claimed_in_vain(kardex, day)), key=lambda each: each.date):
        standing = kardex.standing(issue)
        yield standing, replace(standing, reminders=standing.reminders[-1:]).reminder_due(waits)


def no_reminder_left(issue: str, standing: Standing) -> str | None:
    """A warning for a command that arranges a reminder which will not fall due by itself."""
    if len(standing.reminders) < MOST_REMINDERS:
        return None
    return (
        f"{issue} had its last reminder on {standing.reminders[-1].date}, so none will fall due; "
        f"to claim it again, give {wording.field('further')} to {wording.command('SendReminders')}"
    )
