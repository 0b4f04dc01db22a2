"""The values by which a search can be narrowed, and how many of its titles have each."""

from collections import Counter, defaultdict
from collections.abc import Collection, Container
from itertools import chain
from typing import NamedTuple

from stackroom.domain.circulation.records import ASIDE, LOANS
from stackroom.domain.core.state import State
from stackroom.projections.search.entries import ON_THE_SHELF, Facet
from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.ranking import Hits

# The facets of a larger result are drawn from this many of its best entries, to keep a page quick.
MOST_COUNTED = 2_000
MOST_VALUES = 20
IS_IN: tuple[Facet, str] = ("availability", ON_THE_SHELF)


class FacetValue(NamedTuple):
    value: str
    titles: int


Facets = dict[str, list[FacetValue]]


def off_the_shelf(state: State) -> set[int]:
    return {serial for serial, _ in (*state.scan(LOANS), *state.scan(ASIDE))}


def counted_among(hits: Hits) -> Collection[int]:
    if len(hits.ids) <= MOST_COUNTED:
        return hits.ids
    best: list[int] = []
    for group, _ in hits.best_first():
        # Spread evenly, since neighbours in the index were catalogued together and are alike.
        best += sorted(group)[:: max(len(group) // (MOST_COUNTED - len(best)), 1)]
        if len(best) >= MOST_COUNTED:
            break
    return best[:MOST_COUNTED]


def facets_of(index: SearchIndex, ids: Collection[int], away: Container[int]) -> Facets:
    """Each facet's commonest values. A title counts once, however many copies it has."""
    by_work: dict[int, Collection[str]] = {}
    is_in = ":".join(IS_IN)
    for serial, work, values in index.facets(ids):
        own = [x for x in values if x != is_in] if serial in away else values
        by_work[work] = {*by_work[work], *own} if work in by_work else own
    counts = Counter(chain.from_iterable(by_work.values()))
    found: defaultdict[str, list[FacetValue]] = defaultdict(list)
    for text in sorted(sorted(counts), key=counts.__getitem__, reverse=True):
        facet, _, value = text.partition(":")
        if len(found[facet]) < MOST_VALUES:
            found[facet].append(FacetValue(value, counts[text]))
    return dict(found)
