"""Checkpoints for holdings statements, which spare them from reading every check-in.

A journal's `Checkpoint` says which predicted issues before a point are not held. `Tallies` says
which were predicted. Only the absent issues, the latest ones and any volume with something
unusual in it are then read. The volumes come out as `all_volumes` gives them, but for the date
on which each last received an issue.
"""

from collections.abc import Iterable

from msgspec.structs import replace

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State, Table, Tables, Value
from stackroom.domain.journals import holdings
from stackroom.domain.journals.checkin import IssueReceived
from stackroom.domain.journals.holdings import Volume
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.missing import IssueMarkedMissing
from stackroom.domain.journals.next_issue import LOOK_AHEAD_DAYS
from stackroom.domain.journals.numbering import covered
from stackroom.domain.journals.records import Journal
from stackroom.domain.journals.scheduling import PatternSet
from stackroom.domain.journals.standing import Standing
from stackroom.domain.journals.titles import JournalChanged
from stackroom.projections.engine.projection import Projection
from stackroom.projections.journals.checkpoints import (
    CHECKPOINT_INVALIDATIONS,
    TALLIES,
    CheckpointedKardex,
    kardex_on_the_day,
    tallied,
)


class EntryOrder(Value, array_like=True):
    """Whether a journal's check-ins and changes of pattern were entered in date order.

    If not, a check-in may be outside the pattern of some day without its volume being noted.
    """

    last_check_in: Day = Day.min
    last_change: Day = Day.min
    is_mixed: bool = False
    last_issue: Day = Day.min  # No issue of a later date has been checked in.


ENTRY_ORDER = Table("journal-entry-order", int, EntryOrder, dated=False)
# By journal and volume: those that may have anything besides whole, predicted issues.
UNUSUAL_VOLUMES = Table("unusual-volume", tuple[int, str], bool)


def volumes_for_statement(
    state: State, present: State | None, journal: Journal, day: Day
) -> tuple[CheckpointedKardex, list[Volume]]:
    """`state` is that of the day. Without `present`, every check-in is read."""
    kardex = CheckpointedKardex(state, journal)
    order = present.get(ENTRY_ORDER, journal.serial) if present else None
    volumes = _from_checkpoint(kardex, day, order) if order and not order.is_mixed else None
    if volumes is None:
        return kardex, holdings.all_volumes(kardex, day)
    return kardex, holdings.with_the_shelf(kardex, volumes, day)


def _from_checkpoint(
    kardex: CheckpointedKardex, day: Day, order: EntryOrder
) -> dict[str, Volume] | None:
    checkpoint, tallies = kardex.checkpoint, kardex.state.get(TALLIES, kardex.journal.serial)
    if not (kardex.is_predicted and checkpoint and checkpoint.resume and tallies):
        return None
    if tallies.invalidations != checkpoint.invalidations or tallies.resume.date > day:
        return None
    if tallies.resume.date > checkpoint.resume.date or checkpoint.resume.date > day:
        return None
    waits = kardex.waits(day)
    predicted = kardex.predicted(add_days(day, holdings.DAYS_AHEAD), tallies.resume)
    horizon = min(add_days(day, LOOK_AHEAD_DAYS), order.last_issue)
    passed, standings = _read_from(kardex, predicted, checkpoint.resume, max(day, horizon))
    volumes = {
        each.volume: Volume(
            each.volume,
            [each.first_year, each.last_year],
            list(each.numbers),
            sequence=each.numbers,
            is_checked_in=True,
        )
        for each in tallied(tallies.volumes, passed)
    }
    if not _is_plain_run(kardex, volumes, checkpoint.absent):
        return None
    for issue in checkpoint.absent:
        volume = volumes[issue.volume]
        for number in covered(issue.number):
            volume.held.remove(number)
        holdings.enter(volume, kardex.standing(issue), waits, day)
    for standing in standings:
        if begun := volumes.get(standing.issue.volume):
            begun.sequence = (*begun.sequence, *covered(standing.issue.number))
            holdings.enter(begun, standing, waits, day)
    volumes |= holdings.volumes_of(
        [x for x in standings if x.issue.volume not in volumes], waits, day
    )
    if unusual := {key[1] for key, _ in kardex.state.scan(UNUSUAL_VOLUMES, kardex.journal.serial)}:
        issues = kardex.issues(add_days(day, holdings.DAYS_AHEAD), unusual)
        volumes |= holdings.volumes_of(map(kardex.standing, issues), waits, day)
    return volumes


def _is_plain_run(
    kardex: CheckpointedKardex, volumes: dict[str, Volume], absent: tuple[Issue, ...]
) -> bool:
    """Whether the tallies tell all: no number was predicted twice, and the years are right."""
    if len(kardex.patterns) > 1:
        if any(each.frequency == "irregular" for each in kardex.patterns):
            return False
        if any(len(set(each.sequence)) < len(each.sequence) for each in volumes.values()):
            return False
    # The years of a journal with no volumes are those of the issues that it holds.
    return not ("" in volumes and absent and volumes[""].sequence[0] in covered(absent[0].number))


def _read_from(
    kardex: CheckpointedKardex, issues: Iterable[Issue], resume: Issue, horizon: Day
) -> tuple[list[Issue], list[Standing]]:
    """The issues that the checkpoint covers, and the rest up to the first that is still to come."""
    passed, standings = list[Issue](), list[Standing]()
    for issue in issues:
        if issue.date <= resume.date:
            passed.append(issue)
            continue
        standings.append(standing := kardex.standing(issue))
        if issue.date > horizon and not (standing.responses or standing.has_come):
            break
    return passed, standings


projection = Projection()


@projection.on(IssueReceived)
def received(event: IssueReceived, tables: Tables) -> None:
    order = tables.get(ENTRY_ORDER, event.journal) or EntryOrder()
    order = EntryOrder(
        last_check_in=max(event.date, order.last_check_in),
        last_change=order.last_change,
        is_mixed=order.is_mixed or event.date < order.last_change,
        last_issue=max(event.issue_date, order.last_issue),
    )
    tables.put(ENTRY_ORDER, event.journal, order)
    is_early = (event.issue_date - event.date).days > LOOK_AHEAD_DAYS
    if event.part or is_early or not event.predicted or _outruns_the_pattern(event, tables):
        tables.put(UNUSUAL_VOLUMES, (event.journal, event.volume), True)


def _outruns_the_pattern(event: IssueReceived, tables: Tables) -> bool:
    """Whether it is a combined issue, and not the one that was predicted."""
    if len(numbers := covered(event.number)) == 1:
        return False
    kardex = kardex_on_the_day(event, tables)
    foreseen = kardex.first_predicted(event.volume, numbers[0], event.issue_date)
    return foreseen is None or foreseen.number != event.number


@projection.on(IssueMarkedMissing)
def marked(event: IssueMarkedMissing, tables: Tables) -> None:
    tables.put(UNUSUAL_VOLUMES, (event.journal, event.volume), True)


def prediction_changed(event: PatternSet | JournalChanged, tables: Tables) -> None:
    order = tables.get(ENTRY_ORDER, event.journal) or EntryOrder()
    if tables.get(CHECKPOINT_INVALIDATIONS, (event.journal, tables.position)):
        is_mixed = order.is_mixed or event.date < max(order.last_check_in, order.last_change)
        order = replace(order, last_change=max(event.date, order.last_change), is_mixed=is_mixed)
        kardex = kardex_on_the_day(event, tables)
        issues = (
            kardex.issues(add_days(event.date, holdings.DAYS_AHEAD)) if kardex.stories() else []
        )
        volumes = {
            each.volume
            for each in issues
            if not each.counted or (each.date > event.date and kardex.standing(each).receipts)
        }
        for volume in sorted(volumes):
            tables.put(UNUSUAL_VOLUMES, (event.journal, volume), True)
    tables.put(ENTRY_ORDER, event.journal, order)


projection.on(PatternSet)(prediction_changed)
projection.on(JournalChanged)(prediction_changed)
