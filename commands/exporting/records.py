"""Books, journals and people as tables that import again to the same values."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from stackroom.commands.exporting.cells import cell
from stackroom.commands.exporting.tables import Sheet
from stackroom.commands.importing import book_columns, book_values, journal_columns, journal_values
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.filing import natural
from stackroom.domain.journals.commands import AddJournal
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.registers import Record
from stackroom.domain.state import State

R = TypeVar("R", bound=Record)


def in_order(records: Iterable[R]) -> list[R]:
    return sorted(records, key=lambda record: natural(record.code))


def sheet_of(state: State, kind: str) -> Sheet:
    return {"books": _books, "journals": _journals, "people": _people}[kind](state)


def _books(state: State) -> Sheet:
    header = [
        name for name in book_columns.LAYOUT.kinds if name not in ("copies", "series_numbering")
    ]
    header.insert(header.index("series") + 1, "series_numbering")

    def cells(book: Book) -> Iterator[object]:
        series: Any = book_values.value_of(state, book, "series")
        own = {
            "accession": book.code,
            "series": tuple(heading for heading, _ in series),
            "series_numbering": tuple(numbering for _, numbering in series),
        }
        for name in header:
            yield own[name] if name in own else book_values.value_of(state, book, name)

    rows = [list(map(cell, cells(book))) for book in in_order(BOOKS.all(state))]
    return Sheet("Books", header, rows)


def _journals(state: State) -> Sheet:
    header = [name for name in journal_columns.LAYOUT.kinds if name in AddJournal.__struct_fields__]

    def text(value: object) -> str:
        return "no" if value is False else cell(value)  # An empty cell would mean the default.

    rows = [
        [text(journal_values.value_of(state, journal, name)) for name in header]
        for journal in in_order(JOURNALS.all(state))
    ]
    return Sheet("Journals", header, rows)


def _people(state: State) -> Sheet:
    rows = [
        list(map(cell, (each.code, each.name, each.location, each.email, each.category)))
        for each in in_order(PEOPLE.all(state))
    ]
    return Sheet("People", ["person", "name", "location", "email", "category"], rows)
