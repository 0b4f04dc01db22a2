"""Which entries answer a query, and in what order."""

import heapq
from collections.abc import Collection, Iterator, Set
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, tee
from typing import NamedTuple

from stackroom.domain.books.call_numbers import shelf_key
from stackroom.domain.books.isbn import isbn_key
from stackroom.projections.search.entries import CODE, STANDARD_NUMBER
from stackroom.projections.search.index import Conditions, Found, SearchIndex
from stackroom.projections.search.matching import NOTHING, QueryMatcher, Way, phrase
from stackroom.projections.search.query import MOST_CHARACTERS, Query
from stackroom.projections.search.schema import Order
from stackroom.projections.search.spelling import respelled
from stackroom.projections.search.tokens import key


@dataclass(frozen=True)
class Narrowing:
    """Conditions that leave entries out, and have no say in the order of the rest."""

    keys: tuple[str, ...] = ()
    first_year: int | None = None
    last_year: int | None = None
    without_serials: Collection[int] = ()


class _Waiting(NamedTuple):
    lost: int  # The worth that these entries can no longer have.
    path: tuple[int, ...]  # The way taken on each scale so far.
    ids: set[int]
    without: Set[int] = frozenset()  # Most groups are never reached, so they are not yet taken out.


class Hits:
    """The entries that match a query as it stands."""

    def __init__(
        self, index: SearchIndex, query: Query, narrowing: Narrowing, *, is_unfinished: bool = False
    ) -> None:
        self.query = query
        self._index, self._matcher = index, QueryMatcher(index, query, is_unfinished=is_unfinished)
        keys = [phrase(each) for each in narrowing.keys]
        shelf = shelf_key(query.call_number[:MOST_CHARACTERS]) if query.call_number else None
        self._conditions = Conditions(
            match=NOTHING if shelf == "" else self._matcher.match(*keys),
            shelf=shelf,
            first_year=narrowing.first_year,
            last_year=narrowing.last_year,
            without_serials=narrowing.without_serials,
        )
        self._by_number = [] if shelf == "" else list(self._as_number(keys))
        self.ids = index.meeting(self._conditions)
        self.ids.update(*self._by_number)
        ties: Order = "shelf" if query.call_number else "relevance"
        self._groups = _ranked(index, self._matcher, self.ids, self._by_number, ties)

    def in_order(self, order: Order = "relevance") -> Iterator[Found]:
        if order != "relevance":
            return self._index.in_order(self.ids, order)
        return chain.from_iterable(self._index.in_order(*each) for each in self.best_first())

    def best_first(self) -> Iterator[tuple[set[int], Order]]:
        """Groups of entries that match equally well, each with the order that settles its ties."""
        # The facets and the page both go through them.
        self._groups, groups = tee(self._groups)
        return groups

    def _as_number(self, keys: list[str]) -> Iterator[set[int]]:
        """What is typed into the one box may be an ISBN, a barcode or a call number."""
        text = (self.query.words or "")[:MOST_CHARACTERS]
        if not any(map(str.isdigit, text)):
            return
        number = f"({phrase(key(STANDARD_NUMBER, isbn_key(text)))} OR {phrase(key(CODE, text))})"
        match = self._matcher.match(number, *keys, with_words=False)
        yield self._index.meeting(replace(self._conditions, match=match))
        shelf = shelf_key(text)
        if shelf and not text.isdigit() and shelf.startswith(self._conditions.shelf or ""):
            match = self._matcher.match(*keys, with_words=False)
            yield self._index.meeting(replace(self._conditions, match=match, shelf=shelf))


def _ranked(
    index: SearchIndex, matcher: QueryMatcher, ids: set[int], by_number: list[set[int]], ties: Order
) -> Iterator[tuple[set[int], Order]]:
    """Not a method: `Hits` keeps it, and the cycle would leave large sets to the collector."""
    for found in by_number:
        yield ids & found, "shelf"
        ids = ids - found
    for group in _by_score(index, matcher, ids):
        yield group, ties


def _by_score(index: SearchIndex, matcher: QueryMatcher, ids: set[int]) -> Iterator[set[int]]:
    """A best-first search, which stops costing anything once a page of results is full.

    A group waits under the best score that it could still reach. The best group is split by
    the next way of matching, until it has been placed on every scale.
    """
    scales = [[*ways, Way(0, "")] for ways in matcher.scales()]
    matching = cache(index.ids)
    waiting = [_Waiting(0, (0,), ids)] if ids else []
    while waiting:
        lost, path, group, without = heapq.heappop(waiting)
        group = group - without if without else group
        if len(path) > len(scales) or (len(group) == 1 and not waiting):
            yield group
            continue
        ways, at = scales[len(path) - 1], path[-1]
        found = group
        for match in filter(None, (ways[at].wider, ways[at].match)):
            found = found and found & matching(match)
        if found:
            heapq.heappush(waiting, _Waiting(lost, (*path, *[0] * ways[at].settles, 0), found))
        if len(found) < len(group):
            further = lost + ways[at].worth - ways[at + 1].worth
            heapq.heappush(waiting, _Waiting(further, (*path[:-1], at + 1), group, found))


def find(index: SearchIndex, query: Query, narrowing: Narrowing, *, respell: bool = True) -> Hits:
    """If nothing matches, the last word is taken to be unfinished, and then a word misspelt.

    A query is not changed merely because it has been narrowed to nothing.
    """
    hits = Hits(index, query, narrowing)
    if hits.ids or (narrowing != Narrowing() and Hits(index, query, Narrowing()).ids):
        return hits
    unfinished = QueryMatcher(index, query, is_unfinished=True).match()
    if unfinished and index.count(unfinished, 1):
        return Hits(index, query, narrowing, is_unfinished=True)
    better = respelled(index, query) if respell else None
    return Hits(index, better, narrowing) if better else hits
