"""Volumes that were on the shelves before their issues were checked in here."""

import re
from collections.abc import Sequence
from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, JournalRef
from stackroom.domain.core.messages import (
    Command,
    Event,
    Names,
    Refusal,
    amended,
    given,
    not_before,
)
from stackroom.domain.core.state import State
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.numbering import Label, count_of, covered, relabel, tidy, whole
from stackroom.domain.journals.records import BACK_VOLUMES, JOURNALS, Journal, Run

Volume = Annotated[int, Meta(ge=0, le=9_999)]
Year = Annotated[int, Meta(ge=1000, le=2999)]
FirstVolume = Annotated[Volume, Meta(description="The first volume of the run.")]
NewFirstVolume = Annotated[Volume, Meta(description="A new first volume for the run.")]
LastVolume = Annotated[Volume, Meta(description="The last volume of the run, if it has several.")]
FirstYear = Annotated[Year, Meta(description="The year of the run's first volume.")]
LastYear = Annotated[Year, Meta(description="The year of the run's last volume.")]
MissingVolumes = Annotated[
    tuple[Code, ...], Meta(description="The volumes that the run lacks, such as 4,11-13.")
]
MissingIssues = Annotated[
    tuple[Code, ...],
    Meta(description="The issues that the run lacks, as volume:number, such as 7:2,9:1-3."),
]
PrintedAs = Annotated[
    Label, Meta(description="For lettered volumes or split years, one as printed: 1A or 2010/11.")
]
WithoutVolumes = Annotated[
    bool, Meta(description="The journal has no volumes, and the run counts its issue numbers.")
]

_SPAN = re.compile(r"([0-9]{1,6})(?:-([0-9]{1,6}))?")
LONGEST_SPAN = 10_000


def _spanned(text: str) -> range:
    """The numbers of `4` or `4-6`; none if it is neither."""
    found = _SPAN.fullmatch(text.strip())
    span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else range(0)
    return span if len(span) <= LONGEST_SPAN else range(0)


def label_in(run: Run, count: int) -> str:
    return relabel(run.printed_as or "1", count)


def _cited(run: Run) -> str:
    ends = dict.fromkeys(label_in(run, each) for each in (run.first_volume, run.last_volume))
    return f"{'no.' if run.without_volumes else 'v.'}{'-'.join(ends)}"


def missing_volumes(run: Run) -> set[int]:
    return {volume for text in run.missing_volumes for volume in _spanned(text)}


def missing_issues(run: Run) -> dict[int, list[str]]:
    found: dict[int, list[str]] = {}
    for text in run.missing_issues:
        volume, _, numbers = text.partition(":")
        found.setdefault(int(volume), []).extend(numbers_in(numbers))
    return found


def numbers_in(typed: str) -> Sequence[str]:
    """Spelled as at check-in, so that an issue which turns up fills its gap. Empty if invalid."""
    if _SPAN.fullmatch(typed := typed.strip()):
        return [str(number) for number in _spanned(typed)]
    return covered(tidy(typed)) if typed else ()


def _check(run: Run) -> None:
    if run.printed_as and count_of(run.printed_as) is None:
        raise Refusal(
            "invalid",
            f"{wording.field('printed_as')} takes one volume, such as 1A or 2010/11, "
            f"not {run.printed_as!r}",
            "printed_as",
        )
    if run.without_volumes and run.missing_issues:
        raise Refusal(
            "invalid",
            f"for a run without volumes, give its gaps as {wording.field('missing_volumes')}",
            "missing_issues",
        )
    if run.last_volume < run.first_volume:
        raise Refusal(
            "invalid",
            f"{wording.field('last_volume')} comes before {wording.field('first_volume')}",
            "last_volume",
        )
    if run.first_year and run.last_year and run.last_year < run.first_year:
        raise Refusal(
            "invalid",
            f"{wording.field('last_year')} comes before {wording.field('first_year')}",
            "last_year",
        )
    volumes = range(run.first_volume, run.last_volume + 1)
    within = f"volumes from {run.first_volume} to {run.last_volume}"
    for text in run.missing_volumes:
        span = _spanned(text)
        if not span or span[0] not in volumes or span[-1] not in volumes:
            raise Refusal(
                "invalid",
                f"{wording.field('missing_volumes')} takes {within}, not {text!r}",
                "missing_volumes",
            )
    for text in run.missing_issues:
        volume, _, numbers = text.partition(":")
        if not (numbers_in(numbers) and whole(volume.strip()) in volumes):
            raise Refusal(
                "invalid",
                f"{wording.field('missing_issues')} takes volume:number, as in 7:2, "
                f"for {within}, not {text!r}",
                "missing_issues",
            )


class RunEvent(Event):
    journal: JournalRef
    run: Run

    def volumes(self, names: Names) -> str:
        return f"{_cited(self.run)} of {names(self.journal)}"


class RunCommand(Command):
    journal: JournalCode
    first_volume: FirstVolume

    def _runs(self, state: State) -> tuple[Journal, tuple[Run, ...]]:
        journal = JOURNALS.find(state, self.journal, self.date)
        last = state.changed(BACK_VOLUMES, journal.serial)
        not_before(self.date, last, f"the back volumes of journal {self.journal} were last changed")
        return journal, state.get(BACK_VOLUMES, journal.serial) or ()

    def _named(self, journal: Journal, runs: tuple[Run, ...]) -> Run:
        for run in runs:
            if run.first_volume == self.first_volume:
                return run
        firsts = ", ".join(str(run.first_volume) for run in runs)
        remedy = (
            f"give one of {firsts}"
            if runs
            else f"add them with {wording.command('AddBackVolumes')}"
        )
        raise Refusal(
            "unknown-record",
            f"no back volumes of {JOURNALS.describe(journal)} begin with {self.first_volume}; "
            + remedy,
            "first_volume",
        )

    def _check_apart(self, journal: Journal, new: Run, others: list[Run]) -> None:
        _check(new)
        for run in others:
            if run.first_volume <= new.last_volume and new.first_volume <= run.last_volume:
                raise Refusal(
                    "duplicate",
                    f"{JOURNALS.describe(journal)} has {_cited(run)} "
                    f"already; change those with {wording.command('ChangeBackVolumes')}",
                    "first_volume",
                )


class BackVolumesAdded(RunEvent):
    name = "AddBackVolumes"

    def sentence(self, names: Names) -> str:
        return f"Added {self.volumes(names)} to the holdings."


class AddBackVolumes(RunCommand):
    """Add a run of volumes to the holdings. Volumes that are checked in need no entry."""

    example = "--journal J1 --first-volume 1 --last-volume 9 --first-year 2015 --missing-issues 7:2"
    last_volume: LastVolume | None = None
    first_year: FirstYear | None = None
    last_year: LastYear | None = None
    missing_volumes: MissingVolumes = ()
    missing_issues: MissingIssues = ()
    printed_as: PrintedAs | None = None
    without_volumes: WithoutVolumes = False

    def decide(self, state: State) -> BackVolumesAdded:
        journal, runs = self._runs(state)
        last = self.first_volume if self.last_volume is None else self.last_volume
        run = Run(**given(self, Run, last_volume=last))
        self._check_apart(journal, run, list(runs))
        return BackVolumesAdded(journal=journal.serial, run=run, date=self.date)


class BackVolumesChanged(RunEvent):
    name = "ChangeBackVolumes"
    former_first_volume: int

    def sentence(self, names: Names) -> str:
        return f"Changed the holdings of {self.volumes(names)}."


class ChangeBackVolumes(RunCommand):
    """Change the run of back volumes that begins with `first_volume`."""

    example = "--journal J1 --first-volume 1 --missing-volumes 4"
    new_first_volume: NewFirstVolume | None = None
    last_volume: LastVolume | UnsetType = UNSET
    first_year: FirstYear | UnsetType | None = UNSET
    last_year: LastYear | UnsetType | None = UNSET
    missing_volumes: MissingVolumes | UnsetType | None = UNSET
    missing_issues: MissingIssues | UnsetType | None = UNSET
    printed_as: PrintedAs | UnsetType | None = UNSET

    def decide(self, state: State) -> BackVolumesChanged:
        journal, runs = self._runs(state)
        old = self._named(journal, runs)
        lists = {"missing_volumes": self.missing_volumes, "missing_issues": self.missing_issues}
        cleared = {field: () for field, value in lists.items() if value is None}
        first = old.first_volume if self.new_first_volume is None else self.new_first_volume
        new = amended(old, self, first_volume=first, **cleared)
        self._check_apart(journal, new, [run for run in runs if run != old])
        return BackVolumesChanged(
            journal=journal.serial, run=new, former_first_volume=old.first_volume, date=self.date
        )


class BackVolumesDeleted(RunEvent):
    name = "DeleteBackVolumes"

    def sentence(self, names: Names) -> str:
        return f"Took {self.volumes(names)} out of the holdings."


class DeleteBackVolumes(RunCommand):
    """Remove the run of back volumes that begins with `first_volume`."""

    example = "--journal J1 --first-volume 1"

    def decide(self, state: State) -> BackVolumesDeleted:
        journal, runs = self._runs(state)
        return BackVolumesDeleted(
            journal=journal.serial, run=self._named(journal, runs), date=self.date
        )
