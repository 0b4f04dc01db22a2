"""Gathering issues into a unit that is to be bound as one book."""

from dataclasses import replace
from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import BOOKS
from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Code, Count, Day, JournalRef, Text
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete
from stackroom.domain.journals.back_volumes import numbers_in
from stackroom.domain.journals.binding_records import (
    UNITS,
    UnitContents,
    UnitRef,
    UnitStyle,
    issues_on_loan,
    units_of,
)
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.holdings import Volume, all_volumes, ranges, years_of
from stackroom.domain.journals.kardex import EARLY_DAYS, Kardex, kardex_of
from stackroom.domain.journals.numbering import Label, covered
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.journals.withdrawing import volumes_from

UnitCode = Annotated[Code, Meta(description="The binding unit's number.")]
NewUnitCode = Annotated[Code, Meta(description="A number for the unit. By default, the next one.")]
FirstVolume = Annotated[Label, Meta(description="The volume, or the first of several thin ones.")]
LastVolume = Annotated[Label, Meta(description="The last volume, if several are bound as one.")]
Numbers = Annotated[
    Label, Meta(description="The numbers to bind, such as 1-6. By default, the whole volume.")
]
WhichCopy = Annotated[Count, Meta(description="Which copy it is, if the library takes several.")]
Lettering = Annotated[
    Text, Meta(description="The title on the spine. By default, as on the last unit.")
]
Colour = Annotated[Text, Meta(description="The cover's colour. By default, as on the last unit.")]
Instructions = Annotated[Text, Meta(description="Anything else that the binder should know.")]


def volumes_in(kardex: Kardex, labels: tuple[str, ...], day: Day) -> list[Volume]:
    """What the library has of each of these volumes."""
    known = {each.volume: each for each in all_volumes(kardex, day)}
    return [known.get(label) or Volume(label) for label in labels]


def has_number(volume: Volume, number: str) -> bool:
    return number in volume.held or (volume.is_shelved and number not in volume.lacking)


def lacking_from(kardex: Kardex, contents: UnitContents, day: Day) -> str | None:
    """The issues that belong in a unit and are not on hand, late or not."""
    gaps = []
    for volume in volumes_in(kardex, contents.volumes, day):
        to_come = volume.sequence if volume.is_open else ()
        wanted = contents.numbers or (*volume.lacking, *to_come)
        if absent := [number for number in wanted if not has_number(volume, number)]:
            gaps.append(kardex.captions.cite(volume.volume, volume.ranges(absent)))
    return "; ".join(gaps) or None


class IssuesGathered(Event):
    name = "GatherIssues"
    unit: UnitRef
    journal: JournalRef
    code: str
    contents: UnitContents
    style: UnitStyle

    def sentence(self, names: Names) -> str:
        what = f"{self.contents.designation} of {names(self.journal)}"
        return f"Gathered {what} for binding, as unit {self.code}."


class GatherIssues(Command):
    """Gather a volume, or some of its numbers, into a unit that is to be bound as one book."""

    example = "--journal J1 --volume 5 --numbers 1-6 --colour 'dark blue'"
    journal: JournalCode
    volume: FirstVolume | None = None
    numbers: Numbers | None = None
    last_volume: LastVolume | None = None
    copy: WhichCopy = 1
    lettering: Lettering | None = None
    colour: Colour | None = None
    instructions: Instructions | None = None
    unit: NewUnitCode | None = None

    def decide(self, state: State) -> Decision:
        journal, then = JOURNALS.find_as_of(state, self.journal, self.date), state.as_of(self.date)
        kardex = kardex_of(then, journal)
        check_copy_taken(journal, self.copy)
        contents, title = self._contents(kardex)
        self._check_not_gathered(state, journal, contents)
        earlier = [unit.style for unit in units_of(then, journal.serial)]
        last = earlier[-1] if earlier else UnitStyle(title=title, lettering=title)
        event = IssuesGathered(
            unit=new_serial(state),
            journal=journal.serial,
            code=UNITS.code_or_next(state, self.unit, self.date),
            contents=contents,
            style=UnitStyle(
                title=title,
                lettering=self.lettering or (last.lettering if last.title == title else title),
                colour=self.colour or last.colour,
                instructions=self.instructions,
            ),
            date=self.date,
        )
        lacking = lacking_from(kardex, contents, self.date)
        lent = [BOOKS.get(state, book) for book in issues_on_loan(state, journal.serial, contents)]
        return warned(
            event,
            *(
                f"{book.label} is on loan; the unit cannot be sent until it is back"
                for book in lent
            ),
            lacking and f"the unit lacks {lacking}; its slip will say so",
            None if journal.details.kept else f"{JOURNALS.describe(journal)} is not kept",
        )

    def _contents(self, kardex: Kardex) -> tuple[UnitContents, str]:
        """What is in the unit, and the title that those issues bear."""
        numbers = tuple(numbers_in(self.numbers or ""))
        if (self.numbers and not any(numbers)) or not (self.volume or self.numbers):
            raise Refusal("invalid", "give a volume, or numbers such as 1-6, or both", "numbers")
        if numbers and self.last_volume:
            raise Refusal("invalid", "numbers are gathered from one volume at a time", "numbers")
        labels = tuple(volumes_from(kardex, self.volume, self.last_volume))
        volumes = volumes_in(kardex, labels, self.date)
        for volume in volumes:
            if not (any(has_number(volume, n) for n in numbers) if numbers else volume.is_held):
                raise not_held(
                    kardex, kardex.captions.cite(volume.volume, ranges(numbers)), self.date
                )
        days = [
            issue.date
            for issue in kardex.issues(add_days(self.date, EARLY_DAYS), labels)
            if issue.is_in_sequence and (not numbers or covered(issue.number)[0] in numbers)
        ]
        if days and not any(volume.is_shelved for volume in volumes) and numbers:
            volumes = [replace(volumes[0], years=[days[0].year, days[-1].year])]
        cited, years = (
            kardex.captions.cite(ranges(labels), volumes[0].ranges(numbers)),
            years_of(*volumes),
        )
        known_years = volumes[-1].years
        last_day = days[-1] if days else Day(known_years[-1], 7, 1) if known_years else self.date
        contents = UnitContents(
            volumes=labels,
            numbers=numbers,
            designation=f"{cited} ({years})" if years and years not in cited else cited,
            copy=self.copy,
        )
        return contents, kardex.journal.titled_on(last_day).title

    def _check_not_gathered(self, state: State, journal: Journal, new: UnitContents) -> None:
        for other in units_of(state, journal.serial):
            numbers = new.numbers or other.contents.numbers or ("",)
            if any(other.contents.has(v, n, new.copy) for v in new.volumes for n in numbers):
                raise Refusal(
                    "duplicate",
                    f"some of {new.designation} is already in {UNITS.describe(other)}; give other "
                    f"numbers, or take that unit apart with {wording.command('DeleteBindingUnit')}",
                    "volume",
                )


def check_copy_taken(journal: Journal, copy: int) -> None:
    most = max([journal.details.copies, *(each.routable for each in journal.former_copies)])
    if copy > most:
        message = f"there is no copy {copy} of {JOURNALS.describe(journal)}, only {most}"
        raise Refusal("invalid", message, "copy")


def not_held(kardex: Kardex, cited: str, day: Day) -> Refusal:
    return Refusal(
        "unknown-record",
        f"{cited} of {JOURNALS.describe(kardex.journal)} was not held on {day}; "
        f"check it in first, or see {wording.report('holdings')}",
        "volume",
    )


class UnitDeleted(Event):
    name = "DeleteBindingUnit"
    unit: UnitRef
    journal: JournalRef

    def sentence(self, names: Names) -> str:
        return f"Took {names(self.unit)} apart."


class DeleteBindingUnit(Command):
    """Take a binding unit apart, so that its issues are loose again."""

    example = "--unit 1"
    unit: UnitCode

    def decide(self, state: State) -> UnitDeleted:
        unit = find_to_delete(state, UNITS, self.unit, self.date)
        return UnitDeleted(unit=unit.serial, journal=unit.journal, date=self.date)
