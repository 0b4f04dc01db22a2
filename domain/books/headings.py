"""Subject and series headings. Books hold their serials, so a changed one shows on all at once."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.finding import heading_named
from stackroom.domain.books.records import SERIES, SUBJECTS, Heading, SeriesRef, SubjectRef
from stackroom.domain.core.fields import Code, Text
from stackroom.domain.core.messages import Command, Decision, Event, Names, warned
from stackroom.domain.core.registers import Register, new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete

NextCode = Annotated[Code, Meta(description="Left out, it is the next number.")]


def _noting_a_twin(
    state: State, register: Register[Heading], serial: int, heading: str, event: Event
) -> Decision:
    twin = heading_named(state, register, heading)
    if twin is None or twin.serial == serial:
        return event
    return warned(event, f"{register.describe(twin)} has the same heading")


class SubjectAdded(Event):
    name = "AddSubject"
    subject: SubjectRef
    code: str
    heading: str

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.subject)}."


class AddSubject(Command):
    """Add a subject heading, for books to name by its code."""

    example = "--subject 101 --heading 'Neutrons--Scattering'"
    heading: Text
    subject: NextCode | None = None

    def decide(self, state: State) -> Decision:
        code, serial = SUBJECTS.code_or_next(state, self.subject, self.date), new_serial(state)
        event = SubjectAdded(subject=serial, code=code, heading=self.heading, date=self.date)
        return _noting_a_twin(state, SUBJECTS, serial, self.heading, event)


class SubjectChanged(Event):
    name = "ChangeSubject"
    subject: SubjectRef
    heading: str
    former_heading: str

    def sentence(self, names: Names) -> str:
        return f'Reworded {names(self.subject)}, which had been "{self.former_heading}".'


class ChangeSubject(Command):
    """Reword a subject heading, on every book and cross-reference at once."""

    example = "--subject 101 --heading 'Neutrons--Diffraction'"
    subject: Code
    heading: Text

    def decide(self, state: State) -> Decision:
        old = SUBJECTS.find_to_change(state, self.subject, self.date)
        event = SubjectChanged(
            subject=old.serial, heading=self.heading, former_heading=old.heading, date=self.date
        )
        return _noting_a_twin(state, SUBJECTS, old.serial, self.heading, event)


class SubjectDeleted(Event):
    name = "DeleteSubject"
    subject: SubjectRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.subject)}."


class DeleteSubject(Command):
    """Remove a subject heading that no book or cross-reference names."""

    example = "--subject 101"
    subject: Code

    def decide(self, state: State) -> SubjectDeleted:
        subject = find_to_delete(state, SUBJECTS, self.subject, self.date)
        return SubjectDeleted(subject=subject.serial, date=self.date)


class SeriesAdded(Event):
    name = "AddSeries"
    series: SeriesRef
    code: str
    heading: str

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.series)}."


class AddSeries(Command):
    """Add a series heading, for books to name by its code."""

    example = "--series 7 --heading 'Example Society special publication'"
    heading: Text
    series: NextCode | None = None

    def decide(self, state: State) -> Decision:
        code, serial = SERIES.code_or_next(state, self.series, self.date), new_serial(state)
        event = SeriesAdded(series=serial, code=code, heading=self.heading, date=self.date)
        return _noting_a_twin(state, SERIES, serial, self.heading, event)


class SeriesChanged(Event):
    name = "ChangeSeries"
    series: SeriesRef
    heading: str
    former_heading: str

    def sentence(self, names: Names) -> str:
        return f'Reworded {names(self.series)}, which had been "{self.former_heading}".'


class ChangeSeries(Command):
    """Reword a series heading, on every book at once."""

    example = "--series 7 --heading 'Example Society monograph'"
    series: Code
    heading: Text

    def decide(self, state: State) -> Decision:
        old = SERIES.find_to_change(state, self.series, self.date)
        event = SeriesChanged(
            series=old.serial, heading=self.heading, former_heading=old.heading, date=self.date
        )
        return _noting_a_twin(state, SERIES, old.serial, self.heading, event)


class SeriesDeleted(Event):
    name = "DeleteSeries"
    series: SeriesRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.series)}."


class DeleteSeries(Command):
    """Remove a series heading that no book names."""

    example = "--series 7"
    series: Code

    def decide(self, state: State) -> SeriesDeleted:
        series = find_to_delete(state, SERIES, self.series, self.date)
        return SeriesDeleted(series=series.serial, date=self.date)
