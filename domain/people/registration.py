"""Adding, changing, deleting and forgetting people."""

from typing import Annotated

from msgspec import UNSET, Meta, UnsetType

from stackroom.domain.core import wording
from stackroom.domain.core.fields import (
    PERSONAL,
    Code,
    Count,
    Day,
    Email,
    PersonCode,
    PersonRef,
    Text,
)
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    amended,
    not_before,
    warned,
)
from stackroom.domain.core.registers import MERGED_INTO, new_serial
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete
from stackroom.domain.doubles import likely_double
from stackroom.domain.people.finding import similar_number
from stackroom.domain.people.guests import no_longer_a_guest
from stackroom.domain.people.records import PEOPLE, Details, PersonNumber, SealedEvent

PersonName = Annotated[Text, PERSONAL, Meta(description="The person's name, surname first.")]
Location = Annotated[
    Text, PERSONAL, Meta(description="The person's room, department or postal address.")
]
PersonEmail = Annotated[
    Email, PERSONAL, Meta(description="The e-mail address to which the person's notices are sent.")
]
Phone = Annotated[Text, PERSONAL, Meta(description="The person's telephone number.")]
PersonNotes = Annotated[
    Text,
    PERSONAL,
    Meta(description="Notes for staff. They are erased if the person is forgotten."),
]
Category = Annotated[
    Code,
    Meta(description="The kind of borrower, such as student. It decides which loan rules apply."),
]
Expires = Annotated[
    Day, Meta(description="The last day on which the person's card can be used to borrow.")
]
NewNumber = Annotated[PersonCode, Meta(description="The person's new number, if it changes.")]
Former = Annotated[
    Count,
    Meta(
        description="Choose a deleted person who once had this number: "
        "1 for the most recent, 2 for the one before, and so on."
    ),
]


class PersonAdded(SealedEvent):
    name = "AddPerson"
    category: str | None = None
    expires: Day | None = None

    def sentence(self, names: Names) -> str:
        return f"Added {names(self.person)}."


class AddPerson(Command):
    """Register a reader or a member of staff."""

    example = "--person 12 --name 'Example, Ada' --location 773A --category staff"
    person: PersonNumber
    name: PersonName
    location: Location | None = None
    email: PersonEmail | None = None
    category: Category | None = None
    expires: Expires | None = None
    phone: Phone | None = None
    notes: PersonNotes | None = None

    def decide(self, state: State) -> Decision:
        PEOPLE.check_free(state, self.person, self.date)
        details = Details(
            number=self.person,
            name=self.name,
            location=self.location,
            email=self.email,
            phone=self.phone,
            notes=self.notes,
        )
        event = PersonAdded(
            person=new_serial(state),
            details=details,
            category=self.category,
            expires=self.expires,
            date=self.date,
        )
        double = likely_double(state, PEOPLE, self.name, self.email, "MergePeople")
        # A list that is imported every term brings back the number that a merge removed.
        if merged := PEOPLE.merged_away(state, self.person):
            double = f"{merged}; if this is the same person, use {wording.command('MergePeople')}"
        return warned(event, similar_number(state, self.person, event.person), double)


class PersonChanged(SealedEvent):
    name = "ChangePerson"
    category: str | None = None
    expires: Day | None = None

    def sentence(self, names: Names) -> str:
        return f"Changed the details of {names(self.person)}."


class ChangePerson(Command):
    """Change a person's details or number, or renew their card.

    Their loans, holds and fines stay with them.
    """

    example = "--person 12 --new-person 120 --location 735A"
    person: PersonNumber
    new_person: NewNumber | None = None
    name: PersonName | UnsetType = UNSET
    location: Location | UnsetType | None = UNSET
    email: PersonEmail | UnsetType | None = UNSET
    category: Category | UnsetType | None = UNSET
    expires: Expires | UnsetType | None = UNSET
    phone: Phone | UnsetType | None = UNSET
    notes: PersonNotes | UnsetType | None = UNSET

    def decide(self, state: State) -> Decision:
        person = PEOPLE.find_to_change(state, self.person, self.date)
        number = PEOPLE.recode(state, person, self.new_person, self.date)
        new = amended(person, self)
        details = Details(
            number=number,
            name=new.name,
            location=new.location,
            email=new.email,
            phone=new.phone,
            notes=new.notes,
        )
        event = PersonChanged(
            person=person.serial,
            details=details,
            category=new.category,
            expires=new.expires,
            date=self.date,
        )
        return warned(
            event,
            self.new_person and similar_number(state, number, person.serial),
            no_longer_a_guest(state, person, new, renumbered=number != person.code),
        )


class PersonDeleted(Event):
    name = "DeletePerson"
    person: PersonRef

    def sentence(self, names: Names) -> str:
        return f"Deleted {names(self.person)}."


class DeletePerson(Command):
    """Remove someone who has no loans and owes nothing. They leave every distribution list."""

    example = "--person 12"
    person: PersonNumber

    def decide(self, state: State) -> PersonDeleted:
        person = find_to_delete(state, PEOPLE, self.person, self.date)
        return PersonDeleted(person=person.serial, date=self.date)


class PersonForgotten(Event):
    name = "ForgetPerson"
    permanent = erases = True
    person: PersonRef
    merged: tuple[PersonRef, ...] = ()  # Their other records, which a merge had joined to this one.

    @property
    def forgotten(self) -> tuple[int, ...]:
        return self.person, *self.merged

    def sentence(self, names: Names) -> str:
        return f"Erased the identity of {names(self.person)} from all history."

    def copied(self) -> object:
        return self.merged

    def objection(self, successor: Event | None) -> Refusal | None:
        if not self.merged:
            return None
        return Refusal("cannot-undo", "the merged records have since been forgotten as one person")


class ForgetPerson(Command):
    """Delete a person, if that has not been done, and erase who they were from all history.

    This cannot be undone. Their loans and fines stay in the totals, without a name. Records that
    were merged are forgotten together, whichever is named.
    """

    example = "--person 12"
    person: PersonNumber
    former: Former | None = None

    def decide(self, state: State) -> PersonForgotten:
        person = PEOPLE.holder(state, self.person, self.former)
        if person is None:
            raise PEOPLE.unknown(state, self.person)
        if state.get(PEOPLE.undone, person.serial):
            return PersonForgotten(person=person.serial, date=self.date)
        was_merged = state.get(MERGED_INTO, person.serial)
        kept = PEOPLE.surviving(state, person.serial) if was_merged else person
        if kept.deleted:
            not_before(self.date, kept.deleted, f"person {kept.code} was deleted")
        else:
            find_to_delete(state, PEOPLE, kept.code, self.date)
        others = sorted(set(PEOPLE.with_merged(state, kept.serial)) - {person.serial})
        return PersonForgotten(person=person.serial, merged=tuple(others), date=self.date)
