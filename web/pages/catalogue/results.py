"""The catalogue's front page, and the results of a search with the ways to narrow them.

A chosen facet is in the address as `with=subject:France`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from stackroom.projections.catalogue.browsing import Results, Search
from stackroom.projections.search.entries import Facet
from stackroom.projections.search.query import Query
from stackroom.projections.search.schema import Order
from stackroom.web.pages.catalogue.frame import page, public
from stackroom.web.pages.catalogue.languages import language_name
from stackroom.web.pages.search import FIELDS, query_of
from stackroom.web.visit import Answer, Visit

FACETS: dict[Facet, str] = {
    "availability": "Availability",
    "form": "Form",
    "subject": "Subject",
    "author": "Author",
    "decade": "Year",
    "language": "Language",
    "genre": "Genre",
    "series": "Series",
}
ORDERS: dict[Order, str] = {
    "relevance": "Best match",
    "newest": "Newest first",
    "oldest": "Oldest first",
    "title": "Title",
    "author": "Author",
    "shelf": "Call number",
}
MOST_CHOSEN = 12
ARRIVALS_IN_FRONT = 6


@dataclass(frozen=True)
class Choice:
    """A link that narrows the search, or that takes a condition off it."""

    label: str
    url: str
    titles: int | None = None


def catalogue(visit: Visit) -> Answer:
    search, library = _search(visit), visit.library.catalogue()
    if not (search.query != Query() or search.facets or search.first_year or search.last_year):
        arrivals, subjects = library.arrivals(ARRIVALS_IN_FRONT), library.common_subjects()
        return page(visit, "front", arrivals=arrivals, subjects=subjects)
    results = library.search(search)
    return page(
        visit,
        "results",
        results=results,
        conditions=list(_conditions(visit, search)),
        facets={name: list(_choices(visit, search, results, x)) for x, name in FACETS.items()},
        order=ORDERS[search.order],
        orders=[Choice(name, visit.here(sort=x, page=None)) for x, name in ORDERS.items()],
    )


def _search(visit: Visit) -> Search:
    asked, query = visit.query, query_of(visit)
    pairs = (each.partition(":") for each in dict.fromkeys(asked.all("with")))
    chosen = [(facet, value) for name, _, value in pairs for facet in FACETS if facet == name]
    usual: Order = "title" if query == Query() else "relevance"
    return Search(
        query=query,
        facets=tuple(chosen[:MOST_CHOSEN]),
        first_year=_year(asked["from"]),
        last_year=_year(asked["to"]),
        order=next((order for order in ORDERS if order == asked["sort"]), usual),
        page=asked.number("page") or 1,
    )


def _year(text: str) -> int | None:
    text = text.strip()
    return int(text) if text.isdecimal() and len(text) <= 4 else None


def _choices(visit: Visit, search: Search, results: Results, facet: Facet) -> Iterator[Choice]:
    values = results.facets.get(facet, [])
    if facet == "decade":
        values = sorted(values, key=lambda each: each.value.zfill(5), reverse=True)
    for value, titles in values:
        if (facet, value) not in search.facets:
            url = _with(visit, *search.facets, (facet, value))
            yield Choice(_label(facet, value), url, titles if results.has_exact_counts else None)


def _conditions(visit: Visit, search: Search) -> Iterator[Choice]:
    """All that the search asks for besides its words, each with the address that drops it."""
    for name, label in FIELDS.items():
        if text := getattr(search.query, name):
            yield Choice(f"{label}: {text}", visit.here(page=None, **{name: None}))
    for facet, value in search.facets:
        others = (each for each in search.facets if each != (facet, value))
        yield Choice(f"{FACETS[facet]}: {_label(facet, value)}", _with(visit, *others))
    for name, label, year in (("from", "From", search.first_year), ("to", "To", search.last_year)):
        if year is not None:
            yield Choice(f"{label} {year}", visit.here(page=None, **{name: None}))


def _with(visit: Visit, *facets: tuple[Facet, str]) -> str:
    return visit.here(page=None, **{"with": [":".join(each) for each in facets]})


def _label(facet: Facet, value: str) -> str:
    return language_name(value) if facet == "language" else value


ROUTES = [public("/catalogue", catalogue)]
