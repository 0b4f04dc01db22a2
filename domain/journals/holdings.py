"""The one account of what is held: each volume, with the numbers that it has and lacks.

Back volumes, check-ins, losses and replacements all meet in `all_volumes`. Claims are worked out
from the same `Kardex.standing`, so the two cannot disagree.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from msgspec.structs import replace

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural
from stackroom.domain.journals.back_volumes import label_in
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex
from stackroom.domain.journals.numbering import covered, label_after, whole, with_part
from stackroom.domain.journals.prediction import numbers_before
from stackroom.domain.journals.records import BACK_VOLUMES, Run
from stackroom.domain.journals.standing import Standing
from stackroom.domain.journals.waits import Waits

VolumeStatus = Literal["open", "complete", "incomplete", "partial", "discarded"]
# Far enough ahead to see whether a volume has more to come.
DAYS_AHEAD = 2 * EARLY_DAYS
_filing_key = lru_cache(maxsize=4096)(natural)


@dataclass(slots=True)
class Volume:
    volume: str  # Empty for all the issues of a journal that has no volumes.
    years: list[int] = field(default_factory=list)  # The first and the last, where known.
    held: list[str] = field(default_factory=list)  # A back volume also has numbers not listed.
    lacking: list[str] = field(default_factory=list)
    extras: Sequence[str] = ()  # The supplements and indexes that are held.
    sequence: Sequence[str] = ()  # Its predicted numbers in order, held or not.
    is_shelved: bool = False  # As a whole: a back volume or a replacement.
    is_missing: bool = False  # As a whole, though single issues may have come since.
    is_discarded: bool = False
    is_checked_in: bool = False  # It has predicted or recorded issues.
    is_open: bool = False
    is_partial: bool = False  # The library was never to have all of it, or has discarded some.
    last_received: Day | None = None

    @property
    def is_held(self) -> bool:
        return self.is_shelved or bool(self.held)

    @property
    def is_absent(self) -> bool:
        """All of it is lacking."""
        is_wanted = self.is_missing or bool(self.lacking and self.sequence)
        return is_wanted and bool(self.volume) and not (self.is_held or self.is_open)

    @property
    def status(self) -> VolumeStatus:
        if self.is_open:
            return "open"
        if self.lacking or self.is_absent:
            return "incomplete"
        if self.is_discarded and not self.is_held:
            return "discarded"
        return "partial" if self.is_partial or not self.is_held else "complete"

    def ranges(self, numbers: Iterable[str]) -> str:
        """Some of its numbers. Cover dates that stand for numbers keep the order of the issues."""
        if not self.sequence or label_after(self.sequence[0]):
            return ranges(numbers)
        places = {number: place for place, number in enumerate(self.sequence)}
        runs: list[list[str]] = []
        for number in sorted(set(numbers), key=lambda x: (places.get(x, len(places)), natural(x))):
            if runs and places.get(runs[-1][-1], -2) + 1 == places.get(number):
                runs[-1].append(number)
            else:
                runs.append([number])
        return _spelled(runs)


def ranges(labels: Iterable[str]) -> str:
    """Such as `1-3, 5, S1`."""
    return _spelled(runs_of(sorted(set(labels), key=_filing_key)))


def _spelled(runs: list[list[str]]) -> str:
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def runs_of(labels: Iterable[str]) -> list[list[str]]:
    """The labels in unbroken runs, such as 1A to 11A."""
    runs: list[list[str]] = []
    following = None
    for label in labels:
        if label == following:
            runs[-1].append(label)
        else:
            runs.append([label])
        following = label_after(label)
    return runs


def years_of(*volumes: Volume) -> str | None:
    first, last = volumes[0].years[:1], volumes[-1].years[-1:]
    if first and last:
        return str(first[0]) if first == last else f"{first[0]}-{last[0]}"
    return f"from {first[0]}" if first else f"to {last[0]}" if last else None


def checked_in_volumes(kardex: Kardex, day: Day) -> list[Volume]:
    """Each volume that has begun, in order. It is open while an issue of it is not yet late."""
    return [each for each in all_volumes(kardex, day) if each.is_checked_in]


def all_volumes(kardex: Kardex, day: Day) -> list[Volume]:
    standings = map(kardex.standing, kardex.issues(add_days(day, DAYS_AHEAD)))
    return with_the_shelf(kardex, volumes_of(standings, kardex.waits(day), day), day)


def volumes_of(standings: Iterable[Standing], waits: Waits, day: Day) -> dict[str, Volume]:
    """What these issues, in the order of their dates, make of the volumes that have begun."""
    by_volume: dict[str, list[Standing]] = {}
    for standing in standings:
        by_volume.setdefault(standing.issue.volume, []).append(standing)
    volumes = {}
    for label, its in by_volume.items():
        if its[0].issue.date <= day or any(each.receipts for each in its):
            volume = volumes[label] = Volume(label, is_checked_in=True)
            predicted = [x.issue for x in its if x.issue.counted and not x.issue.part]
            volume.sequence = [number for each in predicted for number in covered(each.number)]
            volume.last_received = max((r.date for x in its for r in x.receipts), default=None)
            for standing in its:
                enter(volume, standing, waits, day)
    return volumes


def enter(volume: Volume, standing: Standing, waits: Waits, day: Day) -> None:
    """Add one issue to its volume."""
    issue = standing.issue
    numbers = [with_part(issue.number, issue.part)] if issue.part else covered(issue.number)
    # An index or a supplement may come years after its volume.
    if issue.is_in_sequence and (issue.volume or standing.is_held):
        year, years = issue.date.year, volume.years
        if not (years and years[0] <= year <= years[-1]):
            volume.years = [min([year, *years]), max([year, *years])]
    if standing.is_held:
        if any(each.is_extra for each in standing.receipts) or _is_index(standing):
            volume.extras = [*volume.extras, *numbers]
        elif not issue.part:
            volume.held += numbers
    elif standing.is_written_off and standing.loss and standing.loss.reason == "discarded":
        volume.is_discarded = True
    elif standing.status(waits, day) == "expected":
        volume.is_open = True
    elif standing.answer != "never-published":
        volume.lacking += numbers


def _is_index(standing: Standing) -> bool:
    is_index = any(each.category == "index" for each in standing.receipts)
    return is_index and not standing.issue.is_in_sequence


def with_the_shelf(kardex: Kardex, volumes: dict[str, Volume], day: Day) -> list[Volume]:
    """Add the back volumes and the losses to the checked-in volumes, and put them in order."""
    for run in kardex.state.get(BACK_VOLUMES, kardex.journal.serial) or ():
        _add_run(kardex, volumes, run)
    shelf = kardex.shelf
    for label in {*shelf.volumes, *shelf.losses}:
        _apply_losses(kardex, volumes.get(label) or volumes.setdefault(label, Volume(label)))
    ordered = [volumes[label] for label in sorted(volumes, key=_filing_key)]
    partial = _partly_taken(kardex, add_days(day, DAYS_AHEAD)) | _picked_up_midway(ordered)
    for volume in ordered:
        is_doubtful = volume.volume in partial or (volume.is_missing and not volume.sequence)
        if volume.is_discarded or (is_doubtful and not _is_full(kardex, volume)):
            volume.is_partial = not volume.is_shelved
    if ordered and not kardex.is_predicted and kardex.journal.details.is_taken:
        last = ordered[-1]
        if last.is_checked_in and not kardex.shelf.accounts_for(last.volume, ""):
            last.is_open = not _is_full(kardex, last)
    return ordered


def _add_run(kardex: Kardex, volumes: dict[str, Volume], run: Run) -> None:
    counts = range(run.first_volume, run.last_volume + 1)
    if run.without_volumes:
        volume = volumes.setdefault("", Volume(""))
        lost = {loss.number for loss in kardex.shelf.losses.get("", ()) if loss.copy is None}
        numbers = (label_in(run, count) for count in counts)
        volume.held += (each for each in numbers if each not in lost)
        years = [*volume.years, *filter(None, (run.first_year, run.last_year))]
        volume.years = [min(years), max(years)] if run.first_year else []
        return
    for count in counts:
        label = label_in(run, count)
        volume = volumes.get(label) or volumes.setdefault(label, Volume(label))
        # A back issue that is checked in with no date of its own is dated the day that it came.
        volume.years = _years(run, count) or (volume.years if volume.sequence else [])


def _apply_losses(kardex: Kardex, volume: Volume) -> None:
    """What the shelf says of the issues that no pattern and no check-in has named."""
    shelf, label = kardex.shelf, volume.volume
    if label not in shelf.losses:
        volume.is_shelved = True
    elif whole_loss := shelf.whole_loss(label):
        is_discarded = whole_loss.reason == "discarded"
        volume.is_discarded, volume.is_missing = is_discarded, not is_discarded
    else:
        volume.is_shelved = label in shelf.volumes
        for loss in shelf.losses[label]:
            if loss.number is None or loss.copy or loss.part:
                continue
            is_gap = volume.is_shelved or loss.reason == "missing"
            is_gap = is_gap or (loss.number in shelf.numbers and loss.reason != "discarded")
            if is_gap and loss.number not in (*volume.held, *volume.lacking, *volume.extras):
                volume.lacking.append(loss.number)


def _years(run: Run, volume: int) -> list[int]:
    """Known for the ends of a run, and for all of it where it has a volume a year."""
    first, last = run.first_year, run.last_year
    if run.first_volume == run.last_volume:
        return [year for year in (first, last) if year]
    if first and last and last - first == run.last_volume - run.first_volume:
        return [first + volume - run.first_volume]
    year = {run.first_volume: first, run.last_volume: last}.get(volume)
    return [year] if year else []


def _picked_up_midway(volumes: list[Volume]) -> set[str]:
    """Unpredicted volumes whose numbers begin neither at 1 nor where the last volume ended."""
    found, before = set(), None
    for volume in volumes:
        if not volume.is_checked_in:
            continue
        if not volume.sequence and (numbers := _whole_numbers(volume)):
            reached = max(_whole_numbers(before), default=0) if before else 0
            if min(numbers) not in (1, reached + 1):
                found.add(volume.volume)
        before = volume
    return found


def _whole_numbers(volume: Volume) -> list[int]:
    return [number for label in (*volume.held, *volume.lacking) if (number := whole(label))]


def _is_full(kardex: Kardex, volume: Volume) -> bool:
    per_volume = kardex.patterns[-1].per_volume if kardex.patterns else None
    return bool(per_volume and len(volume.held) + len(volume.lacking) >= per_volume)


def _partly_taken(kardex: Kardex, until: Day) -> set[str]:
    """Volumes of which some numbers came out before the library began, or while it had stopped."""
    found = {first.volume for first in kardex.patterns[:1] if numbers_before(first)}
    journal = kardex.journal
    if journal.details.ends or journal.pauses:
        unbroken = replace(journal, details=replace(journal.details, ends=None), pauses=())
        untaken = set(Kardex(kardex.state, unbroken).predicted(until)) - set(
            kardex.predicted(until)
        )
        found |= {issue.volume for issue in untaken if not kardex.standing(issue).is_held}
    return found
