"""The "see" and "see also" references of the subject catalogue."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.books.finding import heading_named
from stackroom.domain.books.records import (
    CROSS_REFERENCES,
    SUBJECTS,
    CrossReferenceRef,
    Pointer,
    ReferenceKind,
    SubjectRef,
)
from stackroom.domain.core.fields import Code, Day, Text
from stackroom.domain.core.messages import Command, Event, Names, Refusal
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete

Term = Annotated[Text, Meta(description="The term that a reader looks under.")]
Target = Annotated[Code, Meta(description="The code of the subject that the reader is sent to.")]
Kind = Annotated[
    ReferenceKind,
    Meta(description="Use see for a term that is not used, and see-also for a related one."),
]
ReferenceCode = Annotated[Code, Meta(description="The cross-reference's code.")]
NewReferenceCode = Annotated[
    Code, Meta(description="A code for the cross-reference. By default, the next number.")
]


def term_of(state: State, pointer: Pointer) -> str:
    """The term as it reads now."""
    source = pointer.from_subject
    return SUBJECTS.get(state, source).heading if source else pointer.heading


def _pointer(state: State, day: Day, heading: str, kind: ReferenceKind, code: str) -> Pointer:
    target = SUBJECTS.find(state, code, day)
    source = heading_named(state, SUBJECTS, heading)
    if source and source.serial == target.serial:
        message = f"{SUBJECTS.describe(target)} cannot refer to itself; give another subject"
        raise Refusal("invalid", message, "subject")
    follows = source.serial if source and source.added <= day and kind == "see-also" else None
    return Pointer(heading=heading, kind=kind, subject=target.serial, from_subject=follows)


def _subjects(pointer: Pointer) -> tuple[int, ...]:
    return tuple(filter(None, (pointer.subject, pointer.from_subject)))


class CrossReferenceAdded(Event):
    name = "AddCrossReference"
    cross_reference: CrossReferenceRef
    code: str
    pointer: Pointer

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.cross_reference)}, to {names(self.pointer.subject)}."


class AddCrossReference(Command):
    """Send readers from a term that is not used (see), or a related one (see-also), to a subject.

    A see-also reference from a subject heading follows later changes to that heading.
    """

    example = "--heading 'Atomic piles' --subject 102 --kind see"
    heading: Term
    subject: Target
    kind: Kind = "see"
    cross_reference: NewReferenceCode | None = None

    def decide(self, state: State) -> CrossReferenceAdded:
        code = CROSS_REFERENCES.code_or_next(state, self.cross_reference, self.date)
        pointer = _pointer(state, self.date, self.heading, self.kind, self.subject)
        return CrossReferenceAdded(
            cross_reference=new_serial(state), code=code, pointer=pointer, date=self.date
        )


class CrossReferenceChanged(Event):
    name = "ChangeCrossReference"
    cross_reference: CrossReferenceRef
    pointer: Pointer
    former_subjects: tuple[SubjectRef, ...] = ()

    def sentence(self, names: Names) -> str:
        return f"Changed {names(self.cross_reference)}, to {names(self.pointer.subject)}."


class ChangeCrossReference(Command):
    """Change a cross-reference's term, its subject or its kind."""

    example = "--cross-reference 1 --heading 'Piles, Atomic'"
    cross_reference: ReferenceCode
    heading: Term | UnsetType = UNSET
    subject: Target | UnsetType = UNSET
    kind: Kind | UnsetType = UNSET

    def decide(self, state: State) -> CrossReferenceChanged:
        reference = CROSS_REFERENCES.find_to_change(state, self.cross_reference, self.date)
        old = reference.pointer
        new = _pointer(
            state,
            self.date,
            term_of(state, old) if self.heading is UNSET else self.heading,
            old.kind if self.kind is UNSET else self.kind,
            SUBJECTS.get(state, old.subject).code if self.subject is UNSET else self.subject,
        )
        former = tuple(each for each in _subjects(old) if each not in _subjects(new))
        return CrossReferenceChanged(
            cross_reference=reference.serial, pointer=new, former_subjects=former, date=self.date
        )


class CrossReferenceDeleted(Event):
    name = "DeleteCrossReference"
    cross_reference: CrossReferenceRef
    former_subjects: tuple[SubjectRef, ...] = ()

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.cross_reference)}."


class DeleteCrossReference(Command):
    """Remove a cross-reference."""

    example = "--cross-reference 1"
    cross_reference: ReferenceCode

    def decide(self, state: State) -> CrossReferenceDeleted:
        reference = find_to_delete(state, CROSS_REFERENCES, self.cross_reference, self.date)
        return CrossReferenceDeleted(
            cross_reference=reference.serial,
            former_subjects=_subjects(reference.pointer),
            date=self.date,
        )
