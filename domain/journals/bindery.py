"""Sending units to the bindery, and getting each back as a book that can be lent."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.books import fields as book_fields
from stackroom.domain.books import rules as book_rules
from stackroom.domain.books.events import BookAdded
from stackroom.domain.books.finding import find_book
from stackroom.domain.books.records import BOOKS, UNCATALOGUED, Copy, Description
from stackroom.domain.circulation.charging import check_due
from stackroom.domain.core import wording
from stackroom.domain.core.fields import BookRef, Code, Day, JournalRef, SupplierRef
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.state import State
from stackroom.domain.journals.binding_records import UNITS, BindingUnit, UnitRef, issues_on_loan
from stackroom.domain.journals.gathering import UnitCode
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.suppliers.records import SUPPLIERS

Units = Annotated[
    tuple[Code, ...],
    Meta(description="The numbers of the units to send. By default, all that are gathered."),
]
DueBack = Annotated[Day, Meta(description="The day on which the units are expected back.")]


class UnitsSent(Event):
    name = "SendToBindery"
    binder: SupplierRef
    units: tuple[UnitRef, ...]
    journals: tuple[JournalRef, ...]
    due: Day | None = None

    def sentence(self, names: Names) -> str:
        count, back = len(self.units), f", due back {self.due}" if self.due else ""
        return f"Sent {count} unit{'s' * (count > 1)} to {names(self.binder)} for binding{back}."


class SendToBindery(Command):
    """Record that gathered units have gone to be bound. `report bindery-list` goes with them."""

    example = "--binder B1 --due 2025-03-31"
    binder: Annotated[Code, Meta(description="The supplier code of the bindery.")]
    units: Units = ()
    due: DueBack | None = None

    def decide(self, state: State) -> Decision:
        binder = SUPPLIERS.find(state, self.binder, self.date, "binder")
        check_due(self.due, self.date)
        ready, left_out = [], []
        for unit in self._chosen(state):
            if not (lent := issues_on_loan(state, unit.journal, unit.contents)):
                ready.append(unit)
                continue
            issue = BOOKS.get(state, lent[0]).label
            why = f"{UNITS.describe(unit)} includes {issue}, which is on loan"
            if self.units:
                raise Refusal("on-loan", f"{why}; discharge it first", "units")
            left_out.append(f"{why}, so it was not sent")
        if not ready:
            remedy = f"no unit is ready to send; make one with {wording.command('GatherIssues')}"
            raise Refusal("unknown-record", "; ".join(left_out) or remedy, "units")
        event = UnitsSent(
            binder=binder.serial,
            units=tuple(unit.serial for unit in ready),
            journals=tuple(dict.fromkeys(unit.journal for unit in ready)),
            due=self.due,
            date=self.date,
        )
        return warned(event, *left_out)

    def _chosen(self, state: State) -> list[BindingUnit]:
        if not self.units:
            return [x for x in UNITS.all(state) if x.status == "gathered" and x.added <= self.date]
        units = [UNITS.find(state, code, self.date, "units") for code in dict.fromkeys(self.units)]
        for unit in units:
            _check_not_bound(state, unit)
            if unit.sent:
                message = f"{UNITS.describe(unit)} was sent on {unit.sent}; leave it out"
                raise Refusal("duplicate", message, "units")
        return units


def _check_not_bound(state: State, unit: BindingUnit) -> None:
    if unit.book:
        raise Refusal(
            "duplicate",
            f"{UNITS.describe(unit)} came back on {unit.returned}, as book "
            f"{BOOKS.get(state, unit.book).code}; to have that mended, "
            f"use {wording.command('ChargeToPlace')}",
            "unit",
        )


class BoundVolumeReceived(BookAdded, kw_only=True):
    name = "ReceiveBoundVolume"
    unit: UnitRef
    journal: JournalRef

    def sentence(self, names: Names) -> str:
        return f"Received {names(self.unit)} bound, as book {self.accession}."


class ReceiveBoundVolume(Command):
    """Record that a unit is bound. It becomes a book, linked to its journal, that can be lent.

    It takes the journal's class number and location unless others are given.
    """

    example = "--unit 1 --accession 900"
    unit: UnitCode
    accession: book_fields.NewAccession | None = None
    barcode: book_fields.Barcode | None = None
    call_number: book_fields.CallNumber | None = None
    collection: book_fields.Collection | None = None
    loan_class: book_fields.LoanClass | None = None

    def decide(self, state: State) -> Decision:
        unit = UNITS.find_to_change(state, self.unit, self.date)
        _check_not_bound(state, unit)
        if lent := issues_on_loan(state, unit.journal, unit.contents):
            message = f"{BOOKS.get(state, lent[0]).label} is on loan; discharge it first"
            raise Refusal("on-loan", message, "unit")
        details = JOURNALS.get(state.as_of(self.date), unit.journal).details
        copy = Copy(
            call_number=self.call_number or details.class_number,
            collection=self.collection or details.location,
            barcode=self.barcode,
            loan_class=self.loan_class,
            reference=details.reference_only,
            material="bound-periodical",
            volume=unit.contents.designation,
            copy_number=unit.contents.copy,
            received=self.date,
        )
        described = Description(title=unit.style.title)
        (new,) = book_rules.new_books(state, self.date, described, copy, [self.accession])
        event = BoundVolumeReceived(
            unit=unit.serial,
            journal=unit.journal,
            book=new.book,
            accession=new.accession,
            description=new.description,
            copy=new.copy,
            date=self.date,
        )
        return warned(event, *book_rules.warnings_about(new.accession, None, new.copy))


class BoundVolumeLinked(Event):
    name = "LinkBoundVolume"
    unit: UnitRef
    journal: JournalRef
    book: BookRef

    def sentence(self, names: Names) -> str:
        return f"Recorded that {names(self.unit)} is {names(self.book)}."


class LinkBoundVolume(Command):
    """Say that a unit is a book that is already in the catalogue, which links it to its journal."""

    example = "--unit 1 --accession 900"
    unit: UnitCode
    accession: Annotated[Code, Meta(description="The book's accession number or barcode.")]

    def decide(self, state: State) -> BoundVolumeLinked:
        unit = UNITS.find_to_change(state, self.unit, self.date)
        _check_not_bound(state, unit)
        book = find_book(state, self.accession, self.date)
        if state.get(UNCATALOGUED, book.serial):
            raise Refusal("invalid", f"{BOOKS.describe(book)} is a loose issue", "accession")
        return BoundVolumeLinked(
            unit=unit.serial, journal=unit.journal, book=book.serial, date=self.date
        )
