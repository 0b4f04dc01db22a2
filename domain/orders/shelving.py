"""Shelving: the copies of an order become books in the catalogue."""

from collections.abc import Iterator
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.books import rules
from stackroom.domain.books.fields import (
    CallNumber,
    Collection,
    CopyOf,
    Expendable,
    LoanClass,
    Material,
    Pages,
    Reference,
    SeriesEntries,
    Subjects,
)
from stackroom.domain.books.finding import books_with_isbn, find_book
from stackroom.domain.books.records import BOOKS, Book, Copy, Description, NewBook
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Count, OrderRef
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, given, warned
from stackroom.domain.core.money import apportion
from stackroom.domain.core.state import State
from stackroom.domain.core.wording import noun_for
from stackroom.domain.orders.charge_records import CHARGES
from stackroom.domain.orders.descriptions import (
    NO_RECORD,
    CatalogueRecord,
    catalogue_record,
    is_for_another_isbn,
)
from stackroom.domain.orders.encumbrance import cost_of
from stackroom.domain.orders.fields import OrderNumber
from stackroom.domain.orders.receiving import copies_in_words
from stackroom.domain.orders.records import FUNDS, ORDERS, Order

CopiesToShelve = Annotated[
    Count, Meta(description="How many copies to shelve. By default, all that are in process.")
]
Accessions = Annotated[
    tuple[Code, ...],
    Meta(description="An accession number for each copy. By default, the next numbers."),
]
Barcodes = Annotated[tuple[Code, ...], Meta(description="A barcode for each copy.")]
Destination = Annotated[
    Literal["library", "desk", "departmental"],
    Meta(description="Whether the copies go to the library, the requester's desk or a department."),
]


class OrderShelved(Event):
    name = "ShelveOrder"
    order: OrderRef
    books: tuple[NewBook, ...]
    marc: str | None = None  # Of the first book, if that is a new title.

    def sentence(self, names: Names) -> str:
        numbers = ", ".join(new.accession for new in self.books)
        noun = noun_for(len(self.books), "book")
        return f"Shelved {names(self.order)} as {noun} {numbers}."

    def copied(self) -> object:
        return [(new.copy_of, new.description) for new in self.books], self.marc


class ShelveOrder(Command):
    """Catalogue the copies of an order that are in process.

    Each book takes its description, requester, dates and price from the order, and the rest from
    any record that was looked up for it. Copies shelved later share the description and call
    number of the first.
    """

    example = "--order 1 --call-number 'QC278 .E93 2024'"
    order: OrderNumber
    copies: CopiesToShelve | None = None
    accessions: Accessions = ()
    barcodes: Barcodes = ()
    copy_of: CopyOf | None = None
    call_number: CallNumber | None = None
    subjects: Subjects = ()
    series: SeriesEntries = ()
    pages: Pages | None = None
    status: Destination = "library"
    collection: Collection | None = None
    material: Material | None = None
    loan_class: LoanClass | None = None
    reference: Reference = False
    expendable: Expendable = False

    def decide(self, state: State) -> Decision:
        order = ORDERS.find_to_change(state, self.order, self.date)
        count = self._count(order)
        held = self._held(state, order)
        record = NO_RECORD if held else catalogue_record(state, order)
        described = held or self._description(state, record.description)
        copy = self._copy(state, order, held, record)
        books = rules.new_books(
            state, self.date, described, copy, self.accessions or [None] * count
        )
        bought = list(_as_bought(state, order, copy))[len(order.books) :]
        barcodes = self.barcodes or [None] * count
        books = tuple(
            replace(new, copy=replace(each, copy_number=new.copy.copy_number, barcode=barcode))
            for new, each, barcode in zip(books, bought, barcodes, strict=False)
        )
        self._check_barcodes(state, books)
        event = OrderShelved(order=order.serial, books=books, marc=record.marc, date=self.date)
        if held:
            return event
        return warned(event, _catalogued_already(state, order), _record_unused(state, order))

    def _count(self, order: Order) -> int:
        count = self.copies or len(self.accessions) or len(self.barcodes) or order.in_process
        if not 0 < count <= order.in_process:
            done = order.status == "shelved"
            raise Refusal(
                "duplicate" if done else "invalid",
                f"{ORDERS.describe(order)} has {copies_in_words(order.in_process)} in process; "
                + ("it was shelved already" if done else "a copy must be received to be shelved"),
                "copies" if order.in_process else "order",
            )
        for field, codes in (("accessions", self.accessions), ("barcodes", self.barcodes)):
            if codes and len(codes) != count:
                message = (
                    f"{wording.field(field)} has {len(codes)} for {copies_in_words(count)}; "
                    "give one for each"
                )
                raise Refusal("invalid", message, field)
        return count

    def _held(self, state: State, order: Order) -> Book | None:
        earlier = (BOOKS.get(state, serial) for serial in order.books)
        held = next((book for book in earlier if not book.deleted), None)
        if self.copy_of:
            held = find_book(state, self.copy_of, self.date, "copy_of")
        if held and self._description_differs(state, held):
            raise Refusal(
                "invalid",
                f"these copies share the description of {BOOKS.describe(held)}; "
                "leave out subjects, series and pages, "
                f"or change them with {wording.command('ChangeBook')}",
            )
        return held

    def _description_differs(self, state: State, held: Book) -> bool:
        was = held.description
        return (
            rules.subjects_named(state, self.subjects, self.date) not in ((), was.subjects)
            or rules.series_named(state, self.series, self.date) not in ((), was.series)
            or self.pages not in (None, was.pages)
        )

    def _description(self, state: State, ordered: Description) -> Description:
        return replace(
            ordered,
            pages=self.pages or ordered.pages,
            subjects=rules.subjects_named(state, self.subjects, self.date) or ordered.subjects,
            series=rules.series_named(state, self.series, self.date) or ordered.series,
        )

    def _copy(self, state: State, order: Order, held: Book | None, record: CatalogueRecord) -> Copy:
        copy = Copy(**given(order.wanted, Copy), **given(self, Copy), ordered=order.added)
        if self.status == "desk" and not copy.requester:
            message = f"{ORDERS.describe(order)} has no requester to keep a desk copy; give it one"
            raise Refusal("invalid", f"{message} with {wording.command('ChangeOrder')}", "status")
        if self.status == "departmental":
            fund = FUNDS.get(state.as_of(self.date), order.terms.fund).details
            copy = replace(copy, department=fund.department or fund.name)
        if held is None:
            call_number = record.call_number if self.status == "library" else None
            return replace(
                copy,
                call_number=copy.call_number or call_number,
                material=copy.material or record.material,
            )
        like = held.copy if self.status == "library" else Copy()
        return replace(
            copy,
            call_number=copy.call_number or like.call_number,
            collection=copy.collection or like.collection,
            loan_class=copy.loan_class or like.loan_class,
            material=copy.material or held.copy.material,
            copy_number=rules.next_copy_number(state, held, copy.volume),
        )

    def _check_barcodes(self, state: State, books: tuple[NewBook, ...]) -> None:
        taken = {new.accession: new for new in books}
        for new in books:
            if barcode := new.copy.barcode:
                rules.check_copy(state, new.copy, self.date)
                if taken.setdefault(barcode, new) is not new:
                    message = f"{barcode} would stand for two of these copies; give each its own"
                    raise Refusal("duplicate", message, "barcodes")


def _catalogued_already(state: State, order: Order) -> str | None:
    held = books_with_isbn(state, order.wanted.isbn) if order.wanted.isbn else []
    if not held:
        return None
    return (
        f"{BOOKS.describe(held[0])} has the same ISBN; to share its description, "
        f"{wording.verb('correct')} this entry and give that book as {wording.field('copy_of')}, "
        "and if that record was made for this very copy, then delete it"
    )


def _record_unused(state: State, order: Order) -> str | None:
    if not is_for_another_isbn(state, order):
        return None
    return f"the record kept for {ORDERS.describe(order)} is for another ISBN, and was not used"


def _as_bought(state: State, order: Order, copy: Copy) -> Iterator[Copy]:
    """Each copy received, with its date and price. The invoice's price overrides the order's."""
    as_ordered = replace(copy, price=order.terms.price, discount=order.terms.discount)

    def priced(charge: int, copies: int) -> list[Copy]:
        cost = state.need(CHARGES, charge).charge.amount
        if cost == cost_of(state, order.terms, copies):
            return [as_ordered] * copies
        return [replace(copy, price=price) for price in apportion(cost, [1] * copies)]

    paid_for: list[Copy] = []
    for billing in order.billings:
        if billing.copies > 0:
            paid_for += priced(billing.charge, billing.copies)
        elif billing.copies < 0:
            del paid_for[billing.copies :]
    billed = iter(paid_for)
    for receipt in order.receipts:
        if receipt.charge:
            bought = priced(receipt.charge, receipt.copies)
        else:
            bought = [next(billed, as_ordered) for _ in range(receipt.copies)]
        yield from (replace(each, received=receipt.date) for each in bought)
