"""Undoing and correcting earlier events. docs/architecture.md explains the mechanism."""

from typing import ClassVar, Literal, TypeAlias

from stackroom.domain.core.messages import Event, Names
from stackroom.domain.core.state import State, Table, Value

UNDONE = 0
# Why a version changed: the user named it, it depended on one that they named, or an amendment
# that had chosen it was undone.
Cause: TypeAlias = Literal["asked", "dependent", "reverted"]
Action: TypeAlias = Literal["undone", "corrected", "restored"]


def action_between(old: object, new: object) -> Action:
    """What has become of an entry, given its versions. Anything false stands for none."""
    return "undone" if not new else "corrected" if old else "restored"


class Swap(Value):
    """Which version counts at one place in the history, before an amendment and after it.

    Each version is given by its position in the log, or as `UNDONE`.
    """

    position: int
    before: int
    after: int
    cause: Cause = "asked"

    @property
    def action(self) -> Action:
        return action_between(self.before, self.after)


class Amendment(Event):
    """Any corrected versions come just before it in the log."""

    timeless = True
    verb: ClassVar[str]
    reason: str
    swaps: tuple[Swap, ...]
    # If it made room for a late entry: how many of the undone events follow that entry again.
    reentered: int = 0

    @property
    def asked(self) -> list[Swap]:
        return [swap for swap in self.swaps if swap.cause == "asked"]

    def sentence(self, names: Names) -> str:
        first, *others = self.asked
        what = f"{len(others) + 1:,} entries" if others else f"entry {first.position}"
        if dependents := sum(swap.cause == "dependent" for swap in self.swaps):
            what += f", with {dependents:,} that depended on {'them' if others else 'it'}"
        return f"{self.verb} {what}. Reason: {self.reason.removesuffix('.')}."


class EntriesUndone(Amendment):
    name = "Undo"
    verb = "Undid"


class EntryCorrected(Amendment):
    name = "Correct"
    verb = "Corrected"


class Verdict(Value):
    version: int
    by: int  # The position of the amendment that chose this version.


# By position, for each event that has been amended.
VERDICTS = Table("verdict", int, Verdict)
# By position: every amendment.
AMENDMENTS = Table("amendment", int, bool)
# By position: the events that Stackroom entered again, which are no commands of their batch.
REENTERED = Table("reentered", int, bool)
# By an amendment's position and serial: the kind of each record whose history it rewrote.
REWRITTEN = Table("rewritten", tuple[int, int], str)


def version_at(state: State, position: int) -> int:
    """The position of the version that counts at a place in the history, or `UNDONE`."""
    verdict = state.get(VERDICTS, position)
    return verdict.version if verdict else position
