"""Subject and series headings. Books hold their serials, so a changed one shows on all at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.finding import heading_named
from stackroom.domain.books.records import SERIES, SUBJECTS, Heading, SeriesRef, SubjectRef
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Day, Text
from stackroom.domain.core.messages import Command, Decision, Event, Names, warned
from stackroom.domain.core.registers import Register, new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete

SubjectCode = Annotated[Code, Meta(description="The subject's code.")]
NewSubjectCode = Annotated[
    Code, Meta(description="A code for the subject. By default, the next number.")
]
SubjectHeading = Annotated[
    Text, Meta(description="The subject heading, with two hyphens before each subdivision.")
]
SeriesCode = Annotated[Code, Meta(description="The code of the series.")]
NewSeriesCode = Annotated[
    Code, Meta(description="A code for the series. By default, the next number.")
]
SeriesHeading = Annotated[Text, Meta(description="The title of the series, without any numbering.")]


@dataclass(frozen=True)
class HeadingRules:
    """The rules for one kind of heading. Each kind has its own events, since they are stored."""

    register: Register[Heading]
    added: Callable[..., Event]
    changed: Callable[..., Event]
    deleted: Callable[..., Event]

    def add(self, state: State, code: str | None, heading: str, day: Day) -> Decision:
        code, serial = self.register.code_or_next(state, code, day), new_serial(state)
        event = self.added(**self._naming(serial), code=code, heading=heading, date=day)
        return warned(event, self._duplicate(state, serial, heading))

    def change(self, state: State, code: str, heading: str, day: Day) -> Decision:
        old = self.register.find_to_change(state, code, day)
        event = self.changed(
            **self._naming(old.serial), heading=heading, former_heading=old.heading, date=day
        )
        return warned(event, self._duplicate(state, old.serial, heading))

    def delete(self, state: State, code: str, day: Day) -> Decision:
        record = find_to_delete(state, self.register, code, day)
        return self.deleted(**self._naming(record.serial), date=day)

    def _naming(self, serial: int) -> dict[str, int]:
        """An event holds the serial in a field called `subject` or `series`."""
        return {self.register.field: serial}

    def _duplicate(self, state: State, serial: int, heading: str) -> str | None:
        other = heading_named(state, self.register, heading)
        if other is None or other.serial == serial:
            return None
        same = f"{self.register.describe(other)} has the same heading"
        if self.register is SUBJECTS:
            return f"{same}; to make them one, use {wording.command('MergeSubjects')}"
        return same


class SubjectAdded(Event):
    name = "AddSubject"
    subject: SubjectRef
    code: str
    heading: str

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.subject)}."


class SubjectChanged(Event):
    name = "ChangeSubject"
    subject: SubjectRef
    heading: str
    former_heading: str

    def sentence(self, names: Names) -> str:
        return f'Reworded {names(self.subject)}, which had been "{self.former_heading}".'


class SubjectDeleted(Event):
    name = "DeleteSubject"
    subject: SubjectRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.subject)}."


_SUBJECT_RULES = HeadingRules(
    register=SUBJECTS, added=SubjectAdded, changed=SubjectChanged, deleted=SubjectDeleted
)


class AddSubject(Command):
    """Add a subject heading, for books to name by its code."""

    example = "--subject 101 --heading 'Neutrons--Scattering'"
    heading: SubjectHeading
    subject: NewSubjectCode | None = None

    def decide(self, state: State) -> Decision:
        return _SUBJECT_RULES.add(state, self.subject, self.heading, self.date)


class ChangeSubject(Command):
    """Reword a subject heading, on every book and cross-reference at once."""

    example = "--subject 101 --heading 'Neutrons--Diffraction'"
    subject: SubjectCode
    heading: SubjectHeading

    def decide(self, state: State) -> Decision:
        return _SUBJECT_RULES.change(state, self.subject, self.heading, self.date)


class DeleteSubject(Command):
    """Remove a subject heading that no book or cross-reference names."""

    example = "--subject 101"
    subject: SubjectCode

    def decide(self, state: State) -> Decision:
        return _SUBJECT_RULES.delete(state, self.subject, self.date)


class SeriesAdded(Event):
    name = "AddSeries"
    series: SeriesRef
    code: str
    heading: str

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.series)}."


class SeriesChanged(Event):
    name = "ChangeSeries"
    series: SeriesRef
    heading: str
    former_heading: str

    def sentence(self, names: Names) -> str:
        return f'Reworded {names(self.series)}, which had been "{self.former_heading}".'


class SeriesDeleted(Event):
    name = "DeleteSeries"
    series: SeriesRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.series)}."


_SERIES_RULES = HeadingRules(
    register=SERIES, added=SeriesAdded, changed=SeriesChanged, deleted=SeriesDeleted
)


class AddSeries(Command):
    """Add a series heading, for books to name by its code."""

    example = "--series 7 --heading 'Example Society special publication'"
    heading: SeriesHeading
    series: NewSeriesCode | None = None

    def decide(self, state: State) -> Decision:
        return _SERIES_RULES.add(state, self.series, self.heading, self.date)


class ChangeSeries(Command):
    """Reword a series heading, on every book at once."""

    example = "--series 7 --heading 'Example Society monograph'"
    series: SeriesCode
    heading: SeriesHeading

    def decide(self, state: State) -> Decision:
        return _SERIES_RULES.change(state, self.series, self.heading, self.date)


class DeleteSeries(Command):
    """Remove a series heading that no book names."""

    example = "--series 7"
    series: SeriesCode

    def decide(self, state: State) -> Decision:
        return _SERIES_RULES.delete(state, self.series, self.date)
