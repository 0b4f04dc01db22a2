"""What is on the shelves: back volumes and checked-in volumes, with their gaps."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from stackroom.domain.dates import add_days
from stackroom.domain.fields import Day
from stackroom.domain.filing import natural
from stackroom.domain.journals.back_volumes import missing_issues, missing_volumes
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex
from stackroom.domain.journals.numbering import covered, whole
from stackroom.domain.journals.patterns import in_force
from stackroom.domain.journals.records import BACK_VOLUMES, Run
from stackroom.domain.journals.standing import Standing

VolumeStatus = Literal["open", "complete", "incomplete"]


@dataclass
class Volume:
    volume: str
    years: list[int] = field(default_factory=list)  # The first and the last, where known.
    held: list[str] = field(default_factory=list)  # Numbers that were checked in.
    lacking: list[str] = field(default_factory=list)
    is_shelved: bool = False  # As a back volume.
    is_open: bool = False
    last_received: Day | None = None

    @property
    def is_held(self) -> bool:
        return self.is_shelved or bool(self.held)

    @property
    def status(self) -> VolumeStatus:
        return "open" if self.is_open else "incomplete" if self.lacking else "complete"


def ranges(labels: Iterable[str]) -> str:
    """Such as `1-3, 5, S1`."""
    spans = []
    for run in _runs(sorted(set(labels), key=natural)):
        spans.append(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}")
    return ", ".join(spans)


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
    for issue in kardex.issues(add_days(day, 2 * EARLY_DAYS)):
        by_volume.setdefault(issue.volume, []).append(kardex.standing(issue))
    shelved = {each.volume for each in _back_volumes(kardex) if each.is_shelved}
    volumes = [
        _checked_in(kardex, standings, day, volume in shelved)
        for volume, standings in by_volume.items()
        if standings[0].issue.date <= day or any(each.receipts for each in standings)
    ]
    volumes.sort(key=lambda each: natural(each.volume))
    if volumes and not kardex.is_predicted and kardex.journal.details.is_taken:
        volumes[-1].is_open = not _is_full(kardex, volumes[-1])
    return volumes


def _is_full(kardex: Kardex, volume: Volume) -> bool:
    per_volume = kardex.patterns[-1].per_volume if kardex.patterns else None
    return bool(per_volume and len(volume.held) + len(volume.lacking) >= per_volume)


def _checked_in(kardex: Kardex, standings: list[Standing], day: Day, shelved: bool) -> Volume:
    first, waits = standings[0].issue, kardex.waits(day)
    volume = Volume(first.volume, [first.date.year, standings[-1].issue.date.year])
    for standing in standings:
        issue = standing.issue
        numbers = [f"{issue.number} {issue.part}"] if issue.part else covered(issue.number)
        if standing.is_held:
            volume.held += [] if issue.part else numbers
        elif standing.status(waits, day) == "expected":
            volume.is_open = True
        elif standing.answer != "never-published":
            volume.lacking += numbers
    volume.last_received = max((r.date for s in standings for r in s.receipts), default=None)
    # A subscription that began in mid-volume lacks the numbers before it.
    pattern = in_force(kardex.patterns, standings[-1].issue.date)
    if pattern and pattern is kardex.patterns[0] and pattern.volume == volume.volume:
        earlier = range(1, int(pattern.number) if pattern.numbering == "restart" else 0)
        known = {n for each in standings for n in covered(each.issue.number)}
        volume.lacking += [] if shelved else [str(n) for n in earlier if str(n) not in known]
    return volume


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
            predicted = any(each.volume == new.volume for each in kardex.predicted(day))
            old.lacking, old.held, old.is_open = lacking, new.held, new.is_open and predicted
        else:
            volumes[new.volume] = new
    return sorted(volumes.values(), key=lambda each: natural(each.volume))


@dataclass(frozen=True)
class Statement:
    held: str | None  # v.1-3 (1990-1992), v.5-9 (1994-1998)
    current: str | None  # v.10 no.1-3
    lacking: str | None  # v.4; v.7 no.2


def statement(kardex: Kardex, day: Day) -> Statement:
    volumes = all_volumes(kardex, day)
    finished = {each.volume: each for each in volumes if each.is_held and not each.is_open}
    held = []
    for run in _runs(list(finished)):
        years = years_of(finished[run[0]], finished[run[-1]])
        held.append(f"v.{ranges(run)}" + (f" ({years})" if years else ""))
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


def _is_absent(volume: Volume) -> bool:
    return not volume.is_held and not volume.is_open
