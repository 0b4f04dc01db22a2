"""Listings of the batches in the log."""

from msgspec.structs import asdict, replace

from stackroom.domain.core.state import Value
from stackroom.history.audit_listing import audit_listing
from stackroom.projections.engine.fold import GENERATIONS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing, columns_of
from stackroom.store.log.chain import Generation


class GenerationRow(Value):
    generation: int
    recorded: str
    operator: str
    source: str
    accepted: int
    refused: int
    hash: str


def all_generations(snapshot: Snapshot) -> Listing:
    rows = [asdict(_summary(each)) for _, each in snapshot.tables.scan(GENERATIONS)]
    return Listing(title="Generations", columns=columns_of(GenerationRow), rows=rows)


def one_generation(snapshot: Snapshot, number: int) -> Listing:
    row = _summary(snapshot.generation_asked_for(number))
    return replace(
        audit_listing(snapshot, generation=number),
        title=f"Generation {number}: {row.source}, entered by {row.operator} at "
        f"{row.recorded}; {row.accepted:,} accepted, {row.refused:,} refused",
        unprinted=("generation", "recorded", "operator", "type"),
        extra=asdict(row),
    )


def _summary(each: Generation) -> GenerationRow:
    return GenerationRow(
        generation=each.number,
        recorded=each.label.recorded,
        operator=each.label.operator,
        source=each.label.source,
        accepted=each.events,
        refused=each.label.refused,
        hash=each.hash.hex(),
    )
