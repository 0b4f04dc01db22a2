"""A journal's volumes and pattern as a file states them, and entering those that it lacks."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from itertools import dropwhile, groupby, islice
from typing import Any, TypeVar

from msgspec.structs import replace

from stackroom.commands.values import parse_struct
from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Command, Event, Refusal, Warned
from stackroom.domain.core.state import State
from stackroom.domain.journals.back_volumes import AddBackVolumes
from stackroom.domain.journals.holdings import checked_in_volumes
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.numbering import count_of, covered
from stackroom.domain.journals.patterns import PATTERNS, Pattern
from stackroom.domain.journals.prediction import issues_of
from stackroom.domain.journals.records import BACK_VOLUMES, Journal
from stackroom.domain.journals.scheduling import PatternSet, SetPattern

C = TypeVar("C", bound=Command)
_STALE_DAYS = 2 * 365
_MOST_IN_A_VOLUME = 366


@dataclass
class Holdings:
    # Each volume held, with the numbers that it lacks.
    volumes: dict[int, tuple[str, ...]] = field(default_factory=dict)
    # The first and last year of the volumes for which any is stated.
    first_years: dict[int, int] = field(default_factory=dict)
    last_years: dict[int, int] = field(default_factory=dict)
    without_volumes: bool = False  # The "volumes" are issue numbers.
    # The numbers of the last volume after the last one held, which may be still to come.
    later_numbers: tuple[int, ...] = ()
    pattern: dict[str, Any] | None = None  # The fields of `SetPattern`, at the last issue held.


def enter_holdings(
    state: State, journal: Journal, holdings: Holdings, warnings: list[str]
) -> Generator[Command, None, bool]:
    """Whether anything was entered. What the library has already is never changed."""
    day = state.last_use(journal.serial) or journal.added

    def tried(kind: type[C], fields: dict[str, Any], what: str) -> tuple[C, Event] | None:
        """Holdings that make no sense should not cost the journal its record."""
        try:
            command = parse_struct(kind, {"journal": journal.code, **fields})
            decision = replace(command, date=day).decide(state)
        except Refusal as refusal:
            warnings.append(f"the journal is taken without its {what}: {refusal.message}")
            return None
        return command, decision.event if isinstance(decision, Warned) else decision

    commands: list[Command] = []
    to_come: list[Issue] = []
    is_wanted = journal.details.is_taken and not state.get(PATTERNS, journal.serial)
    if is_wanted and holdings.pattern and (found := tried(SetPattern, holdings.pattern, "pattern")):
        command, event = found
        assert isinstance(event, PatternSet)
        if to_come := _issues_to_come(event.pattern, day):
            commands.append(_beginning_at(command, to_come[0]))
        else:
            warnings.append(
                "the journal is taken without its pattern: the record does not say how often it "
                f"appears; give that with {wording.command('SetPattern')}"
            )
        if to_come and to_come[0].date > add_days(event.pattern.first_date, _STALE_DAYS):
            warnings.append(
                f"the last issue in its holdings is of {event.pattern.first_date}, so the numbers "
                "of the coming ones were counted on from there; check them"
            )
    expected = {
        (each.volume, n) for each in to_come if each.date > day for n in covered(each.number)
    }
    for run in _runs(state, journal, holdings, expected, day):
        if added := tried(AddBackVolumes, run, "volumes"):
            commands.append(added[0])
    yield from commands
    return bool(commands)


def _issues_to_come(pattern: Pattern, day: Day) -> list[Issue]:
    """Those after the last one held. If that was long ago, years of them are not to be claimed."""
    later: Iterator[Issue] = islice(issues_of(pattern), 1, None)
    if day > add_days(pattern.first_date, _STALE_DAYS):
        later = dropwhile(lambda issue: issue.date <= day, later)
    return list(islice(later, _MOST_IN_A_VOLUME))


def _beginning_at(command: SetPattern, issue: Issue) -> SetPattern:
    number = covered(issue.number)[0]
    return replace(command, first_date=issue.date, volume=issue.volume or None, number=number)


def _runs(
    state: State, journal: Journal, holdings: Holdings, expected: set[tuple[str, str]], day: Day
) -> Iterator[dict[str, Any]]:
    """The fields of `AddBackVolumes`, for each unbroken run that the library does not know of."""
    known: set[int | None] = set()
    for run in state.get(BACK_VOLUMES, journal.serial) or ():
        known.update(range(run.first_volume, run.last_volume + 1))
    for volume in checked_in_volumes(Kardex(state, journal), day):
        known.update(map(count_of, [volume.volume] if volume.volume else volume.held))
    last = max(holdings.volumes, default=0)
    overdue = [n for n in map(str, holdings.later_numbers) if (str(last), n) not in expected]
    gaps = holdings.volumes | {last: (*holdings.volumes.get(last, ()), *overdue)}
    new = sorted(holdings.volumes.keys() - known)
    for _, pairs in groupby(enumerate(new), lambda pair: pair[1] - pair[0]):
        volumes = [volume for _, volume in pairs]
        yield {
            "first_volume": volumes[0],
            "last_volume": volumes[-1],
            "first_year": holdings.first_years.get(volumes[0]),
            "last_year": holdings.last_years.get(volumes[-1]),
            "missing_issues": [f"{volume}:{each}" for volume in volumes for each in gaps[volume]],
            "without_volumes": holdings.without_volumes,
        }
