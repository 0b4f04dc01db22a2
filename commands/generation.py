"""Writing one generation: events are projected as they come, and reach the log together."""

from collections.abc import Callable
from typing import TypeVar

from stackroom.domain.messages import Event
from stackroom.projections import codec
from stackroom.projections.fold import Fold
from stackroom.projections.snapshot import Snapshot
from stackroom.projections.workspace import Workspace
from stackroom.store.errors import Conflict, LibraryError
from stackroom.store.log import Generation, Label
from stackroom.store.pages import Pager, Stored

T = TypeVar("T")


class Draft:
    """A generation in the making. Unless it is committed, it leaves no trace."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.committed: Generation | None = None
        self._fold = Fold(snapshot.tables, snapshot.keys)
        self._events = Pager()
        self._position = snapshot.head.position
        self._encoders: dict[str, Callable[[Event], bytes]] = {}

    def add(self, event: Event) -> None:
        self._position = position = self._position + 1
        name = event.name
        if name not in self._encoders:
            self._encoders[name] = codec.encoder(type(event), self.snapshot.keys)
        stored = self._encoders[name](event)
        self._events.add(Stored(position, name, stored))
        # msgspec checks types only when decoding. Projecting what was read back means that
        # nothing is stored which a replay could not read, or would read differently.
        self._fold.event(position, name, stored)

    def event(self, position: int) -> Event:
        """An event of the log, or one added to this draft."""
        if position <= self.snapshot.head.position:
            return self.snapshot.event(position)
        stored = self._events.at(position)
        return codec.decode(stored.topic, stored.state, self.snapshot.keys)

    def commit(self, label: Label) -> int:
        snapshot = self.snapshot
        snapshot.tables.flush()
        snapshot.keys.save()  # Before the log: a spare key is harmless, a missing one is not.
        self.committed = snapshot.log.append(snapshot.head, self._events, label)
        return self.committed.number


class _Dropped(Exception):
    """Leaves the tables' transaction without committing it."""


def write_generation(workspace: Workspace, work: Callable[[Draft], T]) -> T:
    """Run `work` on a draft, again from the start if another writer gets to the log first."""
    results: list[T] = []
    written: list[Generation] = []

    def attempt(snapshot: Snapshot) -> None:
        if written:  # The tables failed after the log's commit, and are trying again.
            raise _Dropped
        draft = Draft(snapshot)
        results.append(work(draft))
        if draft.committed is None:
            raise _Dropped
        written.append(draft.committed)
        Fold(snapshot.tables, snapshot.keys).generation(draft.committed)
        snapshot.tables.flush()

    while True:
        try:
            workspace.write(attempt)
        except Conflict:
            continue
        except _Dropped:
            pass
        except (LibraryError, OSError):
            # Once the log has the batch it is done; the projections catch up on the next use.
            if not written:
                raise
        return results[-1]
