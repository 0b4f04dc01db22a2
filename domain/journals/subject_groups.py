"""The broad subjects under which journals are listed."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Code, Text
from stackroom.domain.core.messages import Command, Event, Names
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete
from stackroom.domain.journals.records import SUBJECT_GROUPS, SubjectGroupRef

GroupCode = Annotated[Code, Meta(description="The subject group's code.")]
GroupName = Annotated[Text, Meta(description="The subject's name, as lists print it.")]


class SubjectGroupAdded(Event):
    name = "AddSubjectGroup"
    subject_group: SubjectGroupRef
    code: str
    heading: str

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.subject_group)}."


class AddSubjectGroup(Command):
    """Add a subject under which journals can be listed."""

    example = "--subject-group 22 --name Geology"
    subject_group: GroupCode
    name: GroupName

    def decide(self, state: State) -> SubjectGroupAdded:
        SUBJECT_GROUPS.check_free(state, self.subject_group, self.date)
        return SubjectGroupAdded(
            subject_group=new_serial(state),
            code=self.subject_group,
            heading=self.name,
            date=self.date,
        )


class SubjectGroupChanged(Event):
    name = "ChangeSubjectGroup"
    subject_group: SubjectGroupRef
    code: str
    heading: str

    def sentence(self, names: Names) -> str:
        return f"Set the code and name of a subject group to {self.code}, {self.heading}."


class ChangeSubjectGroup(Command):
    """Change a subject group's name or code. Its journals follow."""

    example = "--subject-group 22 --name 'Earth sciences'"
    subject_group: GroupCode
    new_subject_group: Annotated[Code, Meta(description="A new code for the group.")] | None = None
    name: GroupName | None = None

    def decide(self, state: State) -> SubjectGroupChanged:
        group = SUBJECT_GROUPS.find_to_change(state, self.subject_group, self.date)
        code = SUBJECT_GROUPS.recode(state, group, self.new_subject_group, self.date)
        return SubjectGroupChanged(
            subject_group=group.serial, code=code, heading=self.name or group.name, date=self.date
        )


class SubjectGroupDeleted(Event):
    name = "DeleteSubjectGroup"
    subject_group: SubjectGroupRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.subject_group)}."


class DeleteSubjectGroup(Command):
    """Remove a subject group that has no journals."""

    example = "--subject-group 22"
    subject_group: GroupCode

    def decide(self, state: State) -> SubjectGroupDeleted:
        group = find_to_delete(state, SUBJECT_GROUPS, self.subject_group, self.date)
        return SubjectGroupDeleted(subject_group=group.serial, date=self.date)
