"""Importing people. They are known by their numbers."""

from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.people.registration import AddPerson, ChangePerson
from stackroom.formats.reading.imports.entries import (
    ImportEntry,
    Importer,
    Layout,
    Steps,
    Values,
    present,
)
from stackroom.formats.reading.imports.likeness import is_another_name


class PeopleImporter(Importer):
    layout = Layout(
        kinds={"person": "code", "category": "code", "expires": "date"}
        | dict.fromkeys(("name", "last_name", "first_name", "location", "email"), "text"),
        names={
            "person": "person number,person id,cardnumber,card no,library card,payroll number,"
            "payroll no,payroll,employee id,employee number,employee no,staff number,staff no,"
            "staff id,student id,student number,patron id,patron barcode,borrower number,"
            "member id,member number,barcode,user id,id,id number,number,no",
            "name": "full name,patron name,display name,employee name,borrower,patron",
            "last_name": "surname,family name,last",
            "first_name": "forename,forenames,given name,given names,first",
            "location": "office,room,building,mail stop,department,address",
            "email": "email address,mail",
            "category": "categorycode,patron type,patron category,patron group,user group,group",
            "expires": "expiry,expiry date,expiration,expiration date,dateexpiry,expire date,"
            "card expires,valid until",
        },
        needs=(("person",),),
        vital=("person", "name", "last_name", "first_name"),
    )

    def __init__(self, state: State, protected: frozenset[str]) -> None:
        parts = {"first_name", "last_name"}
        super().__init__(state, protected | {"name"} if protected & parts else protected)
        self._seen: dict[str, tuple[int, Values]] = {}

    def take(self, entry: ImportEntry) -> Steps:
        given = entry.values
        last, first = given.get("last_name") or given.get("name"), given.get("first_name")
        if "name" not in given or (
            first and "last_name" not in given and first not in given["name"]
        ):
            given |= {"name": ", ".join(filter(None, (last, first)))} if last or first else {}
        values = self.checked(entry, ChangePerson)
        number = values.pop("person")
        line, earlier = self._seen.setdefault(number, (entry.line, values))
        if earlier is not values:
            if earlier != values:
                message = f"person {number} is also on line {line}, differently; keep one of them"
                raise Refusal("duplicate", message, "person")
            entry.warnings.append(f"person {number} is on line {line} already")
            return "repeated"
        held = PEOPLE.lookup(self.state, number)
        if held is None:
            if "name" not in values:
                raise Refusal("invalid", f"person {number} is new, and needs a name", "name")
            yield AddPerson(person=number, **present(values))
            return "added"
        if changes := self.differing(values, lambda name: getattr(held, name)):
            if (name := changes.get("name")) and is_another_name(held.name, name):
                entry.overwrites = PEOPLE.describe(held), name
            yield ChangePerson(person=number, **changes)
            return "changed"
        return "unchanged"
