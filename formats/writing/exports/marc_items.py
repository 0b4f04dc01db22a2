"""Bringing up to date the item fields that a record came with, if its copies came from them."""

from collections.abc import Sequence

from pymarc import Field, Record

from stackroom.domain.books.finding import copies_ever, lookup_book
from stackroom.domain.books.records import BARCODES, BOOKS, Book
from stackroom.domain.books.stored_marc import tidy
from stackroom.domain.circulation.records import ASIDE, LOANS
from stackroom.domain.core.state import State
from stackroom.formats.reading.imports.book_values import value_of
from stackroom.formats.reading.imports.item_layouts import LAYOUTS, Condition, ItemLayout
from stackroom.formats.reading.imports.marc_description import Tagged, implied_copy
from stackroom.formats.reading.imports.marc_items import USUAL_BARCODES
from stackroom.formats.reading.marc.records import data_field
from stackroom.formats.writing.exports.cells import cell


def update_items(state: State, record: Record, books: Sequence[Book]) -> None:
    """A deleted copy's field goes, a new copy gets one, and the others say what is held now."""
    if (layout := _layout_taken(state, record, books[0].work)) is None:
        return
    old = [field for field in record.get_fields(layout.tag) if layout.is_item(field)]
    by_barcode = {_barcode(layout, field): field for field in reversed(old)}
    unlabelled = [field for field in reversed(old) if not _barcode(layout, field)]
    from_title = implied_copy(Tagged(record)).get("call_number")
    items = []
    for book in (book for book in books if book.copy.exists):
        item = by_barcode.pop(book.copy.barcode or book.code, None)
        if item is None and unlabelled and not book.copy.barcode:
            item = unlabelled.pop()
        if item is None:
            shared = [each for each in old[0].subfields if each.code in layout.branch]
            item = data_field(layout.tag, "", shared)
        _update(state, layout, item, book, from_title)
        items += [item] if item.subfields else []
    # An item that is online or is bound with another title is no copy of this one, and stays.
    for code, item in by_barcode.items():
        bearer = lookup_book(state, code[:100]) if code else None
        is_bound = bearer and bearer.work != books[0].work and not bearer.moved
        items += [item] if is_bound or layout.condition(item).online else []
    order = {id(field): place for place, field in enumerate(old)}
    items.sort(key=lambda item: order.get(id(item), len(old)))
    at = record.fields.index(old[0])
    record.fields[at:] = [*items, *(each for each in record.fields[at:] if id(each) not in order)]


def _barcode(layout: ItemLayout, item: Field) -> str:
    return tidy(item.get(layout.barcode) or "")


def _layout_taken(state: State, record: Record, work: int) -> ItemLayout | None:
    """How a record was imported is not stored. Its barcodes having been the library's shows it."""
    usual = (ItemLayout(None, tag, {"barcode": code}) for tag, code in USUAL_BARCODES.items())
    local = [field for field in record.fields if field.tag >= "852"]
    tags = {field.tag for field in local}
    ever = copies_ever(state, work) if local else []
    barcodes = {book.copy.barcode for book in ever}
    ours = barcodes | {book.code for book in ever}

    def was_ours(code: str) -> bool:
        is_free = code not in ours and state.get(BARCODES, code) is None
        return code in ours or (is_free and state.changed(BARCODES, code) is not None)

    for layout in (each for each in (*LAYOUTS, *usual) if each.tag in tags):
        codes = (_barcode(layout, field) for field in local if field.tag == layout.tag)
        if any(0 < len(code) <= 100 and was_ours(code) for code in codes):
            return layout
    for field in local:
        for code, text in field.subfields:
            if text in barcodes and field.tag >= "900":
                return ItemLayout(None, field.tag, {"barcode": code})
    return None


def _update(
    state: State, layout: ItemLayout, item: Field, book: Book, from_title: str | None
) -> None:
    said = layout.values(item)
    # The file may be shared. A note that the import left in the record is kept nowhere else.
    if "staff_note" in said and _first_had(state, book, "staff_note"):
        layout.drop_staff_notes(item)
    for name in layout.codes:
        now, was = cell(value_of(state, book, name)), said.get(name, "")
        if name == "staff_note" or now == was:
            continue
        # Defaults, and values that the import was not asked for, replace nothing.
        if name == "copy_number" and not was.isdecimal():
            continue
        if name == "call_number" and now == from_title and was:
            continue
        if now or name == "barcode" or _first_had(state, book, name):
            layout.write(item, name, now)
    loan, aside = state.get(LOANS, book.serial), state.get(ASIDE, book.serial)
    condition = Condition(
        lost=book.copy.status == "lost" or bool(aside and aside.place in ("lost", "missing")),
        withdrawn=book.copy.status == "surplus",
        not_for_loan=book.copy.reference or book.copy.status in ("desk", "departmental"),
        on_loan=loan is not None,
        due=loan.due.isoformat() if loan else "",
    )
    layout.mark(item, condition)


def _first_had(state: State, book: Book, name: str) -> bool:
    first = state.as_of(book.added).get(BOOKS.records, book.serial)
    return bool(first and getattr(first.copy, name))
