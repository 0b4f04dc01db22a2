"""The record of each book, and the indexes by which books are found."""

from msgspec.structs import replace

from stackroom.domain.books.annotations import EDITS
from stackroom.domain.books.events import BookAdded, BookChanged, BookDeleted, CopyMoved
from stackroom.domain.books.finding import copy_number_key, terms_of
from stackroom.domain.books.records import (
    BARCODES,
    BOOKS,
    COPY_NUMBERS,
    FURTHER_COPIES,
    MARC,
    REDESCRIBED,
    USES,
    Book,
    Description,
    NewBook,
    file_under,
    note_revision,
    unfile_from,
)
from stackroom.domain.books.stored_marc import keep_marc
from stackroom.domain.core.fields import Day
from stackroom.domain.core.scanning import index_spelling
from stackroom.domain.core.state import Tables
from stackroom.projections.engine.projection import Projection

projection = Projection()


def enter_book(tables: Tables, new: NewBook | BookAdded, day: Day) -> None:
    """For any event that brings a book into the catalogue."""
    serial, work = new.book, new.copy_of or new.book
    book = Book(
        work=work,
        description=new.description,
        copy=new.copy,
        serial=serial,
        code=new.accession,
        added=day,
    )
    BOOKS.add(tables, book)
    index_spelling(tables, BOOKS, serial, book.code)
    note_revision(tables, BOOKS.kind, serial)
    if new.copy_of:
        tables.put(FURTHER_COPIES, (work, serial), True)
    _index_description(tables, serial, new.description)
    _index_copy(tables, book)


def revise(tables: Tables, old: Book, new: Book) -> None:
    """For any event that changes a book's record as a side effect."""
    _unindex_description(tables, old.serial, old.description)
    _unindex_copy(tables, old)
    tables.put(BOOKS.records, new.serial, new)
    _index_description(tables, new.serial, new.description)
    _index_copy(tables, new)
    note_revision(tables, BOOKS.kind, new.serial)


@projection.on(BookAdded)
def added(event: BookAdded, tables: Tables) -> None:
    enter_book(tables, event, event.date)
    if event.marc:
        keep_marc(tables, event.book, event.marc)
    if event.edits:
        tables.put(EDITS, event.book, event.edits)


@projection.on(BookChanged)
def changed(event: BookChanged, tables: Tables) -> None:
    book = BOOKS.get(tables, event.book)
    for serial in (event.book, *event.other_copies):
        note_revision(tables, BOOKS.kind, serial)
    if event.description:
        tables.put(REDESCRIBED, book.work, event.date)
        for serial in (event.book, *event.other_copies):
            _unindex_description(tables, serial, book.description)
            _index_description(tables, serial, event.description)
            BOOKS.update(tables, serial, description=event.description)
    if event.copy:
        _unindex_copy(tables, book)
        _index_copy(tables, replace(book, copy=event.copy))
    # Written even if it is as it was, so that the next change cannot be dated before this one.
    BOOKS.update(tables, book.serial, copy=event.copy or book.copy)
    if event.edits:
        tables.put(EDITS, book.work, event.edits)
    if "marc" in event.changed:
        if event.marc:
            keep_marc(tables, book.work, event.marc)
        else:
            tables.delete(MARC, book.work)


@projection.on(CopyMoved)
def moved(event: CopyMoved, tables: Tables) -> None:
    book, description = BOOKS.get(tables, event.book), event.description
    _unindex_description(tables, book.serial, book.description)
    _index_description(tables, book.serial, description)
    if event.copy_of:
        tables.put(FURTHER_COPIES, (event.copy_of, book.serial), True)
    else:
        tables.put(REDESCRIBED, book.serial, event.date)
        tables.delete(MARC, book.serial)
        if event.edits:
            tables.put(EDITS, book.serial, event.edits)
        else:
            tables.delete(EDITS, book.serial)
    work, copy = event.copy_of or book.serial, replace(book.copy, copy_number=event.copy_number)
    _unindex_number(tables, book)
    _index_number(tables, replace(book, work=work, copy=copy))
    BOOKS.update(
        tables, book.serial, work=work, description=description, copy=copy, moved=event.date
    )
    note_revision(tables, BOOKS.kind, book.serial)


@projection.on(BookDeleted)
def deleted(event: BookDeleted, tables: Tables) -> None:
    book = BOOKS.get(tables, event.book)
    _unindex_description(tables, book.serial, book.description)
    _unindex_copy(tables, book)
    BOOKS.remove(tables, book.serial, event.date)
    note_revision(tables, BOOKS.kind, book.serial)


def _index_description(tables: Tables, serial: int, description: Description) -> None:
    for term in terms_of(description):
        file_under(tables, term, serial)
    _count_headings(tables, description, 1)


def _unindex_description(tables: Tables, serial: int, description: Description) -> None:
    for term in terms_of(description):
        unfile_from(tables, term, serial)
    _count_headings(tables, description, -1)


def _index_copy(tables: Tables, book: Book) -> None:
    serial, copy = book.serial, book.copy
    _index_number(tables, book)
    if copy.barcode:
        tables.put(BARCODES, copy.barcode, serial)
        index_spelling(tables, BOOKS, serial, copy.barcode)
    if copy.keeper:
        _count(tables, copy.keeper, 1)


def _unindex_copy(tables: Tables, book: Book) -> None:
    copy = book.copy
    _unindex_number(tables, book)
    if copy.barcode:
        tables.delete(BARCODES, copy.barcode)
    if copy.keeper:
        _count(tables, copy.keeper, -1)


def _index_number(tables: Tables, book: Book) -> None:
    if key := copy_number_key(book):
        tables.put(COPY_NUMBERS, key, True)


def _unindex_number(tables: Tables, book: Book) -> None:
    if key := copy_number_key(book):
        tables.delete(COPY_NUMBERS, key)


def _count_headings(tables: Tables, description: Description, step: int) -> None:
    if description.subjects or description.series:
        for serial in {*description.subjects, *(each.series for each in description.series)}:
            _count(tables, serial, step)


def _count(tables: Tables, serial: int, step: int) -> None:
    tables.put(USES, serial, (tables.get(USES, serial) or 0) + step)
