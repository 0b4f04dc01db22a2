"""Checkpoints, which spare check-in and the reminder queue from reading a journal's whole run.

A checkpoint records no fact of its own. `Kardex` gives the same answers without it, only slower.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, groupby

from msgspec.structs import replace

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import Table, Tables, Value
from stackroom.domain.journals.back_volumes import RunEvent
from stackroom.domain.journals.checkin import (
    CheckInUndone,
    IssueEvent,
    IssueReceived,
)
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.kardex import Kardex, first_bearing, once_each, use_kardex
from stackroom.domain.journals.missing import IssueMarkedMissing, IssueUnmarked
from stackroom.domain.journals.numbering import count_of, covered
from stackroom.domain.journals.patterns import DAYS_APART, PATTERNS
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.scheduling import PatternSet
from stackroom.domain.journals.titles import JournalChanged
from stackroom.domain.journals.withdrawing import IssuesWithdrawn, VolumesReplaced
from stackroom.projections.engine.projection import Projection

# Fewer would slow a rebuild, and more would slow the reminder queue.
ISSUES_BETWEEN_CHECKPOINTS = 4
DAYS_IN_A_MONTH = 30
DAYS_BETWEEN_TALLIES = 240
JournalEvent = (
    IssueEvent | PatternSet | JournalChanged | RunEvent | IssuesWithdrawn | VolumesReplaced
)


class Checkpoint(Value, array_like=True):
    """A summary of a journal's run up to `resume`, where prediction starts again."""

    invalidations: int  # How many the journal had had. After one more, this is out of date.
    ends: Day | None  # The journal's, when this was made.
    marked: tuple[Issue, ...]  # Marked missing, without those that are closed and before `resume`.
    through: Day = Day.min  # Issues were examined up to this date.
    resume: Issue | None = None  # The last of them that is held.
    open: tuple[Issue, ...] = ()  # Those before `resume` that may still be claimed.
    highest: tuple[int, int] = (-1, -1)  # The highest volume and number before `resume`.
    absent: tuple[Issue, ...] = ()  # Those before `resume` that may not be held.


class VolumeTally(Value, array_like=True):
    volume: str
    first_year: int
    last_year: int
    numbers: tuple[str, ...]


class Tallies(Value, array_like=True):
    """The issues predicted before `resume`, by volume. It is large, and so is written seldom."""

    invalidations: int
    resume: Issue
    volumes: tuple[VolumeTally, ...]


CHECKPOINTS = Table("checkpoint", int, Checkpoint)
TALLIES = Table("checkpoint-tallies", int, Tallies)
# By journal and position. Deleting the checkpoint would not do: a late entry must also invalidate
# those of later days, and a late check-in may write one that knows nothing of later entries.
CHECKPOINT_INVALIDATIONS = Table("checkpoint-invalidation", tuple[int, int], bool)
LAST_INVALIDATED = Table("checkpoint-last-invalidated", int, Day, dated=False)


class CheckpointedKardex(Kardex):
    @cached_property
    def _invalidations(self) -> int:
        return len(self.state.scan(CHECKPOINT_INVALIDATIONS, self.journal.serial))

    @cached_property
    def checkpoint(self) -> Checkpoint | None:
        """The journal's checkpoint, if it has a valid one."""
        found = self.state.get(CHECKPOINTS, self.journal.serial)
        return found if found and found.invalidations == self._invalidations else None

    def first_predicted(self, volume: str, number: str, until: Day) -> Issue | None:
        if checkpoint := self.checkpoint:
            if _rank(volume, number) > checkpoint.highest:
                return first_bearing(self.predicted(until, checkpoint.resume), volume, number)
            late = first_bearing(checkpoint.open, volume, number)
            if late and late.date <= until and not self.may_differ_by_date:
                return late
        return super().first_predicted(volume, number, until)

    def expected(self, until: Day) -> Iterator[Issue]:
        if not (checkpoint := self.checkpoint):
            return super().expected(until)
        earlier = (issue for issue in checkpoint.open if issue.date <= until)
        return chain(checkpoint.marked, earlier, self.predicted(until, checkpoint.resume))

    def upcoming(self, day: Day) -> Iterator[Issue]:
        resume = self.checkpoint.resume if self.checkpoint else None
        return self.predicted(resume=resume if resume and resume.date <= day else None)

    def next_checkpoint(self, through: Day) -> Checkpoint:
        """The checkpoint moved on to the last issue that is held, of those up to a date."""
        old = self.checkpoint or Checkpoint(
            invalidations=self._invalidations,
            ends=self.journal.details.ends,
            marked=once_each(self.marked_missing()),
        )
        examined = [self.standing(issue) for issue in self.predicted(through, old.resume)]
        last_held = max((at for at, each in enumerate(examined) if each.is_held), default=None)
        if last_held is None:
            return replace(old, through=through)
        resume, passed = examined[last_held].issue, examined[:last_held]
        before = [*map(self.standing, old.open), *passed]
        # An issue that was only overtaken by the next one need not be read ever after.
        held = {each.issue for each in before if each.is_held}
        candidates = (*old.absent, *(each.issue for each in passed))
        return replace(
            old,
            marked=tuple(
                issue
                for issue in old.marked
                if issue.date >= resume.date or not self.standing(issue).is_closed
            ),
            through=through,
            resume=resume,
            open=once_each(each.issue for each in before if not each.is_closed),
            absent=tuple(issue for issue in candidates if issue not in held),
            highest=max([old.highest, *(_last_number(each.issue) for each in passed)]),
        )


def _last_number(issue: Issue) -> tuple[int, int]:
    return _rank(issue.volume, covered(issue.number)[-1])


def _rank(volume: str, number: str) -> tuple[int, int]:
    """For comparing with `highest`. A label such as `12/1`, which spans volumes, counts as 0."""
    return count_of(volume) or 0, count_of(number) or 0


def tallied(tallies: Iterable[VolumeTally], issues: Iterable[Issue]) -> Iterable[VolumeTally]:
    """The tallies with these later issues added."""
    found = {each.volume: each for each in tallies}
    for volume, group in groupby(issues, lambda issue: issue.volume):
        its, old = list(group), found.get(volume)
        numbers = tuple(number for issue in its for number in covered(issue.number))
        found[volume] = VolumeTally(
            volume=volume,
            first_year=old.first_year if old else its[0].date.year,
            last_year=its[-1].date.year,
            numbers=old.numbers + numbers if old else numbers,
        )
    return found.values()


use_kardex(CheckpointedKardex)

# These steps run after the event's other projections, and read only rows up to the event's own
# date, so that the checkpoint holds from that day on.
projection = Projection()


def kardex_on_the_day(event: JournalEvent, tables: Tables) -> CheckpointedKardex:
    then = tables.as_of(event.date)
    return CheckpointedKardex(then, JOURNALS.get(then, event.journal))


def _save(kardex: CheckpointedKardex, tables: Tables, through: Day) -> None:
    if not kardex.is_predicted:
        return
    serial, checkpoint = kardex.journal.serial, kardex.next_checkpoint(through)
    tables.put(CHECKPOINTS, serial, checkpoint)
    old, resume = kardex.state.get(TALLIES, serial), checkpoint.resume
    if old and old.invalidations != checkpoint.invalidations:
        old = None
    if resume and (not old or (resume.date - old.resume.date).days > DAYS_BETWEEN_TALLIES):
        since = kardex.predicted(add_days(resume.date, -1), old.resume if old else None)
        volumes = tuple(tallied(old.volumes if old else (), since))
        tallies = Tallies(invalidations=checkpoint.invalidations, resume=resume, volumes=volumes)
        tables.put(TALLIES, serial, tallies)


def invalidate(event: JournalEvent, tables: Tables) -> None:
    """Start afresh after any event that can reopen an issue or change which are expected."""
    if isinstance(event, JournalChanged) and not event.paused_after:
        checkpoint = kardex_on_the_day(event, tables).checkpoint
        if checkpoint and checkpoint.ends == event.details.ends:
            return
    tables.put(CHECKPOINT_INVALIDATIONS, (event.journal, tables.position), True)
    last = tables.get(LAST_INVALIDATED, event.journal) or Day.min
    tables.put(LAST_INVALIDATED, event.journal, max(last, event.date))
    _save(kardex_on_the_day(event, tables), tables, event.date)


projection.on(PatternSet)(invalidate)
projection.on(JournalChanged)(invalidate)
projection.on(CheckInUndone)(invalidate)
projection.on(IssueMarkedMissing)(invalidate)
projection.on(IssueUnmarked)(invalidate)
projection.on(RunEvent)(invalidate)
projection.on(IssuesWithdrawn)(invalidate)
projection.on(VolumesReplaced)(invalidate)


@projection.on(IssueReceived)
def advance(event: IssueReceived, tables: Tables) -> None:
    if len(event.copies) < event.subscribed:
        # An issue that the shelves had settled is reopened, since its other copies are now wanted.
        # After a late check-in, that may also be true of the shelves of a later day.
        shelf = kardex_on_the_day(event, tables).shelf
        is_settled = shelf.accounts_for(event.volume, event.number) or event.volume in shelf.losses
        if is_settled or event.date < (tables.get(LAST_INVALIDATED, event.journal) or Day.min):
            invalidate(event, tables)
            return
    then, through = tables.as_of(event.date), min(event.date, event.issue_date)
    checkpoint, patterns = then.get(CHECKPOINTS, event.journal), then.get(PATTERNS, event.journal)
    if checkpoint and patterns:
        days_apart = DAYS_APART.get(patterns[-1].frequency, DAYS_IN_A_MONTH)
        if (through - checkpoint.through).days >= days_apart * ISSUES_BETWEEN_CHECKPOINTS:
            _save(kardex_on_the_day(event, tables), tables, through)
