"""Binding: where each unit is, its slip, and the list that goes to the bindery."""

from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta
from msgspec.structs import asdict

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.core.fields import Code, Day, SupplierRef
from stackroom.domain.core.filing import natural
from stackroom.domain.journals.binding_records import UNITS, BindingUnit, UnitStatus, units_of
from stackroom.domain.journals.gathering import lacking_from
from stackroom.domain.journals.kardex import kardex_of
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.suppliers.records import SUPPLIERS, postal_address
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, chosen
from stackroom.projections.search.hits import availability


def _units(cut: Cut, options: JournalOptions) -> Iterator[BindingUnit]:
    for journal in chosen(cut, options):
        units = units_of(cut.state, journal.serial)
        yield from sorted(units, key=lambda unit: natural(unit.contents.designation))


class BindingOptions(JournalOptions):
    status: Annotated[UnitStatus, Meta(description="List only units at this stage.")] | None = None


class UnitRow(Row):
    unit: str
    journal: str
    title: str
    contents: str
    copy: int
    status: UnitStatus
    binder: SupplierRef | None
    sent: Day | None
    due: Day | None
    overdue: bool
    returned: Day | None
    accession: str | None
    call_number: str | None
    availability: str | None


def _whereabouts(cut: Cut, book: Book) -> str:
    return "withdrawn" if book.deleted else availability(cut.state, book)


def binding(cut: Cut, options: BindingOptions) -> Iterator[UnitRow]:
    """Each binding unit: gathered, at the bindery, or bound, with the book that it has become."""
    for unit in _units(cut, options):
        if options.status not in (None, unit.status):
            continue
        book = BOOKS.get(cut.state, unit.book) if unit.book else None
        yield UnitRow(
            unit=unit.code,
            journal=JOURNALS.get(cut.state, unit.journal).code,
            title=unit.style.title,
            contents=unit.contents.designation,
            copy=unit.contents.copy,
            status=unit.status,
            binder=unit.binder,
            sent=unit.sent,
            due=unit.due,
            overdue=not unit.returned and (unit.due or Day.max) < cut.date,
            returned=unit.returned,
            accession=book.code if book else None,
            call_number=book.copy.call_number if book else None,
            availability=_whereabouts(cut, book) if book else None,
        )


class BindingSlipOptions(JournalOptions):
    unit: Annotated[Code, Meta(description="The number of one unit.")] | None = None


class BindingSlipRow(Row):
    unit: str
    journal: str
    title: str
    lettering: str
    contents: str
    class_number: str | None
    colour: str | None
    lacking: str | None
    instructions: str | None


def _slip_fields(cut: Cut, unit: BindingUnit) -> BindingSlipRow:
    journal = JOURNALS.get(cut.state, unit.journal)
    return BindingSlipRow(
        unit=unit.code,
        journal=journal.code,
        title=unit.style.title,
        lettering=unit.style.lettering,
        contents=unit.contents.designation,
        class_number=journal.details.class_number,
        colour=unit.style.colour,
        lacking=lacking_from(kardex_of(cut.state, journal), unit.contents, cut.date),
        instructions=unit.style.instructions,
    )


def binding_slips(cut: Cut, options: BindingSlipOptions) -> list[BindingSlipRow]:
    """A slip to put in each unit that is gathered, or that goes to the bindery on this day."""
    if options.unit:
        return [_slip_fields(cut, cut.find(UNITS, options.unit))]
    waiting = (x for x in _units(cut, options) if x.sent in (None, cut.date) and not x.returned)
    return [_slip_fields(cut, unit) for unit in waiting]


class BinderyOptions(Options):
    sent: Annotated[Day, Meta(description="List the units sent on this day.")] | None = None


class BinderyRow(BindingSlipRow, kw_only=True):
    binder: SupplierRef
    address: tuple[str, ...]
    email: str | None
    sent: Day
    due: Day | None


def bindery_list(cut: Cut, options: BinderyOptions) -> Iterator[BinderyRow]:
    """The list that goes with each consignment. By default, it has the units still away."""
    for unit in _units(cut, JournalOptions()):
        is_wanted = unit.sent == options.sent if options.sent else not unit.returned
        if is_wanted and unit.sent and unit.binder:
            binder = SUPPLIERS.get(cut.state, unit.binder)
            yield BinderyRow(
                **asdict(_slip_fields(cut, unit)),
                binder=unit.binder,
                address=postal_address(cut.state, binder),
                email=binder.details.email,
                sent=unit.sent,
                due=unit.due,
            )


REPORTS = [
    Report(
        "binding",
        "Binding",
        BindingOptions,
        UnitRow,
        binding,
        "--status at-bindery",
        unprinted=("copy", "call_number"),
    ),
    Report(
        "binding-slips",
        "Binding slips",
        BindingSlipOptions,
        BindingSlipRow,
        binding_slips,
        "-o slips.pdf",
        document="binding_slips",
    ),
    Report(
        "bindery-list",
        "List for the bindery",
        BinderyOptions,
        BinderyRow,
        bindery_list,
        "--sent 2025-02-03 -o bindery.pdf",
        document="bindery_list",
    ),
]
