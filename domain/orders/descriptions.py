"""The full description of a title on order, from which its books are catalogued."""

from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.books import fields, rules
from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.books.records import SERIES, SUBJECTS, Description
from stackroom.domain.core import wording
from stackroom.domain.core.fields import OrderRef, Text
from stackroom.domain.core.messages import Command, Event, Names, Refusal, given
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.orders.fields import OrderNumber
from stackroom.domain.orders.records import ORDERS, Order

Isbns = Annotated[
    tuple[Text, ...],
    Meta(description="Every ISBN that is described. An order for another is catalogued without."),
]


class CatalogueRecord(Value):
    description: Description  # Its title is empty, and `other_isbns` holds all its ISBNs.
    call_number: str | None = None
    material: str | None = None
    marc: str | None = None


NO_RECORD = CatalogueRecord(description=Description(title=""))
# By order, and apart from it, so that listing the orders does not read it.
CATALOGUE_RECORDS = Table("order.catalogue-record", int, CatalogueRecord)


class OrderDescribed(Event):
    name = "DescribeOrder"
    order: OrderRef
    record: CatalogueRecord

    def sentence(self, names: Names) -> str:
        return f"Kept a catalogue record for {names(self.order)}, to be used when it is shelved."


class DescribeOrder(Command):
    """Keep the rest of a title's description with its order, for `ShelveOrder` to catalogue from.

    Ordering from a record that was looked up does this for you. The title, author and imprint are
    the order's own. It replaces any description that the order had.
    """

    example = "--order 1 --pages 'xii, 312 p.' --call-number 'QC278 .E93 2024'"
    order: OrderNumber
    call_number: fields.CallNumber | None = None
    subjects: fields.Subjects = ()
    series: fields.SeriesEntries = ()
    pages: fields.Pages | None = None
    responsibility: fields.Responsibility | None = None
    added_authors: fields.AddedAuthors = ()
    added_titles: fields.AddedTitles = ()
    notes: fields.Notes = ()
    non_filing: fields.NonFiling | None = None
    isbns: Isbns = ()
    material: fields.Material | None = None
    control_number: fields.ControlNumber | None = None
    marc: fields.BookMarc | None = None

    def decide(self, state: State) -> OrderDescribed:
        order = ORDERS.find_to_change(state, self.order, self.date)
        if order.books:
            message = (
                f"{ORDERS.describe(order)} is catalogued already; "
                f"change the book with {wording.command('ChangeBook')}"
            )
            raise Refusal("invalid", message, "order")
        stated = given(
            self,
            Description,
            title="",
            other_isbns=self.isbns,
            subjects=rules.subjects_named(state, self.subjects, self.date),
            series=rules.series_named(state, self.series, self.date),
        )
        record = CatalogueRecord(**given(self, CatalogueRecord, description=Description(**stated)))
        return OrderDescribed(order=order.serial, record=record, date=self.date)


def is_for_another_isbn(state: State, order: Order) -> bool:
    """Whether the order has since been changed to an edition that its record does not describe."""
    isbns = (state.get(CATALOGUE_RECORDS, order.serial) or NO_RECORD).description.other_isbns
    ordered = order.wanted.isbn
    return bool(isbns and ordered and isbn_key(ordered) not in map(isbn_key, isbns))


def catalogue_record(state: State, order: Order) -> CatalogueRecord:
    """With the order's own title, author and imprint, and without headings since deleted."""
    kept = state.get(CATALOGUE_RECORDS, order.serial)
    record = NO_RECORD if kept is None or is_for_another_isbn(state, order) else kept
    rest = record.description
    description = replace(
        rest,
        **given(order.wanted, Description, notes=rest.notes),  # An order's are about the purchase.
        other_isbns=tuple(each for each in rest.other_isbns if each != order.wanted.isbn),
        subjects=tuple(each for each in rest.subjects if not SUBJECTS.get(state, each).deleted),
        series=tuple(each for each in rest.series if not SERIES.get(state, each.series).deleted),
    )
    return replace(record, description=description)
