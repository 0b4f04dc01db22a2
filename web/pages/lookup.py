"""Scan an ISBN and choose a record. What follows the choice is in `from_lookup`."""

from typing import TYPE_CHECKING, Any

from stackroom.domain.core.errors import UsageError
from stackroom.services.lookup.queries import LookupQuery, parse_query
from stackroom.services.lookup.sources import LookupSettings
from stackroom.services.settings import Settings
from stackroom.web.routing import get
from stackroom.web.visit import Answer, Visit

if TYPE_CHECKING:
    from stackroom.services.lookup.found import FoundRecord

MOST_HELD = 5


def look_up(visit: Visit) -> Answer:
    chosen = Settings(visit.library.path).read(LookupSettings).sources
    shown: dict[str, Any] = {"has_sources": bool(chosen), "query": None, "refusal": None}
    if not (typed := visit.query.text("q")):
        return visit.page("lookup/find", **shown)
    try:
        query = parse_query(typed)
    except UsageError as error:
        return visit.page("lookup/find", 422, **shown | {"refusal": str(error)})
    held, first = _held(visit, query), visit.query.number("first")
    # A number that is held is not sent anywhere, unless the user asks by choosing a first source.
    is_settled = bool(held) and query.index != "title" and first is None
    addresses = [] if is_settled else [each.address for each in chosen[first or 0 :]]
    findings = visit.library.lookup(typed, source=addresses) if addresses else None
    following = (first or 0) + (findings.asked if findings else 0)
    return visit.page(
        "lookup/find",
        **shown | {"query": query},
        held=held,
        findings=findings,
        records=[(_kept(visit, each), each) for each in (findings.records if findings else ())],
        following=(following, chosen[following].source.name) if following < len(chosen) else None,
    )


def _held(visit: Visit, query: LookupQuery) -> list[dict[str, Any]]:
    """One copy of each title that the library has with this number, or with these words."""
    wanted: dict[str, Any] = {"title" if query.index == "title" else "isbn": query.text}
    titles: dict[object, dict[str, Any]] = {}
    for row in visit.library.search(**wanted).rows:
        titles.setdefault((row["title"], row["author"], row["year"], row["volume"]), row)
    return list(titles.values())[:MOST_HELD]


def _kept(visit: Visit, found: "FoundRecord") -> str:
    key = visit.new_id()
    visit.site.looked_up.put(key, found)
    return key


ROUTES = [get("/look-up", look_up, "staff")]
