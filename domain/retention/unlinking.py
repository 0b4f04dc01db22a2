"""Setting a retention period, and unlinking the loans that have outlived it."""

import calendar
from typing import Annotated, TypeAlias

from msgspec import Meta

from stackroom.domain.circulation.records import USE
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day, Days, PersonRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.state import State, Value
from stackroom.domain.core.wording import noun_for
from stackroom.domain.retention.records import RETENTION, Measure, Unlinking

FOUND_NOTHING = "Found nothing more to unlink"

YearBegins: TypeAlias = Annotated[
    int,
    Meta(
        ge=1,
        le=12,
        description="The month, from 1 to 12, in which your year for statistics begins. Active "
        "readers can still be counted for such years. By default as before, or January.",
    ),
]


class RetentionSet(Event):
    name = "SetRetention"
    days: int | None
    year_begins: int = 1

    def sentence(self, names: Names) -> str:
        if self.days is None:
            return "Set finished loans to stay linked to their readers for good."
        return (
            f"Set finished loans to stay linked to their readers for {self.days} "
            f"{noun_for(self.days, 'day')}. The year for statistics begins in "
            f"{calendar.month_name[self.year_begins]}."
        )


class SetRetention(Command):
    """Say for how many days a finished loan stays linked to its reader.

    This erases nothing by itself; `UnlinkOldLoans` does. Until it is set, links are kept for good.
    """

    example = "--days 90"
    days: (
        Annotated[
            Days,
            Meta(
                description="The days for which a link is kept after the loan has ended. "
                "Leave it out to keep links for good again."
            ),
        ]
        | None
    ) = None
    year_begins: YearBegins | None = None

    def decide(self, state: State) -> Decision:
        not_before(self.date, state.changed(RETENTION, 0), "the retention was last set")
        old = state.get(RETENTION, 0)
        if self.days is None and (old is None or self.year_begins):
            message = f"give {wording.field('days')}, for how long a finished loan stays linked"
            raise Refusal("invalid", message, "days")
        year_begins = self.year_begins or (old.year_begins if old else 1)
        event = RetentionSet(days=self.days, year_begins=year_begins, date=self.date)
        if self.days is None:
            return event
        if old is None:
            return warned(event, _about_earlier_loans(state))
        shorter = (
            f"this is shorter than the {old.days} days until now; check it, because what is "
            "unlinked cannot be brought back"
        )
        return warned(event, shorter if self.days < old.days else None)


def _about_earlier_loans(state: State) -> str | None:
    if not state.scan(USE, limit=1):
        return None
    return (
        "loans that were entered with no retention will be hidden when they are old, but they "
        f"stay in the log; only {wording.command('ForgetPerson')} erases who those readers were"
    )


class CategoryCount(Value, array_like=True):
    """How many of the unlinked loans, say, were made on one day to readers of one category."""

    measure: Measure
    day: Day
    category: str | None
    count: int


class LoansUnlinked(Event):
    """Its command decides only `before`. The rest needs the log; see `commands/unlinking`."""

    name = "UnlinkOldLoans"
    permanent = erases = True
    before: Day
    # Those that erase something are counted from 1. The others have none of the fields below.
    number: int = 0
    upto: int = 0  # The last position that it covers.
    year_begins: int = 1
    tallies: tuple[CategoryCount, ...] = ()
    kept_links: bytes = b""  # Those that are still needed, sealed under this unlinking's key.
    guests: tuple[PersonRef, ...] = ()  # Those whom it forgets.

    @property
    def forgotten(self) -> tuple[int, ...]:
        return self.guests

    def sentence(self, names: Names) -> str:
        if not self.number:
            return f"{FOUND_NOTHING} that ended before {self.before}."
        said = (
            "Unlinked from their readers the loans, holds, notices and settled fines that ended "
            f"before {self.before}."
        )
        if count := len(self.guests):
            said += f" Forgot {count:,} {noun_for(count, 'guest')} who had not been back since."
        return said

    def as_row(self, position: int) -> Unlinking:
        # A copy of an earlier generation has this event at an earlier position.
        upto = min(self.upto, position - 1)
        return Unlinking(number=self.number, position=position, upto=upto, before=self.before)


class UnlinkOldLoans(Command):
    """Erase who had the loans, holds and notices that ended longer ago than `SetRetention` allows.

    This cannot be undone. It works by whole months, and leaves whatever is open or not yet paid
    for. A guest is forgotten along with their last loan. Loans entered before a retention was set
    are hidden, and only `ForgetPerson` erases them.
    """

    example = ""

    def decide(self, state: State) -> LoansUnlinked:
        retention = state.get(RETENTION, 0)
        if retention is None:
            raise Refusal(
                "invalid",
                "no retention is set, so loans stay linked to their readers; "
                f"set one with {wording.command('SetRetention')}",
            )
        before = retention.unlinks_before(self.date)
        return LoansUnlinked(before=before, date=self.date)
