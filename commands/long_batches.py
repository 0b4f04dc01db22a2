"""Writing a long batch on two cores: this process decides, and another writes the tables."""

from collections.abc import Callable
from contextlib import closing, suppress
from typing import NoReturn, TypeVar

from stackroom.commands.generation import Draft, write_generation
from stackroom.domain.core.messages import Event
from stackroom.projections.engine.link_codec import LinkCodec
from stackroom.projections.engine.projector import Projector, ProjectorFailed
from stackroom.projections.engine.sketch import Sketch
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workers import usable_cores
from stackroom.projections.engine.workspace import Workspace
from stackroom.store.errors import Conflict
from stackroom.store.folder import Folder
from stackroom.store.log.chain import Label
from stackroom.store.log.pages import Stored

T = TypeVar("T")


class _NeedsStoredTables(Exception):
    """The batch changes the past, which cannot be planned on a sketch."""


def write_long_generation(workspace: Workspace, work: Callable[[Draft], T]) -> T:
    """As `write_generation`, which does the work over again if two processes cannot finish it."""
    done: list[tuple[T, Draft]] = []

    def attempt(snapshot: Snapshot) -> None:
        with closing(_SketchedDraft(snapshot, workspace.folder)) as draft:
            done.append((work(draft), draft))

    if usable_cores() > 1:
        with suppress(_NeedsStoredTables, ProjectorFailed, Conflict):
            workspace.write_to_log(attempt)
    if not done:
        return write_generation(workspace, work)
    result, draft = done[0]
    if draft.committed and draft.erases:
        workspace.catch_up()  # This destroys the keys, or says why it cannot.
    return result


class _SketchedDraft(Draft):
    """Its snapshot's tables stay as they were before the batch."""

    def __init__(self, snapshot: Snapshot, folder: Folder) -> None:
        super().__init__(snapshot, folder.path)
        self.state = self._sketch = Sketch(snapshot.tables, self.position)
        self._encode = LinkCodec(self._sketch, snapshot.keys, self.stored_at).encode
        self._witness = folder.witness
        self._projector = Projector(folder.path, snapshot)

    def close(self) -> None:
        self._sketch.versions.clear()  # The garbage collector would take far longer over them.
        self._projector.close()

    def add(self, event: Event) -> None:
        self.position += 1
        self.erases |= event.erases
        if page := self.events.add(Stored(self.position, event.name, self._encode(event))):
            self._projector.add(page)
        self._sketch.take(event)

    def with_stored_tables(self) -> NoReturn:
        raise _NeedsStoredTables

    def commit(self, label: Label) -> int:
        # First, so that the log gets nothing that cannot be read back and projected.
        self._projector.finish(self.events.open_page())
        generation = self._append(label)
        self._projector.commit(generation)
        self._witness.note(generation.as_head)
        return generation.number
