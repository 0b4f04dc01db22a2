"""`PublicCatalogue`: the questions that the public catalogue and the staff's search page ask."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Protocol, TypeVar

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.records import BOOKS
from stackroom.domain.core.fields import Day
from stackroom.domain.journals.records import JOURNALS
from stackroom.projections.catalogue import facets
from stackroom.projections.catalogue.journals import (
    JournalPage,
    initial_of,
    journal_page,
    with_bound_volumes,
)
from stackroom.projections.catalogue.titles import Particulars, Title, particulars_of, title_of
from stackroom.projections.engine.row_cache import RowCache, sorted_records
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.reports.declaration import Cut
from stackroom.projections.reports.journals.choosing import by_title
from stackroom.projections.search.entries import Facet
from stackroom.projections.search.index import Found, SearchIndex
from stackroom.projections.search.query import Query
from stackroom.projections.search.ranking import Narrowing, find
from stackroom.projections.search.results import searched_instead
from stackroom.projections.search.schema import Order
from stackroom.projections.search.searcher import Searcher
from stackroom.projections.search.tokens import key
from stackroom.store.log.chain import Generation

T = TypeVar("T")

TITLES_PER_PAGE, MOST_PAGES = 20, 250
NEIGHBOURS = 4  # On each side.
ARRIVALS_FOR_SUBJECTS = 1_000


class CutReader(Protocol):
    """Runs `work(snapshot, known=generation, day=day)` at the cut that was asked for."""

    def __call__(self, work: Callable[..., T]) -> T: ...


@dataclass(frozen=True, kw_only=True)
class Search:
    query: Query
    facets: tuple[tuple[Facet, str], ...] = ()  # A title must have every one.
    first_year: int | None = None
    last_year: int | None = None
    order: Order = "relevance"
    page: int = 1


@dataclass(frozen=True, kw_only=True)
class ResultPage:
    """One page of a longer list."""

    number: int
    last: int
    total: int

    @classmethod
    def of(cls, total: int, asked: int) -> "ResultPage":
        last = min(max(-(-total // TITLES_PER_PAGE), 1), MOST_PAGES)
        return cls(number=min(max(asked, 1), last), last=last, total=total)

    def among(self, items: Iterable[T]) -> Iterator[T]:
        return islice(items, (self.number - 1) * TITLES_PER_PAGE, self.number * TITLES_PER_PAGE)


@dataclass(frozen=True, kw_only=True)
class Results:
    page: ResultPage
    titles: list[Title]
    searched_for: str | None  # What was searched for, if that is not what was typed.
    facets: facets.Facets
    has_exact_counts: bool


@dataclass(frozen=True, kw_only=True)
class BookPage:
    title: Title
    particulars: Particulars
    shelf: list[Title]  # In order, with this title among them. Empty if it has no neighbours.


@dataclass(frozen=True, kw_only=True)
class JournalList:
    letters: set[str]
    page: ResultPage
    journals: list[JournalPage]


class PublicCatalogue:
    def __init__(self, read: CutReader, searcher: Searcher, rows: RowCache) -> None:
        self._read, self._searcher, self._rows = read, searcher, rows

    def search(self, search: Search, *, with_facets: bool = True) -> Results:
        return self._ask(partial(_results, search=search, with_facets=with_facets))

    def book(self, accession: str) -> BookPage | None:
        return self._ask(partial(_book_page, accession=accession))

    def arrivals(self, most: int) -> list[Title]:
        """The titles that came last, newest first."""
        return self._ask(lambda cut, index: _titles(cut, islice(index.latest_arrivals(), most)))

    def common_subjects(self) -> list[str]:
        """Those of the latest arrivals, the commonest first."""

        def subjects(cut: Cut, index: SearchIndex) -> list[str]:
            ids = [each.id for each in islice(index.latest_arrivals(), ARRIVALS_FOR_SUBJECTS)]
            return [each.value for each in facets.facets_of(index, ids, ()).get("subject", [])]

        return self._ask(subjects)

    def journal(self, code: str) -> JournalPage | None:
        def look(cut: Cut, index: SearchIndex) -> JournalPage | None:
            journal = JOURNALS.lookup(cut.state, code)
            return journal_page(cut, journal) if journal else None

        return self._ask(look)

    def journals(self, letter: str | None, page: int) -> JournalList:
        """In the order of their titles: all of them, or those that file under a letter."""

        def look(cut: Cut, index: SearchIndex) -> JournalList:
            journals = sorted_records(cut.state, JOURNALS.all(cut.state), by_title)
            filed = [(initial_of(journal), journal) for journal in journals]
            chosen = [x for initial, x in filed if letter in (None, initial)]
            part = ResultPage.of(len(chosen), page)
            return JournalList(
                letters={initial for initial, _ in filed},
                page=part,
                journals=[journal_page(cut, journal) for journal in part.among(chosen)],
            )

        return self._ask(look)

    def _ask(self, question: Callable[[Cut, SearchIndex], T]) -> T:
        def work(snapshot: Snapshot, known: Generation, day: Day) -> T:
            with snapshot.state(known, day) as state:
                present = snapshot.tables if known == snapshot.head else None
                every_day = snapshot.tables.cut(known.position, Day.max)
                cached = self._rows.over(state, snapshot, known, day)
                cut = Cut(cached, day, every_day, snapshot, present)
                return self._searcher.read(snapshot, known.position, day, partial(question, cut))

        return self._read(work)


def _results(cut: Cut, index: SearchIndex, search: Search, with_facets: bool) -> Results:
    must_be_in = facets.IS_IN in search.facets
    away = facets.off_the_shelf(cut.state) if must_be_in or with_facets else set()
    narrowing = Narrowing(
        keys=tuple(key(*facet) for facet in search.facets),
        first_year=search.first_year,
        last_year=search.last_year,
        without_serials=away if must_be_in else (),
    )
    hits = find(index, search.query, narrowing)
    page = ResultPage.of(index.count_works(hits.ids), search.page)
    counted = facets.counted_among(hits) if with_facets else ()
    shown = list(page.among(_one_for_each_work(hits.in_order(search.order))))
    searched, is_all_counted = hits.query, len(counted) == len(hits.ids)
    del hits  # What follows sets off the garbage collector, which would go through every hit.
    return Results(
        page=page,
        titles=_titles(cut, shown),
        searched_for=searched_instead(search.query, searched),
        facets=facets.facets_of(index, counted, away),
        has_exact_counts=is_all_counted,
    )


def _book_page(cut: Cut, index: SearchIndex, accession: str) -> BookPage | None:
    book = BOOKS.lookup(cut.state, accession)
    if book is None:
        return None
    title, shelf = title_of(cut.state, book.serial, cut.date), []
    if place := shelf_key(book.copy.call_number):
        before, after = (
            _titles(cut, islice(_one_for_each_work(along, book.work), NEIGHBOURS))
            for along in (index.along_the_shelf(place, backwards=way) for way in (True, False))
        )
        shelf = [*reversed(before), title, *after] if before or after else []
    return BookPage(title=title, particulars=particulars_of(cut.state, book), shelf=shelf)


def _one_for_each_work(found: Iterable[Found], *left_out: int) -> Iterator[Found]:
    seen = set(left_out)
    for each in found:
        if each.work not in seen:
            seen.add(each.work)
            yield each


def _titles(cut: Cut, found: Iterable[Found]) -> list[Title]:
    return [
        with_bound_volumes(cut, journal)
        if (journal := cut.state.get(JOURNALS.records, each.work))
        else title_of(cut.state, each.serial, cut.date)
        for each in found
    ]
