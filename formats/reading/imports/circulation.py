"""Importing the loans and holds that are open in an earlier system.

Each keeps the day on which it began. It enters the history on that day or, if its book or its
borrower was entered here later, on the first day that has them both.
"""

from msgspec.structs import replace

from stackroom.commands.values import parse_struct
from stackroom.domain.books.finding import find_book
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.charging import ChargeBook
from stackroom.domain.circulation.holds import FillHold, PlaceHold
from stackroom.domain.circulation.queues import HOLDS, LATEST_HOLDS, hold_key, waiting
from stackroom.domain.circulation.records import ASIDE, LOANS, RETURNS, last_moved, whereabouts
from stackroom.domain.circulation.rescheduling import SetDueDate
from stackroom.domain.circulation.returning import ClaimReturned
from stackroom.domain.circulation.rules import RULES
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import State
from stackroom.domain.people.finding import find_borrower
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.formats.reading.imports.counts import Tally
from stackroom.formats.reading.imports.entries import (
    ImportEntry,
    Importer,
    Layout,
    Steps,
    Values,
    is_yes,
)

BORROWER_COLUMNS = (
    "cardnumber,card no,library card,member id,member number,user id,patron barcode,patron id,"
    "person number,borrower,patron"
)
_COPY_COLUMNS = "barcode,item barcode,item code,item id,accession number,accession no"


def _found(state: State, accession: str, person: str) -> tuple[Book, Person]:
    return find_book(state, accession, Day.max), find_borrower(state, person, Day.max)


def _given(entry: ImportEntry, *names: str) -> Values:
    return {name: entry.values[name] for name in names if entry.values.get(name)}


class LoanImporter(Importer):
    layout = Layout(
        kinds={"accession": "code", "person": "code", "lent": "date", "due": "date"}
        | {"renewals": "integer", "claimed": "date", "returned": "text"},
        names={
            "accession": _COPY_COLUMNS,
            "person": BORROWER_COLUMNS,
            "lent": "issuedate,loan date,chrg dc,charged,checkout date,date out,borrowed,date",
            "due": "date due,due date,chrg datedue",
            "renewals": "renewals count,renewed,times renewed,renewal count",
            "claimed": "chrg date clmret,claimed returned",
            "returned": "is return,returndate,date returned",
        },
        needs=(("accession",), ("person",)),
        vital=("accession", "person"),
    )

    def __init__(self, state: State, protected: frozenset[str]) -> None:
        super().__init__(state, protected)
        self._lines: dict[int, int] = {}  # By book.
        self._rows: list[Values] = []
        self._borrowers: dict[int, int] = {}  # By book, as the files say.

    def arranged(self, entries: list[ImportEntry]) -> list[ImportEntry]:
        self._rows += [each.values for each in entries if not is_yes(each.values.get("returned"))]
        return entries

    def reconciliation(self) -> list[Tally]:
        loans = ((self.state.get(LOANS, book), person) for book, person in self._borrowers.items())
        held = [loan.due for loan, person in loans if loan and loan.person == person]
        late = [row for row in self._rows if "" < (row.get("due") or "") < self.day.isoformat()]
        return [
            Tally(what="on loan", in_file=len(self._rows), in_library=len(held)),
            Tally(what="overdue", in_file=len(late), in_library=sum(x < self.day for x in held)),
        ]

    def take(self, entry: ImportEntry) -> Steps:
        if is_yes(entry.values.get("returned")):
            entry.general.append("loans that have been returned are left out")
            return "unchanged"
        given = _given(entry, "accession", "person", "lent", "due", "renewals")
        charge = parse_struct(ChargeBook, given, "a loan")
        book, person = _found(self.state, charge.accession, charge.person)
        if (line := self._lines.setdefault(book.serial, entry.line)) != entry.line:
            message = f"{BOOKS.describe(book)} is on line {line} too; keep only its present loan"
            raise Refusal("duplicate", message, "accession")
        self._borrowers[book.serial] = person.serial
        lent = charge.lent or min(self.day, charge.due or self.day)
        moved = last_moved(self.state, book.serial)
        loan = self.state.get(LOANS, book.serial)
        if self._has_ended(book, person, lent):
            entry.warnings.append(f"this loan of {BOOKS.describe(book)} has ended here since")
            return "unchanged"
        if loan and loan.person == person.serial:
            if not charge.due or charge.due <= loan.due or "due" in self._protected:
                return "unchanged"
            yield SetDueDate(accession=book.code, due=charge.due, date=max(self.day, moved or lent))
            return "changed"
        if not charge.due:
            entry.general.append("loans with no due date are given one by the loan rules")
        day = max(charge.lent or self.day, book.added, person.added, moved or lent)
        day = max(day, self._last_change(book, person))
        # The earlier system let the loan stand, so no limit, block or expired card stops it here.
        yield replace(charge, lent=lent, date=day, override=True)
        loan = self.state.get(LOANS, book.serial)
        if loan and loan.person == person.serial and (claimed := entry.values.get("claimed")):
            claim = parse_struct(ClaimReturned, {"accession": book.code, "date": claimed})
            yield replace(claim, date=max(claim.date, day))
        return "added"

    def _has_ended(self, book: Book, person: Person, lent: Day) -> bool:
        """Whether an earlier import brought this very loan, and it was returned or lost."""
        aside = self.state.get(ASIDE, book.serial)
        if aside and aside.place == "lost" and aside.person == person.serial:
            return True
        day = last_moved(self.state, book.serial)
        while day and day >= lent:
            for _, back in self.state.scan(RETURNS, day, book.serial):
                if back.loan and (back.loan.person, back.loan.charged) == (person.serial, lent):
                    return True
            day = last_moved(self.state.as_of(add_days(day, -1)), book.serial)
        return False

    def _last_change(self, book: Book, person: Person) -> Day:
        """A loan keeps the rule of its day of entry, so it waits for the rule now in force."""
        categories, classes = (None, person.category), (None, book.copy.loan_class)
        days = [self.state.changed(RULES, (one, other)) for one in categories for other in classes]
        then = self.state.as_of(max(book.added, person.added))
        if PEOPLE.get(then, person.serial).category != person.category:
            days.append(self.state.changed(PEOPLE.records, person.serial))
        if BOOKS.get(then, book.serial).copy.loan_class != book.copy.loan_class:
            days.append(self.state.changed(BOOKS.records, book.serial))
        return max(filter(None, days), default=Day.min)


class HoldImporter(Importer):
    layout = Layout(
        kinds={"accession": "code", "person": "code", "placed": "date"}
        | {"priority": "integer", "ready": "boolean"},
        names={
            "accession": _COPY_COLUMNS,
            "person": BORROWER_COLUMNS,
            "placed": "reservedate,hold date,date placed,date",
            "priority": "place in queue,position",
            "ready": "waiting,on hold shelf",
        },
        needs=(("accession",), ("person",)),
        vital=("accession", "person"),
    )

    def __init__(self, state: State, protected: frozenset[str]) -> None:
        super().__init__(state, protected)
        self._rows: list[Values] = []
        self._keys: set[tuple[int, int, str | None]] = set()  # Of the holds that the files name.

    def reconciliation(self) -> list[Tally]:
        numbers = filter(None, (self.state.get(LATEST_HOLDS, key) for key in self._keys))
        held = [hold for x in numbers if not (hold := self.state.need(HOLDS, x)).ended]
        ready = sum(is_yes(row.get("ready")) for row in self._rows)
        return [
            Tally(what="holds", in_file=len(self._rows), in_library=len(held)),
            Tally(what="ready", in_file=ready, in_library=sum(bool(x.copy) for x in held)),
        ]

    def arranged(self, entries: list[ImportEntry]) -> list[ImportEntry]:
        """Those on the hold shelf go first, so that each is given its own copy."""
        self._rows += [each.values for each in entries]

        def turn(entry: ImportEntry) -> tuple[bool, int]:
            priority = entry.values.get("priority") or ""
            rank = int(priority) if priority.isdecimal() and len(priority) < 9 else 0
            return not is_yes(entry.values.get("ready")), rank

        return sorted(entries, key=turn)

    def take(self, entry: ImportEntry) -> Steps:
        hold = parse_struct(PlaceHold, _given(entry, "accession", "person", "placed"), "a hold")
        book, person = _found(self.state, hold.accession, hold.person)
        self._keys.add(key := hold_key(person.serial, book.work, book.copy.volume))
        number = self.state.get(LATEST_HOLDS, key)
        held = self.state.need(HOLDS, number) if number else None
        if held and (not held.ended or held.placed == hold.placed):
            return "unchanged"
        day = max(hold.placed or self.day, book.added, person.added)
        day = max(day, (held and self.state.changed(HOLDS, held.number)) or day)
        behind = [each for each in waiting(self.state, book) if each.placed > (hold.placed or day)]
        if behind and entry.values.get("priority"):
            entry.warnings.append(
                "holds are filled in the order of their dates, so this one goes ahead of "
                + PEOPLE.describe(PEOPLE.get(self.state, behind[0].person))
            )
        yield replace(hold, date=day)
        if is_yes(entry.values.get("ready")):
            first = next(iter(waiting(self.state, book)), None)
            is_free = whereabouts(self.state, book.serial) == "on-shelf"
            if first and first.person == person.serial and is_free:
                moved = last_moved(self.state, book.serial) or day
                yield FillHold(accession=book.code, date=max(day, self.day, moved))
            else:
                entry.warnings.append(f"{BOOKS.describe(book)} was not put on the hold shelf")
        return "added"
