"""One page of the shelf list, found through the search index instead of by sorting every book."""

from collections.abc import Iterable

from stackroom.domain.books.records import BOOKS
from stackroom.domain.core.filing import natural
from stackroom.projections.reports.books.arrangements import shelf_order
from stackroom.projections.reports.books.catalogue import Catalogue
from stackroom.projections.reports.books.rows import ShelfRow
from stackroom.projections.reports.books.shelves import Shelves
from stackroom.projections.reports.declaration import Cut
from stackroom.projections.search.entries import NOT_A_COPY, UNFILED
from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.matching import phrase

NAME = "book-05"


class ShelfList:
    """The same rows as the whole report has, provided that no collection is chosen."""

    def __init__(self, index: SearchIndex, shelves: Shelves) -> None:
        self._index, self._bounds = index, shelves.bounds()
        self._unfiled = [] if any(self._bounds) else index.serials(phrase(UNFILED))
        self._filed = index.shelved(*self._bounds, without=phrase(NOT_A_COPY))

    def __len__(self) -> int:
        return len(self._unfiled) + len(self._filed)

    def rows(self, cut: Cut, start: int, stop: int) -> list[ShelfRow]:
        """The index leaves ties unsettled, so all that share a place with either end are read."""
        if start >= len(self):
            return []
        ids, before = self._filed, len(self._unfiled)
        first, last = max(start - before, 0), min(stop, len(self)) - before
        first, last = self._index.with_ties(ids, first, last) if last > 0 else (0, 0)
        serials = self._index.serials_of(ids[first:last])
        if start < before:
            return _arranged(cut, [*self._unfiled, *serials])[start:stop]
        skipped = before + first
        return _arranged(cut, serials)[start - skipped : stop - skipped]


def _arranged(cut: Cut, serials: Iterable[int]) -> list[ShelfRow]:
    books = (BOOKS.get(cut.state, serial) for serial in serials)
    return shelf_order(Catalogue(cut.state), sorted(books, key=lambda book: natural(book.code)))
