"""What the files of an import hold, beside what the library has made of it."""

from collections import Counter
from collections.abc import Hashable

from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.records import ASIDE, LOANS
from stackroom.domain.core.state import State
from stackroom.formats.reading.imports.counts import Tally
from stackroom.formats.reading.imports.entries import ImportEntry

COUNTED = ("titles", "copies", "lost", "withdrawn", "on loan")
_BY_STATUS = {"lost": "lost", "surplus": "withdrawn"}


class Reconciliation:
    """The library's side counts the records that the files name, as they are at the end."""

    def __init__(self) -> None:
        self._in_files: Counter[str] = Counter()
        self._titles: set[Hashable] = set()
        self._books: set[int] = set()

    def note(self, entry: ImportEntry, status: object, book: Book | None) -> None:
        """`book` is what the entry became, or None if it was refused or left out."""
        if book:
            self._books.add(book.serial)
        # A MARC record is one title. Rows do not say which belong together.
        self._titles.add(book.work if book and not entry.marc else entry.place)
        self._in_files["copies"] += status != "no-copy"
        self._in_files[_BY_STATUS.get(str(status).lower(), "")] += 1
        self._in_files["on loan"] += entry.on_loan

    def tallies(self, state: State) -> list[Tally]:
        held: Counter[str] = Counter()
        works = set()
        for serial in self._books:
            book, aside = BOOKS.get(state, serial), state.get(ASIDE, serial)
            works.add(book.work)
            status = "lost" if aside and aside.place == "lost" else book.copy.status
            held["copies"] += book.copy.exists
            held[_BY_STATUS.get(status, "")] += 1
            held["on loan"] += state.get(LOANS, serial) is not None
        held["titles"], self._in_files["titles"] = len(works), len(self._titles)
        return [
            Tally(what=what, in_file=self._in_files[what], in_library=held[what])
            for what in COUNTED
        ]
