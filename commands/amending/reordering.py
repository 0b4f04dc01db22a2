"""Letting a late command in ahead of later changes that have nothing to do with it.

An event that changes a record holds the whole record, so the date rules keep such events in order.
When the only ones in a command's way changed other fields, they are undone, and entered again
after it with their own dates.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from msgspec import UNSET, to_builtins
from msgspec.structs import replace

from stackroom.commands.amending.amend import plan_undo, record
from stackroom.commands.amending.recovering import RecoveredCommand
from stackroom.commands.amending.renumbering import FreshNumbers
from stackroom.commands.amending.typed import encode_typed
from stackroom.commands.generation import Draft
from stackroom.domain.core.messages import Command, Event, Refusal, Warned
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.core.state import Table
from stackroom.domain.history.amendments import EntriesUndone, version_at
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.library import IDENTITY
from stackroom.domain.orders.ledger import PostingEvent
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.engine.refold import project, true_from
from stackroom.projections.engine.watching import Reads, Watched
from stackroom.store.tables.revision import Rehearsal
from stackroom.store.tables.views import View

REASON = "It was entered again, after a late entry with an earlier date"

_WHOLE_RECORDS: set[Table[Any, Any]] = {
    IDENTITY,
    *(register.records for register in REGISTERS.values()),
}
_IDENTIFYING = {"date", *(register.field for register in REGISTERS.values())}


def make_room(draft: Draft, command: Command) -> list[Event]:
    """Undo the changes that stand in a command's way, and return them as they are to follow it.

    If that would not do, nothing is returned and the draft is left as it was.
    """
    tables = draft.snapshot.tables
    positions = sorted(set(_later_writes(draft, command)))
    events = [draft.event(version_at(tables, position)) for position in positions]
    if not events or not all(map(_is_a_change, events)):
        return []
    with suppress(Refusal):
        planner = plan_undo(draft, positions)
        revision = planner.refold.revision
        moved = [
            RecoveredCommand(event, position, revision.original(position), tables)
            for event, position in zip(events, positions, strict=True)
        ]
        given = {name for each in moved for name in each.fields(tables)} - _IDENTIFYING
        is_unrelated = given.isdisjoint(to_builtins(command))
        if is_unrelated and len(planner.changes) == len(positions):
            trial = _Trial(revision.revised(planner.end), planner.end)
            trial.enter(command)
            again = [trial.enter_again(each, FreshNumbers(tables)) for each in moved]
            record(draft, planner.changes, EntriesUndone, REASON, reentered=len(again))
            return again
    return []


def _later_writes(draft: Draft, command: Command) -> Iterator[int]:
    """The positions of the events that are dated after a command, on the records that it reads."""
    tables = draft.snapshot.tables
    reads: Reads = {}
    with suppress(Refusal):
        command.decide(Watched(tables, reads))
    for table in _WHOLE_RECORDS & reads.keys():
        for key in reads[table]:
            if (tables.changed(table, key) or command.date) > command.date:
                versions = tables.versions_from(table, key, 0)
                yield from (x.position for x in versions if x.day > command.date.toordinal())


def _is_a_change(event: Event) -> bool:
    """Whether its command leaves alone the fields that it is not given, and it moved no money."""
    if isinstance(event, PostingEvent) and event.entries:
        return False
    declared = fields_of(COMMANDS[event.name]) if event.name in COMMANDS else ()
    return any(field.default is UNSET and not field.required for field in declared)


class _Trial:
    """Commands decided one after another on a view, without anything being kept."""

    def __init__(self, state: View, position: int) -> None:
        self._state = Rehearsal(state, position)

    def enter(self, command: Command) -> None:
        decision = command.decide(self._state)
        event = decision.event if isinstance(decision, Warned) else decision
        self._project(replace(event, typed=encode_typed(command, event)))

    def enter_again(self, recovered: RecoveredCommand, fresh: FreshNumbers) -> Event:
        old, fields = recovered.event, recovered.fields(self._state)
        if recovered.added:
            raise Refusal("out-of-order", "it added a record, which must keep its place")
        event = recovered.decide(fields, self._state, fresh).event
        event = replace(event, typed=encode_typed(recovered.command(fields), event))
        self._project(event)
        return replace(
            event,
            id_digest=old.id_digest,
            content_digest=old.content_digest,
            personal_digest=old.personal_digest,
        )

    def _project(self, event: Event) -> None:
        self._state.position += 1
        self._state.day = true_from(event)
        project(event, self._state)
