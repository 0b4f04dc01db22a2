"""A search's results as a listing."""

from itertools import islice

from msgspec.structs import astuple

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import words
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.library import identity
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing, columns_of
from stackroom.projections.names import Namer
from stackroom.projections.search.entries import HEADING
from stackroom.projections.search.hits import Hit, hit
from stackroom.projections.search.index import SearchIndex
from stackroom.projections.search.query import MOST_CHARACTERS, Query
from stackroom.projections.search.ranking import Narrowing, find
from stackroom.projections.search.searcher import Searcher
from stackroom.projections.search.tokens import key
from stackroom.store.log.chain import Generation


def results(
    snapshot: Snapshot,
    searcher: Searcher,
    query: Query,
    known: Generation,
    day: Day,
    limit: int,
    keys: tuple[str, ...] = (),
) -> Listing:
    if query == Query():
        raise UsageError("give some words, or an author, title, subject, ISBN or call number")
    if limit < 1:
        raise UsageError(f"limit must be at least 1, not {limit}")

    def search(index: SearchIndex) -> tuple[Query, int, list[int]]:
        hits = find(index, query, Narrowing(keys))
        best = islice(hits.in_order(), min(limit, len(hits.ids)))
        return hits.query, len(hits.ids), [each.serial for each in best]

    searched, total, best = searcher.read(snapshot, known.position, day, search)
    title = "Search" if total == len(best) else f"Search: best {limit} of {total:,}"
    extra = {"as_of": day.isoformat(), "generation": known.number, "total": total}
    if instead := searched_instead(query, searched):
        title += f". Nothing matched as typed; searched for “{instead}” instead"
        extra["searched_for"] = instead
    with snapshot.state(known, day) as state:
        names = Namer(state)
        return Listing(
            title=title,
            columns=columns_of(Hit),
            rows=[names.fields(hit(state, serial, day)) for serial in best],
            options=names.fields(query),
            as_of=day.isoformat(),
            generation=known.number,
            library=identity(state).name,
            extra=extra,
        )


def under_heading(
    snapshot: Snapshot,
    searcher: Searcher,
    kind: str,
    code: str,
    known: Generation,
    day: Day,
    limit: int,
) -> Listing:
    """The books with a subject or in a series, in the order of a search for its words."""
    register = REGISTERS[kind]
    with snapshot.state(known, day) as state:
        heading = register.lookup(state, code)
    if heading is None:
        raise UsageError(f"there is no {register.noun} {quoted(code)}")
    text = " ".join(words(heading.label))[:MOST_CHARACTERS] or code
    query = Query(subject=text) if kind == "subject" else Query(title=text)
    return results(snapshot, searcher, query, known, day, limit, (key(HEADING, heading.serial),))


def searched_instead(asked: Query, searched: Query) -> str | None:
    """The words that were searched for, if they are not the ones that were typed."""
    return None if searched == asked else " ".join(filter(None, astuple(searched)))
