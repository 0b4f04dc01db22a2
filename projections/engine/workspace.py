"""Keeps a library's projections up to date with its log, and hands them out to read or to write."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Protocol, TypeVar

from stackroom.domain.people.records import TO_ERASE
from stackroom.projections.engine.fold import FLUSH_EVERY, HEAD, Fold
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.version import VERSION, version
from stackroom.store.errors import Damaged, TablesDamaged
from stackroom.store.folder import Folder
from stackroom.store.log.chain import Generation, Stored
from stackroom.store.log.keys import Keyring
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.table_files import TableFile

T = TypeVar("T")


class Progress(Protocol):
    """Wraps the items of a long piece of work, to show how far it has come."""

    def __call__(self, items: Iterable[T], total: int, label: str) -> Iterable[T]: ...


def unwatched(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    return items


class Workspace:
    """Safe to share between threads. Readers never wait for a batch that is being decided."""

    def __init__(self, folder: Folder, progress: Progress = unwatched) -> None:
        self.folder, self.progress = folder, progress
        self._held: TableFile | None = None
        self._holding = threading.Lock()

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
        self._remove_leftovers()
        try:
            with self._open_tables() as file, file.reading() as tables:
                if self._is_current(tables):
                    return work(self._snapshot(tables))
        except TablesDamaged:
            pass
        with self.folder.writing():
            return self._retry_after_rebuild(lambda: self._read_current(work))

    def write(self, work: Callable[[Snapshot], T]) -> T:
        """Run `work` as the only writer. Its changes to the tables are kept unless it raises."""
        with self.folder.writing():
            if self.folder.is_shared:  # Other machines need not wait for this one to catch up.
                self._retry_after_rebuild(self._ensure_current)
            with self.folder.backend.turn():
                return self._retry_after_rebuild(lambda: self._write_current(work))

    def catch_up(self) -> None:
        """Bring the projections up to date with the log, and finish any forgetting."""
        self.read(lambda _: None)

    def rebuild(self) -> Generation:
        with self.folder.writing():
            self._rebuild()
            self._ensure_current()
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

    def _remove_leftovers(self) -> None:
        """A crash can leave old tables behind, and in them the name of someone now forgotten."""
        if self.folder.tables.leftovers():
            with suppress(BlockingIOError), self.folder.writing(wait=False):
                self.folder.tables.sweep()

    def _retry_after_rebuild(self, attempt: Callable[[], T]) -> T:
        try:
            return attempt()
        except TablesDamaged:
            self._rebuild()
            return attempt()

    def _read_current(self, work: Callable[[Snapshot], T]) -> T:
        self._ensure_current()
        with self._open_tables() as file, file.reading() as tables:
            return work(self._snapshot(tables))

    def _write_current(self, work: Callable[[Snapshot], T]) -> T:
        self._ensure_current()
        with self._open_tables() as file:
            return file.write(lambda tables: work(self._snapshot(tables)))

    def _snapshot(self, tables: StoredTables) -> Snapshot:
        return Snapshot(tables, self.folder.log, Keyring(self.folder.keys))

    def _is_current(self, tables: StoredTables) -> bool:
        return (
            tables.get(VERSION, 0) == version()
            and tables.get(HEAD, 0) == self.log_head()
            and not tables.scan(TO_ERASE, limit=1)
        )

    def _ensure_current(self) -> None:
        self.folder.tables.sweep()
        with self._open_tables() as file:
            with file.reading() as tables:
                if self._is_current(tables):
                    return
            to_erase = file.write(self._fold_new_events)
        if to_erase:
            # In this order: until the new tables are in, the old ones say what is left to do.
            Keyring(self.folder.keys).destroy(to_erase)
            self._rebuild()
            self._ensure_current()

    def _fold_new_events(self, tables: StoredTables) -> list[int]:
        if tables.get(VERSION, 0) != version():
            raise TablesDamaged("the projections were built by another release")
        reached, head = tables.need(HEAD, 0), self.log_head()
        if reached.number > head.number:
            raise Damaged(
                f"the log ends at generation {head.number}, but the projections have seen "
                f"generation {reached.number}: the end of the log is lost. Restore a backup, or "
                "run `stackroom rebuild` to go on from the log as it is"
            )
        if not self.folder.log.at(reached.position).state.endswith(reached.hash):
            raise TablesDamaged("the projections come from another log")
        fold = Fold(tables, Keyring(self.folder.keys), self.folder.log.reader())
        fold.replay(self._log_after(reached, "Catching up"))
        return [serial for serial, _ in tables.scan(TO_ERASE)]

    def _rebuild(self) -> None:
        def fill(file: TableFile) -> None:
            keys = Keyring(self.folder.keys)
            file.fill(
                lambda: self._log_after(None, "Rebuilding"),
                FLUSH_EVERY,
                lambda tables, stretch: Fold(tables, keys, self.folder.log.reader()).replay(
                    stretch
                ),
            )

        try:
            self.folder.tables.replace(fill)
        except Exception:
            # An event is projected before its generation's hash is reached, so a changed one can
            # fail in any way at all. If the chain is broken, that is the thing to say.
            deque(self.folder.log.generations(), maxlen=0)
            raise

    def _log_after(self, after: Generation | None, label: str) -> Iterable[Stored]:
        head = self.log_head()
        total = head.position - (after.position if after else 0)
        return self.progress(self.folder.log.read(after, head), total, label)

    def log_head(self) -> Generation:
        head = self.folder.log.head()
        if head is None:
            raise Damaged(f"the log of {self.folder.path} is empty; restore a backup")
        return head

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
