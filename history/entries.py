"""One entry as a form for correcting it needs it."""

from typing import Any

import msgspec

from stackroom.commands.amending.recovering import RecoveredCommand
from stackroom.domain.core.fields import Day
from stackroom.domain.history.amendments import version_at
from stackroom.history.choosing import one_entry
from stackroom.projections.amended import sentence_of
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.names import Namer
from stackroom.store.tables.revision import Revision


class LogEntry(msgspec.Struct, frozen=True):
    position: int  # Where it was first made.
    generation: int
    type: str
    date: Day
    sentence: str
    undone: bool
    # What its command was given, as JSON values. None if it cannot be corrected.
    fields: dict[str, Any] | None


def log_entry(snapshot: Snapshot, position: int) -> LogEntry:
    tables, position = snapshot.tables, one_entry(snapshot, None, position)
    version = version_at(tables, position)
    event, fields = snapshot.event(version or position), None
    if version and event.name in COMMANDS and not event.permanent:
        recovered = RecoveredCommand(event, position, Revision(tables).original(position), tables)
        fields = msgspec.to_builtins(recovered.fields(tables))
    names = Namer(tables)
    return LogEntry(
        position=position,
        generation=snapshot.generation_of(position).number,
        type=event.name,
        date=event.date,
        sentence=event.sentence(names) if event.replaces else sentence_of(snapshot, event, names),
        undone=not version,
        fields=fields,
    )
