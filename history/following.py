"""Events in the public shape that other programs follow. See docs/python.md."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import msgspec

from stackroom.domain.core.messages import Event
from stackroom.domain.history.amendments import Amendment, Swap
from stackroom.domain.retention.links import has_links
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.link_codec import LinkCodec
from stackroom.projections.engine.workspace import Workspace
from stackroom.store.log.chain import GENERATION, STREAM, Generation, Stored, read_generation

# Fields that `LoggedEvent` has as attributes, and those that only the processor uses.
_NOT_DATA = frozenset((*Event.__struct_fields__, "swaps"))


@dataclass(frozen=True, kw_only=True)
class LoggedEvent:
    """One record of the log. It satisfies eventsourcing's `DomainEventProtocol`."""

    originator_id: str = STREAM
    originator_version: int  # Its position in the log, which is also its notification's id.
    type: str
    date: datetime.date
    data: dict[str, Any]
    replaces: int | None = None
    swaps: tuple[Swap, ...] = ()


class EventReader:
    def __init__(self, open_workspace: Callable[[], Workspace]) -> None:
        self._open_workspace = open_workspace
        self._cached: tuple[Generation, LinkCodec] | None = None

    def read(self, stored: Stored) -> LoggedEvent:
        if stored.topic == GENERATION:
            return _generation_record(read_generation(stored))
        event = self._codec_for(stored.topic).decode(stored)
        return LoggedEvent(
            originator_version=stored.position,
            type=event.name,
            date=event.date,
            data={name: value for name, value in _plain(event).items() if name not in _NOT_DATA},
            replaces=event.replaces or None,
            swaps=event.swaps if isinstance(event, Amendment) else (),
        )

    def _codec_for(self, topic: str) -> LinkCodec:
        """A codec remembers keys, and any new generation may have destroyed one."""
        workspace = self._open_workspace()
        needs_key = topic in EVENTS and (EVENTS[topic].sealed or has_links(EVENTS[topic]))
        if self._cached is None or (needs_key and self._cached[0] != workspace.log_head()):
            self._cached = workspace.read(lambda snapshot: (snapshot.head, snapshot.codec))
        return self._cached[1]


def _generation_record(generation: Generation) -> LoggedEvent:
    label = generation.label
    recorded = datetime.datetime.fromisoformat(label.recorded)
    return LoggedEvent(
        originator_version=generation.position,
        type=GENERATION,
        date=recorded.date(),
        data={
            "generation": generation.number,
            "first": generation.first,
            "recorded": recorded,
            "operator": label.operator,
            "source": label.source,
            "hash": generation.hash.hex(),
        },
    )


def _plain(value: Any) -> Any:
    """Dictionaries and lists in place of internal classes. Fields at their defaults are kept."""
    if isinstance(value, msgspec.Struct):
        value = msgspec.structs.asdict(value)
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items() if each is not msgspec.UNSET}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value
