"""A search's results as a listing."""

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.library import identity
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing, columns_of
from stackroom.projections.names import Namer
from stackroom.projections.search.hits import Hit, hit
from stackroom.projections.search.ranking import Query
from stackroom.projections.search.searcher import Searcher
from stackroom.store.log.chain import Generation


def results(
    snapshot: Snapshot, searcher: Searcher, query: Query, known: Generation, day: Day, limit: int
) -> Listing:
    if query == Query():
        raise UsageError("give some words, or an author, title, subject, ISBN or call number")
    if limit < 1:
        raise UsageError(f"limit must be at least 1, not {limit}")
    with snapshot.state(known, day) as state:
        total, best = searcher.search(snapshot, state, known.position, day, query, limit)
        names = Namer(state)
        return Listing(
            title="Search" if total == len(best) else f"Search: best {limit} of {total:,}",
            columns=columns_of(Hit),
            rows=[names.fields(hit(state, serial, day)) for serial in best],
            options=names.fields(query),
            as_of=day.isoformat(),
            generation=known.number,
            library=identity(state).name,
            extra={"as_of": day.isoformat(), "generation": known.number, "total": total},
        )
