"""Books, journals and people as tables that import again to the same values."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from msgspec.structs import asdict

from stackroom.domain.books.annotations import annotations_of
from stackroom.domain.books.records import Book, catalogued_books
from stackroom.domain.core.filing import natural
from stackroom.domain.core.registers import Record
from stackroom.domain.core.state import State
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.titles import AddJournal
from stackroom.domain.people.records import PEOPLE
from stackroom.formats.reading.imports import (
    book_columns,
    book_values,
    journal_columns,
    journal_values,
)
from stackroom.formats.writing.exports.cells import cell
from stackroom.formats.writing.exports.tables import ExportSheet

R = TypeVar("R", bound=Record)


def in_order(records: Iterable[R]) -> list[R]:
    return sorted(records, key=lambda record: natural(record.code))


def sheet_of(state: State, kind: str) -> ExportSheet:
    return {"books": _books, "journals": _journals, "people": _people}[kind](state)


def _books(state: State) -> ExportSheet:
    header = [
        name for name in book_columns.LAYOUT.kinds if name not in ("copies", "series_numbering")
    ]
    header.insert(header.index("series") + 1, "series_numbering")

    def cells(book: Book) -> Iterator[object]:
        series: Any = book_values.value_of(state, book, "series")
        own = {
            **asdict(annotations_of(state, book.work)),
            "accession": book.code,
            "series": tuple(heading for heading, _ in series),
            "series_numbering": tuple(numbering for _, numbering in series),
        }
        for name in header:
            yield own[name] if name in own else book_values.value_of(state, book, name)

    rows = [list(map(cell, cells(book))) for book in in_order(catalogued_books(state))]
    return ExportSheet("Books", header, rows)


def _journals(state: State) -> ExportSheet:
    header = [name for name in journal_columns.LAYOUT.kinds if name in AddJournal.__struct_fields__]

    def text(value: object) -> str:
        return "no" if value is False else cell(value)  # An empty cell would mean the default.

    rows = [
        [text(journal_values.value_of(state, journal, name)) for name in header]
        for journal in in_order(JOURNALS.all(state))
    ]
    return ExportSheet("Journals", header, rows)


def _people(state: State) -> ExportSheet:
    people, fields = in_order(PEOPLE.all(state)), ["name", "location", "email", "category"]
    fields += [x for x in ("expires", "phone", "notes") if any(getattr(p, x) for p in people)]
    rows = [[each.code, *(cell(getattr(each, name)) for name in fields)] for each in people]
    return ExportSheet("People", ["person", *fields], rows)
