"""Keeps a library's projections up to date with its log, and hands them out to read or to write."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Protocol, TypeVar

import msgspec

from stackroom.domain.library import identity
from stackroom.domain.people.records import TO_ERASE
from stackroom.projections.engine import unlinkings
from stackroom.projections.engine.fold import HEAD, Fold
from stackroom.projections.engine.shared_read import Overtaken, SharedRead
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.version import VERSION, version
from stackroom.store.errors import Busy, Damaged, LibraryError, TablesDamaged
from stackroom.store.folder import Folder
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation, Head, Stored
from stackroom.store.log.keys import Keyring
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.table_files import Start, TableFile

T = TypeVar("T")

# How long a reader waits for a writer that is between its two commits.
MOMENT_SECONDS = 0.5
# Projecting this many events at once is a large change.
MANY_EVENTS = 200
# So many are projected into new files, since one transaction on those in use must fit in memory.
VERY_MANY_EVENTS = 20_000


class Progress(Protocol):
    """Wraps the items of a long piece of work, to show how far it has come."""

    def __call__(self, items: Iterable[T], total: int, label: str) -> Iterable[T]: ...


def unwatched(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    return items


class Workspace:
    """Safe to share between threads. Readers never wait for a batch that is being decided."""

    def __init__(self, folder: Folder, progress: Progress = unwatched) -> None:
        self.folder, self.progress = folder, progress
        self.time_zone: str | None = None  # The library's, when it was last read or written.
        # Run on the new state once the lock is free, after a large batch or a rebuild.
        self.after_large_change: Callable[[Snapshot], None] | None = None
        self._has_large_change = False
        self._held: TableFile | None = None
        self._holding = threading.Lock()
        self._shared = SharedRead()

    def close(self) -> None:
        self.release()
        self.folder.close()

    def release(self) -> None:
        """Let go of the projections, and leave the folder open."""
        if self._held:
            self._held.close()
            self._held = None

    def read(self, work: Callable[[Snapshot], T]) -> T:
        """Run `work` on current projections; if they prove damaged, on rebuilt ones."""
        if shared := self._shared.tables(self.log_head):
            return self._run(work, shared)
        self._remove_leftovers()
        for _ in range(2):  # A writer may have just finished, and then no lock is needed.
            with suppress(TablesDamaged), self._reading() as tables:
                if self._is_current(tables) or self._is_being_committed(tables):
                    return self._run(work, tables)
        with self.folder.writing():
            result = self._retry_after_rebuild(lambda: self._read_current(work))
        self._follow_large_change()
        return result

    def read_together(self, work: Callable[[], T]) -> T:
        """Run `work` with one transaction for all its reads; failing that, again with one each."""
        self._remove_leftovers()
        with suppress(TablesDamaged, Overtaken), self._reading() as tables:
            if self._is_current(tables):
                return self._shared.run(work, tables)
        return work()

    def write(self, work: Callable[[Snapshot], T]) -> T:
        """Run `work` as the only writer. Its changes to the tables are kept unless it raises."""
        with self._as_only_writer():
            return self._retry_after_rebuild(lambda: self._write_current(work))

    def write_to_log(self, work: Callable[[Snapshot], Start | None]) -> None:
        """As `write`, for work that appends a large batch to the log. The tables then catch up.

        It may return tables that are up to date already, to be copied if that is quicker.
        """
        with self._as_only_writer():
            ready = self._retry_after_rebuild(lambda: self._read_current(work))
            self._has_large_change = True
            with suppress(LibraryError, OSError):  # If this fails, they do so on their next use.
                self._ensure_current(ready)

    def try_out(self, copy: TableFile, work: Callable[[Snapshot], T]) -> T:
        """Run `work` on a copy of the tables, which it makes in an empty file. Nobody waits."""
        self.catch_up()
        return copy.fill(partial(self._run, work), self._reading)

    def catch_up(self) -> None:
        """Bring the projections up to date with the log, and finish any forgetting."""
        self.read(lambda _: None)

    def rebuild(self, *, accept_fork: bool = False) -> Generation:
        """With `accept_fork`, go on from the log even if it lacks what this folder has seen."""
        with self.folder.writing():
            if accept_fork:
                self._accept_fork()
            self._rebuild()
            self._retry_after_rebuild(self._ensure_current)
            return self.log_head()

    def rebuild_if_unsound(self) -> None:
        """Rebuild the projections if their file is not a sound LMDB file."""

        def sound() -> bool:
            with suppress(TablesDamaged), self._open_tables() as file:
                return not file.faults()
            return True  # Those that cannot even be opened are rebuilt on their next use.

        if not sound():
            with self.folder.writing():
                if not sound():
                    self._rebuild()

    @contextmanager
    def _as_only_writer(self) -> Iterator[None]:
        with self.folder.writing():
            if self.folder.is_shared:  # Other machines need not wait for this one to catch up.
                self._retry_after_rebuild(self._ensure_current)
            with self.folder.backend.turn():
                yield
        self._follow_large_change()

    def _follow_large_change(self) -> None:
        if self._has_large_change and self.after_large_change:
            self._has_large_change = False
            with suppress(LibraryError):  # The change itself is made, and this only saves time.
                self.read(self.after_large_change)

    def _remove_leftovers(self) -> None:
        """A crash can leave old tables behind, and in them the name of someone now forgotten."""
        if self.folder.tables.leftovers():
            with suppress(Busy), self.folder.writing(seconds=0):
                self.folder.tables.sweep()

    def _retry_after_rebuild(self, attempt: Callable[[], T]) -> T:
        try:
            return attempt()
        except TablesDamaged:
            self._rebuild()
            return attempt()

    def _read_current(self, work: Callable[[Snapshot], T]) -> T:
        self._ensure_current()
        with self._reading() as tables:
            return self._run(work, tables)

    def _write_current(self, work: Callable[[Snapshot], T]) -> T:
        self._ensure_current()
        with self._open_tables() as file:
            result, head = file.write(lambda x: (self._run(work, x), x.need(HEAD, 0)))
        self.folder.witness.note(head.as_head)
        self._has_large_change |= head.position - head.first >= MANY_EVENTS
        return result

    def _run(self, work: Callable[[Snapshot], T], tables: StoredTables) -> T:
        self.time_zone = identity(tables).time_zone
        with clock.in_zone(self.time_zone):
            return work(Snapshot(tables, self.folder.log, Keyring(self.folder.keys)))

    def _is_current(self, tables: StoredTables) -> bool:
        if not _is_usable(tables) or (head := tables.need(HEAD, 0)) != self.log_head():
            return False
        if (seen := self.folder.witness.last_seen()) != head.as_head:
            self.folder.witness.check(seen)
        return True

    def _is_being_committed(self, tables: StoredTables) -> bool:
        """Whether they lack only the batch of a writer that is held up between its two commits.

        That batch has not been acknowledged, so a reader may go ahead without it. In a shared log
        it could be another machine's, which has been.
        """
        if self.folder.is_shared or not _is_usable(tables):
            return False
        reached = tables.need(HEAD, 0).as_head
        if reached.number + 1 != self.log_head().number or not self.folder.log.holds(reached):
            return False
        try:
            with self.folder.writing(seconds=MOMENT_SECONDS):
                return False
        except Busy:
            return True

    def _ensure_current(self, ready: Start | None = None) -> None:
        self.folder.tables.sweep()
        with self._reading() as tables:
            if self._is_current(tables):
                return
            behind = self.log_head().position - tables.need(HEAD, 0).position
            is_far_behind = _is_usable(tables) and behind >= VERY_MANY_EVENTS
        self._check_for_fork()
        if is_far_behind:
            self._has_large_change = True
            self.folder.tables.replace(
                lambda file: file.fill(self._fold_new_events, ready or self._reading)
            )
        with self._open_tables() as file:
            to_erase = file.write(self._fold_new_events)
            with file.reading() as tables:
                self.folder.witness.note(tables.need(HEAD, 0).as_head)
            if to_erase:
                # In this order: until they are erased, the tables say what is left to do.
                Keyring(self.folder.keys).destroy(to_erase)
                file.erase(to_erase, TO_ERASE)

    def _fold_new_events(self, tables: StoredTables) -> list[int]:
        if tables.get(VERSION, 0) != version():
            raise TablesDamaged("the projections were built by another release")
        reached = tables.need(HEAD, 0)
        keys, log, head = Keyring(self.folder.keys), self.folder.log, self.log_head()
        is_unlinked_since = unlinkings.last_unlinking(log, keys, reached.position, head.position)
        if is_unlinked_since or unlinkings.is_pending(tables):
            raise TablesDamaged("the projections hold links that have been erased")
        Fold(tables, keys, log.reader()).replay(self._log_after(reached, "Catching up", head))
        return [serial for serial, _ in tables.scan(TO_ERASE)]

    def _rebuild(self) -> None:
        def fill(file: TableFile) -> None:
            keys, log, head = Keyring(self.folder.keys), self.folder.log, self.log_head()
            unlinking = unlinkings.last_unlinking(log, keys, 0, head.position)

            def replay(tables: StoredTables) -> None:
                unlinkings.put_in_force(tables, unlinking)
                Fold(tables, keys, log.reader()).replay(self._log_after(None, "Rebuilding", head))

            file.fill(replay)
            # Before the new tables are in: until then, the old ones say what is left to do.
            unlinkings.destroy_spent_keys(keys, unlinking)

        self._check_for_fork()  # First, because the old tables may be the only evidence of one.
        try:
            self.folder.tables.replace(fill)
        except Exception:
            # An event is projected before its generation's hash is reached, so a changed one can
            # fail in any way at all. If the chain is broken, that is the thing to say.
            deque(self.folder.log.generations(), maxlen=0)
            raise
        if reached := self._head_of_tables():
            self.folder.witness.note(reached)

    def _check_for_fork(self) -> None:
        for seen in self._heads_seen():
            self.folder.witness.check(seen)

    def _accept_fork(self) -> None:
        if lost := [seen for seen in self._heads_seen() if not self.folder.log.holds(seen)]:
            deque(self.folder.log.generations(), maxlen=0)  # A damaged log cannot be gone on from.
            self.folder.witness.accept(max(lost))
            self.folder.tables.discard()

    def _heads_seen(self) -> list[Head]:
        return [seen for seen in (self.folder.witness.last_seen(), self._head_of_tables()) if seen]

    def _head_of_tables(self) -> Head | None:
        """Whichever release built them, if they can be read at all."""
        with suppress(TablesDamaged, msgspec.DecodeError), self._reading() as tables:
            return tables.need(HEAD, 0).as_head
        return None

    def _log_after(
        self, after: Generation | None, label: str, head: Generation
    ) -> Iterable[Stored]:
        total = head.position - (after.position if after else 0)
        self._has_large_change |= total >= MANY_EVENTS
        return self.progress(self.folder.log.read(after, head), total, label)

    def log_head(self) -> Generation:
        head = self.folder.log.head()
        if head is None:
            raise Damaged(f"the log of {self.folder.path} is empty; restore a backup")
        return head

    @contextmanager
    def _reading(self) -> Iterator[StoredTables]:
        with self._open_tables() as file, file.reading() as tables:
            yield tables

    @contextmanager
    def _open_tables(self) -> Iterator[TableFile]:
        """The tables now in use, which another process may have swapped since the last call."""
        with closing(self.folder.tables.open_current()) as file:
            with self._holding:  # One handle is kept, so that the next call finds the file open.
                if self._held is None or self._held.name != file.name:
                    stale, self._held = self._held, self.folder.tables.open_current()
                    if stale:
                        stale.close()
            yield file


def _is_usable(tables: StoredTables) -> bool:
    """Built by this release, and holding nobody who is to be forgotten or unlinked."""
    if tables.get(VERSION, 0) != version():
        return False
    return not (tables.scan(TO_ERASE, limit=1) or unlinkings.is_pending(tables))
