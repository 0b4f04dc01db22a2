"""The values by which a search can be narrowed, and how many of its titles have each."""

from collections import Counter, defaultdict
from collections.abc import Collection, Container
from typing import NamedTuple

from stackroom.domain.circulation.records import ASIDE, LOANS
from stackroom.domain.core.state import State
from stackroom.projections.search.entries import ON_THE_SHELF, Facet
from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.ranking import Hits

# The facets of a larger result are drawn from this many of its best entries, to keep a page quick.
MOST_COUNTED = 3_000
MOST_VALUES = 20
IS_IN: tuple[Facet, str] = ("availability", ON_THE_SHELF)


class FacetValue(NamedTuple):
    value: str
    titles: int


Facets = dict[Facet, list[FacetValue]]


def off_the_shelf(state: State) -> set[int]:
    return {serial for serial, _ in (*state.scan(LOANS), *state.scan(ASIDE))}


def counted_among(hits: Hits) -> Collection[int]:
    if len(hits.works) <= MOST_COUNTED:
        return hits.works
    best: list[int] = []
    for group, _ in hits.best_first():
        # Spread evenly, since neighbours in the index were catalogued together and are alike.
        best += sorted(group)[:: max(len(group) // (MOST_COUNTED - len(best)), 1)]
        if len(best) >= MOST_COUNTED:
            break
    return best[:MOST_COUNTED]


def facets_of(index: SearchIndex, ids: Collection[int], away: Container[int]) -> Facets:
    """Each facet's commonest values. A title counts once, however many copies it has."""
    by_work: defaultdict[int, set[tuple[Facet, str]]] = defaultdict(set)
    for serial, work, values in index.facets(ids):
        by_work[work].update(set(values) - {IS_IN} if serial in away else values)
    counts = Counter(value for values in by_work.values() for value in values)
    found: Facets = defaultdict(list)
    for (facet, value), titles in sorted(counts.items(), key=lambda each: (-each[1], each[0][1])):
        if len(found[facet]) < MOST_VALUES:
            found[facet].append(FacetValue(value, titles))
    return dict(found)
