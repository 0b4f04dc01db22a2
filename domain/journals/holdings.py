"""What is on the shelves: back volumes and checked-in volumes, with their gaps."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from msgspec.structs import replace

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.journals.back_volumes import missing_issues, missing_volumes
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex
from stackroom.domain.journals.numbering import covered, whole, with_part
from stackroom.domain.journals.records import BACK_VOLUMES, Run
from stackroom.domain.journals.standing import Standing

VolumeStatus = Literal["open", "complete", "incomplete", "partial"]


@dataclass
class Volume:
    volume: str
    years: list[int] = field(default_factory=list)  # The first and the last, where known.
    held: list[str] = field(default_factory=list)  # Numbers that were checked in.
    lacking: list[str] = field(default_factory=list)
    is_shelved: bool = False  # As a back volume.
    is_open: bool = False
    is_partial: bool = False  # Only some of it was ever to come.
    last_received: Day | None = None

    @property
    def is_held(self) -> bool:
        return self.is_shelved or bool(self.held)

    @property
    def status(self) -> VolumeStatus:
        if self.is_open:
            return "open"
        return "incomplete" if self.lacking else "partial" if self.is_partial else "complete"


def ranges(labels: Iterable[str]) -> str:
    """Such as `1-3, 5, S1`."""
    runs = _runs(sorted(set(labels), key=natural))
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def _runs(labels: list[str]) -> Iterator[list[str]]:
    def offset(placed: tuple[int, str]) -> int | str:
        number = whole(placed[1])
        return placed[1] if number is None else number - placed[0]

    return ([label for _, label in run] for _, run in groupby(enumerate(labels), offset))


def years_of(*volumes: Volume) -> str | None:
    first, last = volumes[0].years[:1], volumes[-1].years[-1:]
    if first and last:
        return str(first[0]) if first == last else f"{first[0]}-{last[0]}"
    return f"from {first[0]}" if first else f"to {last[0]}" if last else None


def checked_in_volumes(kardex: Kardex, day: Day) -> list[Volume]:
    """Each volume that has begun, in order. It is open while an issue of it is not yet late."""
    by_volume: dict[str, list[Standing]] = {}
    # Far enough ahead to see whether a volume has more to come.
    until = add_days(day, 2 * EARLY_DAYS)
    for issue in kardex.issues(until):
        by_volume.setdefault(issue.volume, []).append(kardex.standing(issue))
    volumes = [
        _checked_in(kardex, standings, day)
        for standings in by_volume.values()
        if standings[0].issue.date <= day or any(each.receipts for each in standings)
    ]
    volumes.sort(key=lambda each: natural(each.volume))
    back = {each.volume: each for each in _back_volumes(kardex)}
    partial = _partly_taken(kardex, until) | _picked_up_midway(kardex, volumes, until)
    for volume in volumes:
        shelved = volume.volume in back and back[volume.volume].is_shelved
        volume.is_partial = volume.volume in partial and not (shelved or _is_full(kardex, volume))
    if volumes and not kardex.is_predicted and kardex.journal.details.is_taken:
        last = volumes[-1]
        is_latest = all(natural(other) < natural(last.volume) for other in back)
        last.is_open = is_latest and not _is_full(kardex, last)
    return volumes


def _picked_up_midway(kardex: Kardex, volumes: list[Volume], until: Day) -> set[str]:
    """Unpredicted volumes whose numbers begin neither at 1 nor where the last volume ended."""
    found, reached = set(), 0
    for volume in volumes:
        numbers = [n for label in (*volume.held, *volume.lacking) if (n := whole(label))]
        if numbers and min(numbers) not in (1, reached + 1):
            found.add(volume.volume)
        reached = max(numbers, default=0)
    return found and found - {issue.volume for issue in kardex.predicted(until)}


def _is_full(kardex: Kardex, volume: Volume) -> bool:
    per_volume = kardex.patterns[-1].per_volume if kardex.patterns else None
    return bool(per_volume and len(volume.held) + len(volume.lacking) >= per_volume)


def _checked_in(kardex: Kardex, standings: list[Standing], day: Day) -> Volume:
    # An index or a supplement may come years after its volume.
    years = [each.issue.date.year for each in standings if each.issue.is_in_sequence]
    volume, waits = Volume(standings[0].issue.volume, years[:1] + years[-1:]), kardex.waits(day)
    for standing in standings:
        issue = standing.issue
        numbers = [with_part(issue.number, issue.part)] if issue.part else covered(issue.number)
        if standing.is_held:
            volume.held += [] if issue.part else numbers
        elif standing.status(waits, day) == "expected":
            volume.is_open = True
        elif standing.answer != "never-published":
            volume.lacking += numbers
    volume.last_received = max((r.date for s in standings for r in s.receipts), default=None)
    return volume


def _partly_taken(kardex: Kardex, until: Day) -> set[str]:
    """Volumes of which some numbers came out before the library began, or while it had stopped."""
    found = set()
    for first in kardex.patterns[:1]:
        before = int(first.number) - 1
        if (before % first.per_volume) if first.per_volume else before:
            found.add(first.volume)
    journal = kardex.journal
    if journal.details.ends or journal.pauses:
        unbroken = replace(journal, details=replace(journal.details, ends=None), pauses=())
        untaken = set(Kardex(kardex.state, unbroken).predicted(until)) - set(
            kardex.predicted(until)
        )
        found |= {issue.volume for issue in untaken if not kardex.standing(issue).is_held}
    return found


def _back_volumes(kardex: Kardex) -> Iterator[Volume]:
    for run in kardex.state.get(BACK_VOLUMES, kardex.journal.serial) or ():
        absent, gaps = missing_volumes(run), missing_issues(run)
        for number in range(run.first_volume, run.last_volume + 1):
            years, lacking = _years(run, number), gaps.get(number, [])
            yield Volume(str(number), years, lacking=lacking, is_shelved=number not in absent)


def _years(run: Run, volume: int) -> list[int]:
    """Known for the ends of a run, and for all of it where it has a volume a year."""
    first, last = run.first_year, run.last_year
    if run.first_volume == run.last_volume:
        return [year for year in (first, last) if year]
    if first and last and last - first == run.last_volume - run.first_volume:
        return [first + volume - run.first_volume]
    year = {run.first_volume: first, run.last_volume: last}.get(volume)
    return [year] if year else []


def all_volumes(kardex: Kardex, day: Day) -> list[Volume]:
    """Back volumes and checked-in ones together. An issue that comes late fills its gap."""
    volumes = {each.volume: each for each in _back_volumes(kardex)}
    for new in checked_in_volumes(kardex, day):
        if (old := volumes.get(new.volume)) and old.is_shelved:
            lacking = [n for n in (*old.lacking, *new.lacking) if n not in new.held]
            old.lacking, old.held, old.is_open = lacking, new.held, new.is_open
        elif new.held or new.lacking or new.is_open:
            new.years = old.years if old else new.years
            volumes[new.volume] = new
    return sorted(volumes.values(), key=lambda each: natural(each.volume))


@dataclass(frozen=True)
class Statement:
    held: str | None  # v.1-3 (1990-1992), v.5-9 (1994-1998)
    current: str | None  # v.10 no.1-3
    lacking: str | None  # v.4; v.7 no.2


def statement(kardex: Kardex, day: Day) -> Statement:
    volumes = all_volumes(kardex, day)
    finished = [each for each in volumes if each.is_held and not each.is_open]
    held = list(_held(finished))
    current = [f"v.{v.volume} no.{ranges(v.held)}" for v in volumes if v.is_open and v.held]
    absent = [each.volume for each in volumes if _is_absent(each)]
    lacking = [f"v.{ranges(absent)}"] if absent else []
    lacking += [
        f"v.{each.volume} no.{ranges(each.lacking)}"
        for each in volumes
        if each.lacking and not _is_absent(each)
    ]
    return Statement(
        ", ".join(held) or None, "; ".join(current) or None, "; ".join(lacking) or None
    )


def _held(finished: list[Volume]) -> Iterator[str]:
    for is_partial, together in groupby(finished, lambda each: each.is_partial):
        volumes = {each.volume: each for each in together}
        for run in ([each] for each in volumes) if is_partial else _runs(list(volumes)):
            first, last = volumes[run[0]], volumes[run[-1]]
            numbers = f" no.{ranges(first.held)}" if is_partial else ""
            years = years_of(first, last)
            yield f"v.{ranges(run)}{numbers}" + (f" ({years})" if years else "")


def _is_absent(volume: Volume) -> bool:
    return not volume.is_held and not volume.is_open
