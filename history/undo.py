"""`undo` and `correct`: choosing the entries, writing the amendment and saying what it did."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal

import msgspec

from stackroom.commands.amending.amend import plan_correction, plan_undo, record
from stackroom.commands.amending.planning import Planner, Rewrite
from stackroom.commands.arguments import parse_arguments
from stackroom.commands.generation import Draft, write_generation
from stackroom.commands.outcome import AmendmentOutcome, Dependent, Refused, Remark
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Text
from stackroom.domain.core.messages import Event, Refusal
from stackroom.domain.core.state import Value
from stackroom.domain.history.amendments import (
    Action,
    Amendment,
    EntriesUndone,
    EntryCorrected,
    action_between,
)
from stackroom.history.choosing import one_entry, several_entries
from stackroom.history.undo_messages import dependents_in_words, warnings_about
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.event_values import briefly
from stackroom.projections.names import Namer
from stackroom.store.log import clock

MOST_LISTED = 100


class AmendmentRequest(msgspec.Struct, frozen=True, kw_only=True):
    reason: str
    dry_run: bool = False
    operator: str | None = None
    with_dependents: bool = False
    # Is told the type of each event that would change, and raises to forbid it.
    authorise: Callable[[str], None] | None = None


class _Reason(Value):
    reason: Text


def undo(
    workspace: Workspace,
    request: AmendmentRequest,
    generation: int | None,
    positions: Sequence[int],
) -> AmendmentOutcome:
    def plan(draft: Draft) -> Planner:
        return plan_undo(draft, several_entries(draft.snapshot, generation, positions))

    return write_generation(
        workspace, lambda draft: _Amending(draft, request, EntriesUndone).run(plan)
    )


def correct(
    workspace: Workspace,
    request: AmendmentRequest,
    generation: int | None,
    position: int | None,
    changes: Mapping[str, Any],
) -> AmendmentOutcome:
    if not isinstance(changes, Mapping):
        raise UsageError("give the fields to change as a mapping from names to their right values")

    def plan(draft: Draft) -> Planner:
        return plan_correction(draft, one_entry(draft.snapshot, generation, position), changes)

    return write_generation(
        workspace, lambda draft: _Amending(draft, request, EntryCorrected).run(plan)
    )


class _Amending:
    def __init__(self, draft: Draft, request: AmendmentRequest, kind: type[Amendment]) -> None:
        self._draft, self._request, self._kind = draft, request, kind
        self._source = kind.name.lower()
        self._names = Namer(draft.snapshot.tables)
        self._outcome = AmendmentOutcome()

    def run(self, plan: Callable[[Draft], Planner]) -> AmendmentOutcome:
        draft, request, outcome = self._draft, self._request, self._outcome
        reason = parse_arguments(_Reason, {"reason": request.reason}, self._source).reason
        try:
            planner = plan(draft)
            outcome.dependents = sorted(self._dependents(planner), key=lambda each: each.position)
            self._check(planner)
        except Refusal as refusal:
            outcome.refused.append(
                Refused(self._source, 1, refusal.code, refusal.message, refusal.field)
            )
            return outcome
        outcome.warnings = [
            Remark(None, None, x) for x in dict.fromkeys(warnings_about(planner, self._names))
        ]
        entries = [change for change in planner.changes if not _is_of_amendment(change)]
        listed = entries[:MOST_LISTED]
        before = [change.old.sentence(self._names) if change.old else None for change in listed]
        record(draft, planner.changes, self._kind, reason)
        outcome.accepted = len(entries)
        outcome.listing = list(map(self._line, listed, before))
        if request.dry_run:
            from stackroom.history.effects import effects

            outcome.effects = list(effects(draft, planner.refold.revision))
        else:
            outcome.generation = draft.commit(clock.label(request.operator, self._source))
        return outcome

    def _check(self, planner: Planner) -> None:
        if authorise := self._request.authorise:
            for name in {_event_of(change).name for change in planner.changes}:
                authorise(name)
        # Reverting a correction works its dependents out again, which needs no permission.
        needs_consent = ("undone",) if planner.redecide else ("undone", "corrected", "restored")
        lost = [each for each in self._outcome.dependents if each.action in needs_consent]
        if lost and not self._request.with_dependents:
            raise Refusal("has-dependents", dependents_in_words(lost, planner.objections))
        if planner.objections:
            raise planner.objections[0]

    def _dependents(self, planner: Planner) -> Iterator[Dependent]:
        for change in planner.changes:
            if change.cause == "dependent":
                action = action_between(change.old, change.new)
                yield self._dependent(change.position, _event_of(change), action)
        for position, event in planner.unchanged:
            yield self._dependent(position, event, "unchanged")

    def _dependent(
        self, position: int, event: Event, action: Action | Literal["unchanged"]
    ) -> Dependent:
        return Dependent(
            position=position,
            generation=self._draft.snapshot.generation_of(position).number,
            date=event.date.isoformat(),
            type=event.name,
            sentence=event.sentence(self._names),
            action=action,
        )

    def _line(self, change: Rewrite, before: str | None) -> Remark:
        """`before` was put into words while its records still had their old names."""
        old, new = change.old, change.new
        if new is None:
            said = f"Undid entry {change.position}: {before}"
        elif old is None:
            said = f"Restored entry {change.position}: {new.sentence(self._names)}"
        else:
            was, now = briefly(old, new, self._names)
            said = f"Corrected entry {change.position}: {new.sentence(self._names)}"
            said += f" Before: {was}. Now: {now}." if was else ""
        return Remark(self._source, change.position, said)


def _event_of(change: Rewrite) -> Event:
    event = change.old or change.new
    assert event
    return event


def _is_of_amendment(change: Rewrite) -> bool:
    return isinstance(_event_of(change), Amendment)
