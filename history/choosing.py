"""Which entries a user means by a generation or by positions."""

from collections.abc import Sequence

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.core.messages import Refusal
from stackroom.domain.history.amendments import (
    AMENDMENTS,
    VERDICTS,
    Amendment,
    EntryCorrected,
    version_at,
)
from stackroom.domain.history.omitted import Omitted
from stackroom.projections.engine.snapshot import Snapshot


def several_entries(
    snapshot: Snapshot, generation: int | None, positions: Sequence[int]
) -> list[int]:
    """Of a generation, only the entries that no later generation has undone."""
    if (generation is None) == (not positions):
        raise UsageError("say which entries: give either a generation or their positions")
    if generation is None:
        return [_first_position(snapshot, position) for position in positions]
    batch = snapshot.generation_asked_for(generation)
    entries = list(range(batch.first, batch.position))
    if snapshot.tables.get(AMENDMENTS, entries[-1]):  # Any others are the versions that it chose.
        entries = entries[-1:]
    if batch.label.omitted:
        entries = [at for at in entries if not isinstance(snapshot.event(at), Omitted)]
    standing = [at for at in entries if version_at(snapshot.tables, at)]
    if not standing:
        verdict = snapshot.tables.get(VERDICTS, entries[0]) if entries else None
        by = (
            f"; to bring it back, undo generation {snapshot.generation_of(verdict.by).number}"
            if verdict
            else ""
        )
        raise Refusal("cannot-undo", f"generation {generation} has nothing left to undo{by}")
    return sorted(standing + _displaced(snapshot, entries, set(standing)))


def _displaced(snapshot: Snapshot, entries: list[int], standing: set[int]) -> list[int]:
    """Those that a late entry of the same batch undid. Undoing the rest would bring them back."""
    verdicts = ((at, snapshot.tables.get(VERDICTS, at)) for at in entries if at not in standing)
    return [at for at, verdict in verdicts if verdict and verdict.by in standing]


def one_entry(snapshot: Snapshot, generation: int | None, position: int | None) -> int:
    """A generation that corrected an entry stands for that entry."""
    if (generation is None) == (position is None):
        raise UsageError("say which entry: give either its generation or its position")
    if position is not None:
        return _first_position(snapshot, position)
    batch = snapshot.generation_asked_for(generation)
    if isinstance(last := snapshot.event(batch.position - 1), Amendment):
        return last.asked[0].position if isinstance(last, EntryCorrected) else batch.position - 1
    entries = list(snapshot.entries_of(batch))
    if len(entries) != 1:
        raise UsageError(
            f"generation {generation} has {len(entries):,} entries, at positions {entries[0]} to "
            f"{entries[-1]}; give the position of the one to correct"
        )
    return entries[0]


def _first_position(snapshot: Snapshot, position: int) -> int:
    """An entry is known by where it was first made, however often it has been corrected."""
    last = snapshot.head.position
    if type(position) is not int or not 0 < position < last:
        raise UsageError(f"there is no entry {quoted(position)}; the latest is {last - 1}")
    if (batch := snapshot.generation_of(position)).position == position:
        raise UsageError(
            f"there is no entry {position}; that position closes generation {batch.number}"
        )
    return snapshot.event(position).replaces or position
