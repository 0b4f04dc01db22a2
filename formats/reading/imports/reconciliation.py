"""What the files of an import hold, beside what the library has made of it."""

from collections import Counter
from collections.abc import Hashable

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.records import ASIDE, LOANS
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.formats.reading.imports.counts import Tally
from stackroom.formats.reading.imports.entries import ImportEntry

COUNTED = ("titles", "copies", "lost", "withdrawn", "on loan")
_BY_STATUS = {"lost": "lost", "surplus": "withdrawn"}


class Reconciliation:
    """The library's side counts the records that the files name, as they are at the end."""

    def __init__(self, state: State) -> None:
        self._state, self._first_new = state, new_serial(state)
        self._in_files: Counter[str] = Counter()
        self._titles: set[Hashable] = set()
        self._books: set[int] = set()
        self._held: Counter[str] = Counter()
        self._works: set[int] = set()

    def note(self, entry: ImportEntry, status: object, book: Book | None) -> None:
        """`book` is what the entry became, or None if it was refused or left out."""
        if book and book.serial not in self._books:
            self._books.add(book.serial)
            if book.serial >= self._first_new:  # Reading them all again would fill the memory.
                self._count(book)
        # A MARC record is one title. Rows do not say which belong together.
        self._titles.add(book.work if book and not entry.marc else entry.place)
        self._in_files["copies"] += status != "no-copy"
        self._in_files[_BY_STATUS.get(str(status).lower(), "")] += 1
        self._in_files["on loan"] += entry.on_loan

    def _count(self, book: Book, *, is_lost: bool = False, is_lent: bool = False) -> None:
        self._works.add(book.work)
        self._held["copies"] += book.copy.exists
        self._held["lost" if is_lost else _BY_STATUS.get(book.copy.status, "")] += 1
        self._held["on loan"] += is_lent

    def tallies(self) -> list[Tally]:
        for serial in self._books:
            if serial < self._first_new:
                aside, loan = self._state.get(ASIDE, serial), self._state.get(LOANS, serial)
                is_lost = bool(aside and aside.place == "lost")
                self._count(BOOKS.get(self._state, serial), is_lost=is_lost, is_lent=bool(loan))
        self._held["titles"], self._in_files["titles"] = len(self._works), len(self._titles)
        return [
            Tally(what=what, in_file=self._in_files[what], in_library=self._held[what])
            for what in COUNTED
        ]
