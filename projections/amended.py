"""How an entry that has been undone or corrected appears in a history."""

from typing import Literal

import msgspec

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.history.amendments import UNDONE, VERDICTS, Amendment
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.names import Namer


class Amended(msgspec.Struct, frozen=True):
    """Why a version of an entry no longer counts, and the amendment that says so."""

    status: Literal["undone", "corrected"]
    position: int
    generation: int
    recorded: str
    operator: str
    reason: str

    def in_words(self) -> str:
        when = f"on {self.recorded[:10]} (generation {self.generation})"
        return f"{self.status} by {self.operator} {when}: {self.reason}"


def amended(
    snapshot: Snapshot, position: int, event: Event, known: int | None = None
) -> Amended | None:
    """None if this version counts, now or else as known after the position `known`."""
    state = snapshot.tables if known is None else snapshot.tables.cut(known, Day.max)
    verdict = state.get(VERDICTS, event.replaces or position)
    if verdict is None or verdict.version == position:
        return None
    amendment, generation = snapshot.event(verdict.by), snapshot.generation_of(verdict.by)
    assert isinstance(amendment, Amendment)
    return Amended(
        status="undone" if verdict.version == UNDONE else "corrected",
        position=verdict.by,
        generation=generation.number,
        recorded=generation.label.recorded,
        operator=generation.label.operator,
        reason=amendment.reason,
    )


def sentence_of(snapshot: Snapshot, event: Event, names: Namer) -> str:
    """An event's own sentence, saying also which entry it corrects or takes back."""
    sentence = names.sentence(event)
    if event.replaces:
        return f"Entry {event.replaces} now reads: {sentence}"
    if isinstance(event, Amendment) and len(event.asked) == 1:
        return f"{sentence} It read: {names.sentence(snapshot.event(event.asked[0].before))}"
    return sentence
