"""Writing one generation: events are projected as they come, and reach the log together."""

from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import State
from stackroom.projections.engine.fold import Fold
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.store.errors import Conflict, LibraryError
from stackroom.store.log.chain import Generation, Label
from stackroom.store.log.pages import Pager, Stored

T = TypeVar("T")


class Draft:
    """A generation in the making. Unless it is committed, it leaves no trace."""

    def __init__(self, snapshot: Snapshot, folder: Path) -> None:
        self.snapshot = snapshot
        self.state: State = snapshot.tables  # With the events that have been added.
        self.committed: Generation | None = None
        self.position = snapshot.head.position  # The position of the last event added.
        self.erases = False
        self._read_log = snapshot.log.reader()
        self.fold = Fold(snapshot.tables, snapshot.keys, self.stored_at)
        self.events = Pager(folder)

    def add(self, event: Event) -> None:
        self.position += 1
        self.erases |= event.erases
        stored = Stored(self.position, event.name, self.snapshot.codec.encode(event))
        self.events.add(stored)
        # msgspec checks types only when decoding. Projecting what was read back means that
        # nothing is stored which a replay could not read, or would read differently.
        self.fold.event(stored)

    def event(self, position: int) -> Event:
        """An event of the log, or one added to this draft."""
        return self.snapshot.codec.decode(self.stored_at(position))

    def commit(self, label: Label) -> int:
        """Append the events to the log, and return the new generation's number."""
        self.snapshot.tables.flush()
        return self._append(label).number

    def stored_at(self, position: int) -> Stored:
        is_in_log = position <= self.snapshot.head.position
        return self._read_log(position) if is_in_log else self.events.at(position)

    def with_stored_tables(self) -> "Draft":
        """For work on the past, which needs the events so far to be in the snapshot's tables."""
        return self

    def _append(self, label: Label) -> Generation:
        snapshot = self.snapshot
        snapshot.keys.save()  # Before the log: a spare key is harmless, a missing one is not.
        self.committed = snapshot.log.append(snapshot.head, self.events, label)
        return self.committed


def write_generation(workspace: Workspace, work: Callable[[Draft], T]) -> T:
    """Run `work` on a draft, again from the start if another writer gets to the log first."""
    writing = _Writing(work, workspace.folder.path)
    while True:
        try:
            workspace.write(writing.attempt)
        except Conflict:
            continue
        except _RollBack:
            pass
        except (LibraryError, OSError):
            # Once the log has the batch it is done; the projections catch up on the next use.
            if not writing.is_in_log:
                raise
        if writing.erases:
            workspace.catch_up()  # This destroys the keys.
        return writing.result


class _RollBack(Exception):
    """Leaves the tables' transaction without committing it."""


class _Writing(Generic[T]):
    """The workspace may call `attempt` again, after growing or rebuilding the tables."""

    result: T

    def __init__(self, work: Callable[[Draft], T], folder: Path) -> None:
        self._work, self._folder = work, folder
        self.is_in_log = self.erases = False

    def attempt(self, snapshot: Snapshot) -> None:
        if self.is_in_log:
            raise _RollBack
        draft = Draft(snapshot, self._folder)
        self.result = self._work(draft)
        if draft.committed is None:
            raise _RollBack
        self.is_in_log, self.erases = True, draft.erases
        draft.fold.generation(draft.committed)
        snapshot.tables.flush()
