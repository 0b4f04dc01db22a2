"""Deciding a long import before the writer's lock is taken, so that the desks can work meanwhile.

This is optimistic concurrency control. The batch is decided on a copy of the tables. It stands if
no table that it used has changed by the time it is done. If one has, it is decided on a new copy.
"""

import gc
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass
from functools import partial

from stackroom.commands.generation import Draft
from stackroom.commands.lines import Line
from stackroom.commands.outcome import Outcome
from stackroom.commands.processor import Batch, Processor, Stamp
from stackroom.projections.engine.fold import HEAD, Fold
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.store.errors import Conflict, LibraryError
from stackroom.store.log.chain import Generation
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.table_files import Start, TableFile, scratch_tables
from stackroom.store.tables.views import PERSONAL_REACH

_ALWAYS_CHANGING = {HEAD.name, PERSONAL_REACH.name}
MOST_TRIES = 3  # After so many the desks have to wait, or a busy library could never import.


def process_ahead(
    workspace: Workspace, batch: Batch, plan: Callable[[Snapshot], Iterable[Line]], stamp: Stamp
) -> Outcome | None:
    """As `process_plan`, for a batch that makes no keys and is long enough to repay the copy.

    None means that nothing was written, and that it is to be decided again with `process_plan`.
    """

    def decide(copy: TableFile, snapshot: Snapshot) -> _Decided:
        marks, draft = snapshot.tables.all_change_marks(), Draft(snapshot, workspace.folder.path)
        processor = Processor(draft, batch, is_import=True)
        processor.take_all(plan(snapshot))
        snapshot.tables.flush()
        used = snapshot.tables.names_read() - _ALWAYS_CHANGING
        return _Decided(processor, draft, copy, {name: marks.get(name, 0) for name in used}, stamp)

    for _ in range(MOST_TRIES):
        with ExitStack() as stack:
            try:
                copy = stack.enter_context(scratch_tables(workspace.folder.path))
                decided = workspace.try_out(copy, partial(decide, copy))
            except (LibraryError, OSError):
                return None  # There may be no room for a copy. Any other fault will be met again.
            outcome = decided.processor.outcome
            if not decided.processor.should_commit:
                return outcome
            with suppress(Conflict):
                workspace.write_to_log(decided.append)
            if outcome.generation:
                return outcome
        del decided
        gc.collect()  # Or its rows and events would be kept throughout the next try.
    return None


@dataclass(frozen=True)
class _Decided:
    processor: Processor
    draft: Draft
    copy: TableFile  # With the batch's events projected into it.
    marks: dict[str, int]  # The change marks of the tables that it used, from when it began.
    stamp: Stamp

    def append(self, now: Snapshot) -> Start | None:
        """Write the batch to the log, if it stands. Returns the copy if nothing came between."""
        then, outcome = self.draft.snapshot, self.processor.outcome
        added = now.head.position - then.head.position
        if now.head != then.head and not self._is_unaffected(now):
            return None
        label = self.stamp(now, self.processor.label(), outcome.refused)
        events = self.draft.events.moved_on(added) if added else self.draft.events
        generation = now.log.append(now.head, events, label)
        outcome.generation = generation.number
        return None if added else partial(self._closed_by, generation, now)

    def _is_unaffected(self, now: Snapshot) -> bool:
        has_read_log = self.draft.snapshot.has_read_log()
        return not has_read_log and now.tables.change_marks(self.marks) == self.marks

    def _closed_by(
        self, generation: Generation, now: Snapshot
    ) -> AbstractContextManager[StoredTables]:
        def close(tables: StoredTables) -> None:
            Fold(tables, now.keys, now.log.at).generation(generation)
            tables.flush()

        self.copy.write(close)
        return self.copy.reading()
