"""From what a user asks to undo or correct, to the events that record it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from stackroom.commands.amending.planning import Planner, Rewrite, Target
from stackroom.commands.generation import Draft
from stackroom.domain.core import wording
from stackroom.domain.core.messages import Refusal
from stackroom.domain.history import consequences
from stackroom.domain.history.amendments import (
    AMENDMENTS,
    UNDONE,
    VERDICTS,
    Amendment,
    Cause,
    Swap,
    version_at,
)
from stackroom.store.log import clock


def plan_undo(draft: Draft, positions: Iterable[int]) -> Planner:
    """Dependents are undone too. They are among the plan's changes, for the caller to accept."""
    targets = _Targets(draft)
    for position in sorted(set(positions), reverse=True):
        targets.undo(position, "asked")
    while True:
        planner = Planner(draft, targets.changing(), redecide=targets.only_reverts_corrections)
        planner.run()
        orphans = set(_orphans(draft, planner))
        if not orphans:
            return planner
        for position in orphans:
            targets.undo(position, "dependent")


def plan_correction(draft: Draft, position: int, changes: Mapping[str, Any]) -> Planner:
    if isinstance(draft.event(position), Amendment):
        message = f"entry {position} is itself an undo or a correction; undo it instead"
        raise Refusal("cannot-undo", message)
    _check_amendable(draft, position)
    planner = Planner(draft, {position: Target(changes=changes)}, redecide=True)
    planner.run()
    return planner


def record(
    draft: Draft, changes: Iterable[Rewrite], kind: type[Amendment], reason: str, reentered: int = 0
) -> None:
    """Add the new versions to the draft, and then the amendment that makes them count."""
    swaps = []
    for change in changes:
        before, after = version_at(draft.snapshot.tables, change.position), change.version
        if change.new and not after:
            draft.add(change.new)
            after = draft.position
        swaps.append(Swap(position=change.position, before=before, after=after, cause=change.cause))
    draft.add(kind(reason=reason, swaps=tuple(swaps), reentered=reentered, date=clock.today()))


def _check_amendable(draft: Draft, position: int) -> None:
    if (event := draft.event(position)).permanent:
        message = (
            f"entry {position} ({wording.command(event.name)}) can be neither undone nor corrected"
        )
        raise Refusal("cannot-undo", message)
    if (verdict := draft.snapshot.tables.get(VERDICTS, position)) and verdict.version == UNDONE:
        message = f"entry {position} has been undone; to bring it back, undo entry {verdict.by}"
        raise Refusal("cannot-undo", message)


class _Targets:
    """The version that is wanted at each position. To undo an amendment is to revert its swaps."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._tables = draft, draft.snapshot.tables
        self.wanted: dict[int, Target] = {}
        self.only_reverts_corrections = True

    def undo(self, position: int, cause: Cause) -> None:
        if position in self.wanted and self.wanted[position].version == UNDONE:
            return
        if position not in self.wanted:
            _check_amendable(self._draft, position)
        event = self._draft.event(position)
        if isinstance(event, Amendment):
            for swap in event.swaps:
                self._revert(swap, position)
        else:
            self.only_reverts_corrections = False
        self.wanted[position] = Target(cause)

    def changing(self) -> dict[int, Target]:
        """Less any entry that is undone now and is to stay so."""
        return {
            position: target
            for position, target in self.wanted.items()
            if target.version or version_at(self._tables, position)
        }

    def _revert(self, swap: Swap, amendment: int) -> None:
        if self._version(swap.position) != swap.after:
            for later in self._later_amendments(swap.position, amendment):
                self.undo(later, "dependent")
        if not (swap.before and swap.after) and not self._tables.get(AMENDMENTS, swap.position):
            self.only_reverts_corrections = False
        self.wanted[swap.position] = Target("reverted", swap.before, replaced_at=amendment)

    def _version(self, position: int) -> int:
        target = self.wanted.get(position)
        return target.version if target else version_at(self._tables, position)

    def _later_amendments(self, position: int, after: int) -> Iterator[int]:
        """The amendments that chose a version for a position and still count, latest first."""
        for verdict in reversed(self._tables.versions_from(VERDICTS, position, after + 1)):
            if self._version(verdict.position):
                yield verdict.position


def _orphans(draft: Draft, planner: Planner) -> Iterator[int]:
    """Earlier events that a correction has made name a record which would now be undone."""
    tables, after = draft.snapshot.tables, planner.refold.revision.revised(planner.end)
    settled = {change.position for change in planner.changes}
    for table in consequences.RECORD_TABLES.values():
        for serial in planner.refold.revision.tails.get(table, ()):
            if (versions := tables.versions_from(table, serial, 0)) and not after.get(
                table, serial
            ):
                for position, _ in tables.index.entries(serial):
                    place = tables.place_of(position)
                    if 0 < place < versions[0].position and place not in settled:
                        yield place
