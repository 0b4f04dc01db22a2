"""Lending an issue that is not bound.

An uncatalogued book stands for the issue, so that its loan is like any other: it has a due date,
renewals, notices and fines, and it counts towards the borrower's limit.
"""

from typing import cast

from msgspec.structs import asdict, replace

from stackroom.domain.books import rules as book_rules
from stackroom.domain.books.records import BOOKS, Book, Copy, Description, NewBook
from stackroom.domain.circulation.charging import BookCharged, ChargeBook, Due
from stackroom.domain.circulation.limits import Override
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day, JournalRef
from stackroom.domain.core.messages import Command, Decision, Refusal, Warned, warned
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import K, State, Table, V
from stackroom.domain.journals.binding_records import LOOSE_ISSUES, units_of
from stackroom.domain.journals.checkin import Number, Part, Volume, described
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.gathering import (
    WhichCopy,
    check_copy_taken,
    has_number,
    not_held,
    volumes_in,
)
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.kardex import Kardex, kardex_of
from stackroom.domain.journals.numbering import tidy
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.people.records import PersonNumber

# A library can give this class a loan rule of its own.
LOAN_CLASS = "loose-issue"
LONGEST_ACCESSION = 100


class IssueLent(BookCharged, kw_only=True):
    name = "LendIssue"
    journal: JournalRef
    volume: str
    number: str
    part: str = ""
    copy: int = 1
    item: NewBook | None = None  # The book that stands for the issue, on its first loan.


class LendIssue(Command):
    """Lend a loose issue without cataloguing it. It has the loan class loose-issue.

    The loan gets a number such as J1/5/2, by which it is renewed and discharged like a book.
    """

    example = "--journal J1 --volume 5 --number 2 --person 12"
    journal: JournalCode
    person: PersonNumber
    volume: Volume | None = None
    number: Number | None = None
    part: Part | None = None
    copy: WhichCopy = 1
    due: Due | None = None
    override: Override = False

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find_as_of(state, self.journal, self.date)
        check_copy_taken(journal, self.copy)
        kardex = kardex_of(state.as_of(self.date), journal)
        issue = self._held(kardex)
        self._check_loose(state, kardex, issue)
        serial = state.get(LOOSE_ISSUES, (journal.serial, *issue.key, self.copy))
        item, book = None, BOOKS.get(state, serial) if serial else None
        if book is None or book.deleted:
            item = self._new_item(state, kardex, issue)
            book = Book(
                serial=item.book,
                code=item.accession,
                added=self.date,
                work=item.book,
                description=item.description,
                copy=item.copy,
            )
        charge = ChargeBook(
            accession=book.code,
            person=self.person,
            due=self.due,
            override=self.override,
            date=self.date,
        )
        decided = charge.decide(cast("State", _WithBook(state, book)) if item else state)
        loan = decided if isinstance(decided, Warned) else Warned(event=decided, warnings=())
        event = IssueLent(
            **asdict(loan.event),
            journal=journal.serial,
            volume=issue.volume,
            number=issue.number,
            part=issue.part,
            copy=self.copy,
            item=item,
        )
        return warned(event, *loan.warnings, self._gathered(state, kardex, issue))

    def _held(self, kardex: Kardex) -> Issue:
        """The issue as its cover has it, so that no.5 and no.5/6 are the same loan."""
        if not (self.number or self.part or self.volume):
            raise Refusal("invalid", "give the issue's volume and number", "number")
        volume, number = kardex.spelled(tidy(self.volume or ""), tidy(self.number or ""))
        named = Issue(volume=volume, number=number, part=tidy(self.part or ""), date=self.date)
        standing = kardex.standing(named)
        if standing.is_held and self.copy not in standing.lacking:
            for receipt in standing.receipts:
                return replace(standing.issue, number=receipt.number, date=receipt.issue_date)
        (back,) = volumes_in(kardex, (volume,), self.date)
        if number and not (named.part or standing.receipts) and has_number(back, number):
            return replace(
                standing.issue, date=Day(back.years[-1], 7, 1) if back.years else self.date
            )
        if not volume and kardex.patterns and kardex.patterns[-1].volume:
            message = f"{JOURNALS.describe(kardex.journal)} has volumes; give the issue's volume"
            raise Refusal("unknown-record", message, "volume")
        copy = f"copy {self.copy} of " if standing.lacking else ""
        raise not_held(kardex, copy + standing.issue.cited, self.date)

    def _check_loose(self, state: State, kardex: Kardex, issue: Issue) -> None:
        for unit in units_of(state, kardex.journal.serial):
            left = unit.sent or unit.returned
            if not left or not unit.contents.has(issue.volume, issue.number, self.copy):
                continue
            what = described(kardex, issue)
            if unit.book:
                book = BOOKS.get(state, unit.book)
                remedy = f"lend that with {wording.command('ChargeBook')}"
                raise Refusal(
                    "not-for-loan", f"{what} is bound in book {book.code}; {remedy}", "number"
                )
            message = f"{what} has been at the bindery since {left}, in unit {unit.code}"
            raise Refusal("on-loan", message, "number")

    def _gathered(self, state: State, kardex: Kardex, issue: Issue) -> str | None:
        for unit in units_of(state, kardex.journal.serial):
            if unit.contents.has(issue.volume, issue.number, self.copy):
                return f"it is in unit {unit.code}, which cannot go to the bindery until it is back"
        return None

    def _new_item(self, state: State, kardex: Kardex, issue: Issue) -> NewBook:
        journal = kardex.journal
        copy = f"c{self.copy}" if self.copy > 1 else ""
        accession = "/".join(filter(None, (journal.code, *issue.key, copy)))
        if len(accession) > LONGEST_ACCESSION or state.changed(BOOKS.codes, accession):
            accession = f"issue/{new_serial(state)}"
        (item,) = book_rules.new_books(
            state,
            self.date,
            Description(title=f"{journal.titled_on(issue.date).title}, {issue.cited}"),
            Copy(
                loan_class=LOAN_CLASS,
                reference=journal.details.reference_only,
                copy_number=self.copy,
            ),
            [accession],
        )
        return item


class _WithBook:
    """The state as it will be once a book has been added, so that its loan can be decided."""

    def __init__(self, state: State, book: Book) -> None:
        self._state, self._book = state, book
        self.scan, self.changed, self.last_use = state.scan, state.changed, state.last_use

    def get(self, table: Table[K, V], key: K) -> V | None:
        book = self._book
        added: dict[object, object] = {
            (BOOKS.records, book.serial): book,
            (BOOKS.codes, book.code): book.serial,
        }
        return cast("V | None", added.get((table, key))) or self._state.get(table, key)

    def need(self, table: Table[K, V], key: K) -> V:
        return self.get(table, key) or self._state.need(table, key)

    def as_of(self, day: Day) -> State:
        return cast("State", _WithBook(self._state.as_of(day), self._book))
