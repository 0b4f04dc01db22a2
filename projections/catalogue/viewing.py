"""`ReportViewer`: reports for pages, which ask for the same ones again and again."""

from collections.abc import Callable, Iterable
from dataclasses import replace as with_fields
from typing import Any, NamedTuple, TypeVar

import msgspec
from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.projections.catalogue import shelf_list
from stackroom.projections.catalogue.browsing import CutReader
from stackroom.projections.engine.read_cache import ReadCache
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing
from stackroom.projections.reports.books.shelves import Shelves
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.running import run_report
from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.searcher import Searcher
from stackroom.store.log.chain import Generation

T = TypeVar("T")


class ReportPage(NamedTuple):
    listing: Listing  # With one page's rows.
    total: int


class ReportViewer:
    """What it returns is shared with other requests, and must not be changed."""

    def __init__(
        self,
        read: CutReader,
        cache: ReadCache,
        searcher: Searcher,
        report: Report[Any, Any],
        options: Options,
    ) -> None:
        self._read, self._cache, self._searcher = read, cache, searcher
        self._report, self._options = report, options

    def whole(self) -> Listing:
        listing, _ = self.prepared(_nothing)
        return replace(listing, rows=list(listing.rows))  # The list is the caller's to sort.

    def prepared(self, prepare: Callable[[Listing], T]) -> tuple[Listing, T]:
        """The report, and what a pure function makes of its rows. The two are cached together."""

        def look(snapshot: Snapshot, known: Generation, day: Day) -> tuple[Listing, T]:
            def work() -> tuple[Listing, T]:
                listing, _ = run_report(
                    snapshot, self._report, self._options, known, day, through=self._cache.rows
                )
                return listing, prepare(listing)

            question = self._report.name, msgspec.json.encode(self._options), prepare
            listing, made = self._cache.get(
                snapshot, known, day, question, work, lambda each: each[0].rows
            )
            return replace(listing, generation=known.number), made

        return self._read(look)

    def from_index(self, most: int) -> Listing | None:
        """The whole report, if `page` can give it and it has at most so many rows."""
        first = self.page(1, 1)
        whole = self.page(1, most) if first and first.total <= most else None
        return whole.listing if whole and whole.total <= most else None

    def page(self, number: int, size: int) -> ReportPage | None:
        """That page, or else the last. None if a page can only be cut from the whole report."""
        shelves = self._options
        if self._report.name != shelf_list.NAME or not isinstance(shelves, Shelves):
            return None
        if shelves.collection:
            return None

        def look(snapshot: Snapshot, known: Generation, day: Day) -> ReportPage:
            def cut_out(index: SearchIndex) -> ReportPage:
                books = shelf_list.ShelfList(index, shelves)
                start = min(number - 1, max(len(books) - 1, 0) // size) * size

                def rows(cut: Cut, options: Options) -> Iterable[Row]:
                    return books.rows(cut, start, start + size)

                part = with_fields(self._report, rows=rows)
                made = run_report(snapshot, part, shelves, known, day, through=self._cache.rows)
                return ReportPage(made[0], len(books))

            return self._searcher.read(snapshot, known.position, day, cut_out)

        try:
            return self._read(look)
        except Refusal as refusal:
            raise UsageError(refusal.message) from None


def _nothing(listing: Listing) -> None:
    return None
