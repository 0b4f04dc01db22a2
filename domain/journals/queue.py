"""The reminder queue: for any day, which reminders are due and to whom."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.domain.journals.kardex import kardex_of
from stackroom.domain.journals.records import Journal
from stackroom.domain.journals.standing import Standing
from stackroom.domain.suppliers.records import SUPPLIERS


@dataclass(frozen=True, slots=True)
class Due:
    journal: Journal
    standing: Standing
    reminder: int
    to: int | None
    due: Day


def addressee(state: State, journal: Journal, standing: Standing) -> int | None:
    """The first reminder goes to the vendor, the others to the publisher, unless redirected."""
    if standing.redirected and not SUPPLIERS.get(state, standing.redirected).deleted:
        return standing.redirected
    suppliers = journal.details.suppliers
    return suppliers[-1 if standing.reminders else 0] if suppliers else None


def reminders_due(state: State, journals: Iterable[Journal], day: Day) -> Iterator[Due]:
    """By journal and date of issue. `state` is that of the day."""
    for journal in sorted(journals, key=lambda each: natural(each.code)):
        kardex = kardex_of(state, journal)
        waits = kardex.waits(day)
        for standing in kardex.outstanding(day):
            due = standing.reminder_due(waits)
            if due and due <= day:
                to = addressee(state, journal, standing)
                yield Due(journal, standing, len(standing.reminders) + 1, to, due)
