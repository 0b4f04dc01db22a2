"""Importing people. They are known by their numbers."""

from stackroom.commands.values import parse_struct
from stackroom.domain.circulation.blocks import BlockPerson, UnblockPerson, block_on
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.people.registration import AddPerson, ChangePerson
from stackroom.formats.reading.imports.counts import Tally
from stackroom.formats.reading.imports.entries import (
    NEVER,
    ImportEntry,
    Importer,
    Layout,
    Steps,
    Values,
    is_yes,
    present,
)
from stackroom.formats.reading.imports.likeness import is_another_name


class PeopleImporter(Importer):
    layout = Layout(
        kinds={"person": "code", "category": "code", "expires": "date"}
        | dict.fromkeys(("name", "last_name", "first_name", "location", "email"), "text")
        | {"phone": "text", "notes": "text"}
        | {"blocked": "boolean", "blocked_until": "date", "block_reason": "text"},
        names={
            "person": "person number,person id,cardnumber,card no,library card,payroll number,"
            "payroll no,payroll,employee id,employee number,employee no,staff number,staff no,"
            "staff id,student id,student number,patron id,patron barcode,borrower number,"
            "member id,member number,barcode,user id,id,id number,number,no",
            "name": "full name,patron name,display name,employee name,borrower,patron,member name,"
            "user name",
            "last_name": "surname,family name,last,user last name",
            "first_name": "forename,forenames,given name,given names,first,user first name",
            "location": "office,room,building,mail stop,department,address,member address",
            "email": "email address,mail,member email",
            "category": "categorycode,patron type,patron category,patron group,user group,group,"
            "member type name,user profile",
            "expires": "expiry,expiry date,expiration,expiration date,dateexpiry,expire date,"
            "card expires,valid until,user priv expires",
            "phone": "telephone,phone number,member phone,mobile,homephone,dayphone",
            "notes": "note,borrowernotes,member notes",
            "blocked": "barred",
            "blocked_until": "debarred",
            "block_reason": "debarredcomment",
        },
        needs=(("person",),),
        vital=("person", "name", "last_name", "first_name"),
        endless=("blocked_until",),
    )

    def __init__(self, state: State, protected: frozenset[str]) -> None:
        parts = {"first_name", "last_name"}
        super().__init__(state, protected | {"name"} if protected & parts else protected)
        self._seen: dict[str, tuple[int, Values]] = {}
        self._rows: list[Values] = []

    def arranged(self, entries: list[ImportEntry]) -> list[ImportEntry]:
        self._rows += [{**each.values} for each in entries]
        return entries

    def reconciliation(self) -> list[Tally]:
        today = self.day.isoformat()
        held = [person for number in self._seen if (person := PEOPLE.lookup(self.state, number))]
        tallies = [
            Tally(what="people", in_file=len(self._rows), in_library=len(held)),
            Tally(
                what="expired",
                in_file=sum("1" < (row.get("expires") or "") < today for row in self._rows),
                in_library=sum(bool(x.expires and x.expires < self.day) for x in held),
            ),
            Tally(
                what="blocked",
                in_file=sum(map(self._is_blocked, self._rows)),
                in_library=sum(bool(block_on(self.state, x.serial, self.day)) for x in held),
            ),
        ]
        # A list of blocks alone, say, leaves the expiry dates here as they are.
        is_silent = tallies[1].in_library and not any("expires" in row for row in self._rows)
        return [each for each in tallies if not (is_silent and each.what == "expired")]

    def _is_blocked(self, given: Values) -> bool:
        if until := given.get("blocked_until"):
            return bool(until == NEVER or until >= self.day.isoformat())
        return is_yes(given.get("blocked"))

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
        block = self._block(entry, number)
        verdict = yield from self._register(entry, number, values)
        if block and PEOPLE.lookup(self.state, number):
            yield block
            return "changed" if verdict == "unchanged" else verdict
        return verdict

    def _block(self, entry: ImportEntry, number: str) -> BlockPerson | UnblockPerson | None:
        """The command that puts the file's block in force or lifts it, if one is needed."""
        given = entry.values
        if self._protected & {"blocked", "blocked_until"}:
            return None
        person = PEOPLE.lookup(self.state, number)
        held = person and block_on(self.state, person.serial, self.day)
        if not given.get("blocked_until") and not is_yes(given.get("blocked")):
            return UnblockPerson(person=number) if held and "blocked" in given else None
        until = None if given.get("blocked_until") == NEVER else given.get("blocked_until")
        reason = given.get("block_reason") or "Blocked in the earlier system"
        block = parse_struct(BlockPerson, {"person": number, "reason": reason, "until": until})
        has_ended = block.until and block.until < self.day
        is_held = held and (held.reason, held.until) == (block.reason, block.until)
        return None if has_ended or is_held else block

    def _register(self, entry: ImportEntry, number: str, values: Values) -> Steps:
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
