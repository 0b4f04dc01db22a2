"""Charging a book to a person, to a guest or to a place."""

from typing import Annotated, Literal, TypeAlias

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.blocks import card_objections
from stackroom.domain.circulation.calendar import calendar_on
from stackroom.domain.circulation.copies import (
    CopyCommand,
    check_earlier,
    check_is_copy,
    check_on_shelf,
)
from stackroom.domain.circulation.limits import (
    Override,
    limits_for,
    over_limits,
    overridden,
    overrides_in_words,
)
from stackroom.domain.circulation.queues import (
    HOLDS,
    Hold,
    holds_stranded,
    is_wanted,
    queue,
    unchanged_since,
    waiting,
)
from stackroom.domain.circulation.rules import LoanRule, due_date, reserve_rule, rule_for
from stackroom.domain.core.fields import NOBODY, BookRef, Day, Money, PersonCode, PersonRef, link
from stackroom.domain.core.messages import Decision, Event, Names, Refusal, warned
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.people.finding import card_number
from stackroom.domain.people.guests import GUEST, never_a_guest
from stackroom.domain.people.records import PEOPLE, Details, Person, PersonNumber
from stackroom.domain.people.registration import (
    Category,
    Location,
    PersonAdded,
    PersonEmail,
    PersonName,
)

ChargedPlace: TypeAlias = Literal["reserve", "bindery", "missing"]
Due = Annotated[Day, Meta(description="The due date, if not the one that the loan rule gives.")]
Lent = Annotated[
    Day,
    Meta(
        description="For a loan from an earlier system: the day it began, "
        "which may be before the book or the borrower was entered here."
    ),
]
Renewals = Annotated[
    int,
    Meta(ge=0, le=1000, description="For a loan from an earlier system: the renewals it has had."),
]


def check_due(due: Day | None, day: Day) -> None:
    if due and due < day:
        raise Refusal("invalid", f"due {due} is before this command's date, {day}", "due")


class BookCharged(Event):
    name = "ChargeBook"
    book: BookRef
    person: Annotated[PersonRef, link("book", "hold")]
    due: Day
    rule: int = 0
    loan_class: str | None = None
    collection: str | None = None
    overridden: tuple[str, ...] = ()
    hold: int | None = None
    released: BookRef | None = None  # Another copy, which was on the hold shelf for that hold.
    fine_cap: Money | None = None
    from_reserve: bool = False
    overnight: bool = False
    lent: Day | None = None  # For a loan from an earlier system, which began before this entry.
    renewals: int = 0

    def copied(self) -> object:
        return self.from_reserve, self.hold, self.released

    def sentence(self, names: Names) -> str:
        source = " from reserve" if self.from_reserve else ""
        said = f"Charged {names(self.book)}{source} to {names(self.person)}, due {self.due}"
        said += f", first lent on {self.lent}" if self.lent else ""
        said += f"{overrides_in_words(self.overridden)}."
        if self.released:
            said += f" Take {names(self.released)} off the hold shelf."
        return said


class Lending(CopyCommand, kw_only=True):
    due: Due | None = None
    override: Override = False

    @property
    def first_day(self) -> Day:
        return self.date

    def lend(self, state: State, book: Book, person: Person) -> tuple[BookCharged, list[str]]:
        """The loan, and its warnings. `person` is as they were on this command's date."""
        day, then = self.date, state.as_of(self.date)
        aside = check_on_shelf(state, book, day, person.serial)
        collected, from_reserve = aside and aside.hold, bool(aside and aside.place == "reserve")
        check_due(self.due, self.first_day)
        as_it_was = then.need(BOOKS.records, book.serial)
        check_is_copy(as_it_was)
        copy = as_it_was.copy
        objections = card_objections(then, person, day)
        if copy.reference:
            cause = f"{BOOKS.describe(book)} is for reference only"
            objections.append(Refusal("reference-only", cause, "accession"))
        if copy.status != "library":
            cause = f"{BOOKS.describe(book)} has the status {copy.status}, and is not for loan"
            objections.append(Refusal("not-for-loan", cause, "accession"))
        if limits := limits_for(then, person.category):
            objections += over_limits(state, person, limits, day)
        overrides = overridden(objections, self.override) if objections else ()

        rule, overnight = _rule(then, person.category, copy.loan_class, from_reserve=from_reserve)
        due, warnings = (
            (self.due, []) if self.due else due_date(state, rule, day, calendar_on(state, day))
        )
        holds = queue(state, book)
        hold = state.need(HOLDS, collected) if collected else _own_hold(state, holds, person, day)
        if holds and not hold and (count := len(waiting(state, book))):
            is_needed = is_wanted(state, book, count)
            so = "it cannot be renewed" if is_needed else "another copy on the shelf can fill it"
            warnings.append(f"a hold is waiting for {BOOKS.describe(book)}; {so}")
        charged = BookCharged(
            book=book.serial,
            person=person.serial,
            due=due,
            rule=rule.number,
            loan_class=copy.loan_class,
            collection=copy.collection,
            overridden=overrides,
            hold=hold.number if hold else None,
            released=hold.copy if hold and hold.copy != book.serial else None,
            fine_cap=(copy.price or None) if rule.cap_at_price else None,
            from_reserve=from_reserve,
            overnight=overnight,
            date=day,
        )
        return charged, warnings


def _rule(
    state: State, category: str | None, loan_class: str | None, *, from_reserve: bool
) -> tuple[LoanRule, bool]:
    """The rule for a new loan, and whether it is the usual one cut short to overnight."""
    if from_reserve and (rule := reserve_rule(state, category)):
        return rule, False
    rule = rule_for(state, category, loan_class)
    return (rule.overnight() if from_reserve else rule), from_reserve


def _own_hold(state: State, holds: list[Hold], person: Person, day: Day) -> Hold | None:
    for hold in holds:
        if hold.person == person.serial and unchanged_since(state, hold, day):
            return hold
    return None


class ChargeBook(Lending):
    """Lend a book, from its shelf or from reserve.

    A reference book needs an override, as does a borrower who is at a limit, is blocked or has an
    expired card.
    """

    example = "--accession 7 --person 12"
    person: PersonNumber
    lent: Lent | None = None
    renewals: Renewals = 0

    @property
    def first_day(self) -> Day:
        return self.lent or self.date

    def decide(self, state: State) -> Decision:
        check_earlier(self.lent, self.date, "lent")
        book = self.book(state)
        person = PEOPLE.find_as_of(state, card_number(state, self.person), self.date)
        charged, warnings = self.lend(state, book, person)
        if self.lent or self.renewals:
            lent = None if self.lent == self.date else self.lent
            charged = replace(charged, lent=lent, renewals=self.renewals)
        return warned(charged, *warnings)


class GuestCharged(PersonAdded, kw_only=True):
    name = "ChargeToGuest"
    # The event must go on naming the guest, whom it registers, so unlinking hides the book instead.
    # That erases nothing until the guest is forgotten too; see `commands/unlinking/guests.py`.
    book: Annotated[BookRef, link("book", unlinked_as="unlinked_book")]
    due: Day
    rule: int = 0
    loan_class: str | None = None
    collection: str | None = None
    overridden: tuple[str, ...] = ()
    fine_cap: Money | None = None
    from_reserve: bool = False
    overnight: bool = False
    unlinked_book: int = 0

    def copied(self) -> object:
        return self.from_reserve

    @property
    def charge(self) -> BookCharged:
        """The loan by itself. A command records one event, so this one holds both steps."""
        return BookCharged(
            book=self.book or self.unlinked_book,
            person=self.person if self.book else NOBODY,
            due=self.due,
            rule=self.rule,
            loan_class=self.loan_class,
            collection=self.collection,
            overridden=self.overridden,
            fine_cap=self.fine_cap,
            from_reserve=self.from_reserve,
            overnight=self.overnight,
            date=self.date,
        )

    def sentence(self, names: Names) -> str:
        if not self.book:
            return f"Registered {names(self.person)} as a guest."
        return f"Registered a guest. {self.charge.sentence(names)}"


class ChargeToGuest(Lending):
    """Register someone who has no card and lend them a book, in one step.

    They are then a person like any other: charge further books to their number. While they stay
    in the category guest, `UnlinkOldLoans` forgets them along with their last loan. Until then
    the log keeps who had this first book, so register a regular reader with `AddPerson` instead.
    """

    example = "--accession 7 --name 'Visitor, Val' --location '1 Sample Street'"
    name: PersonName
    person: (
        Annotated[
            PersonCode,
            Meta(description="The number to give the guest. By default, G followed by a number."),
        ]
        | None
    ) = None
    location: Location | None = None
    email: PersonEmail | None = None
    category: Category = GUEST

    def decide(self, state: State) -> Decision:
        book, serial = self.book(state), new_serial(state)
        number = self.person or _guest_number(state, serial)
        PEOPLE.check_free(state, number, self.date)
        guest = Person(
            name=self.name, category=self.category, serial=serial, code=number, added=self.date
        )
        loan, warnings = self.lend(state, book, guest)
        event = GuestCharged(
            person=serial,
            details=Details(
                number=number, name=self.name, location=self.location, email=self.email
            ),
            category=self.category,
            book=loan.book,
            due=loan.due,
            rule=loan.rule,
            loan_class=loan.loan_class,
            collection=loan.collection,
            overridden=loan.overridden,
            fine_cap=loan.fine_cap,
            from_reserve=loan.from_reserve,
            overnight=loan.overnight,
            date=self.date,
        )
        return warned(event, *warnings, never_a_guest(state, guest))


def _guest_number(state: State, count: int) -> str:
    while state.changed(PEOPLE.codes, f"G{count}"):
        count += 1
    return f"G{count}"


class ChargedToPlace(Event):
    name = "ChargeToPlace"
    book: BookRef
    place: ChargedPlace
    due: Day | None = None

    def sentence(self, names: Names) -> str:
        until = f", expected back {self.due}" if self.due else ""
        return f"Charged {names(self.book)} to {self.place}{until}."


class ChargeToPlace(CopyCommand):
    """Put a book on reserve, send it to the bindery or mark it missing.

    `DischargeBook` brings it back. A book on reserve can be lent, and returns to reserve.
    """

    example = "--accession 7 --place bindery"
    place: Annotated[ChargedPlace, Meta(description="Where the book is while it is off its shelf.")]
    due: Annotated[Day, Meta(description="The day on which the book is expected back.")] | None = (
        None
    )

    def decide(self, state: State) -> Decision:
        book = self.book(state)
        check_on_shelf(state, book, self.date)
        check_due(self.due, self.date)
        event = ChargedToPlace(book=book.serial, place=self.place, due=self.due, date=self.date)
        return warned(event, None if self.place == "bindery" else holds_stranded(state, book))
