"""Where the tables live. New ones are built beside those in use and swapped in by one rename."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

from stackroom.store.environment import Transaction, open_environment
from stackroom.store.errors import TablesDamaged
from stackroom.store.files import sync_folder, write_atomically
from stackroom.store.ownership import give_to_owner
from stackroom.store.tables.personal_file import PersonalFile, PersonalView
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.rows import Spec
from stackroom.store.tables.versions import encode

T = TypeVar("T")
POINTER = "current"
PERSONAL_ENDING = "-people"


class TableFile:
    def __init__(self, path: Path, *, create: bool, scratch: bool = False) -> None:
        self.name = path.name
        people = None if scratch else path.with_name(path.name + PERSONAL_ENDING)
        self._personal = PersonalFile(people, create=create)
        self._environment = open_environment(
            path, create=create, durable=False, damage=TablesDamaged
        )

    @contextmanager
    def reading(self) -> Iterator[StoredTables]:
        with self._environment.reading() as transaction, self._personal.connected() as connection:
            yield StoredTables(transaction, PersonalView(connection))

    def write(self, work: Callable[[StoredTables], T]) -> T:
        """Commit what `work` has flushed, unless it raises. It runs again if the file must grow."""

        def attempt(transaction: Transaction) -> T:
            with self._personal.connected() as connection:
                personal = PersonalView(connection)
                result = work(StoredTables(transaction, personal))
                personal.commit()
                return result

        return self._environment.write(attempt)

    def erase(self, owners: Collection[int], reminder: Spec[Any, Any]) -> None:
        """Erase these people's rows, and only then the personal table that asks for it."""
        self._personal.erase(owners)
        self._personal.clear(encode(reminder.name))

    def fill(
        self,
        read: Callable[[], Iterable[T]],
        count: int,
        work: Callable[[StoredTables, Iterable[T]], None],
    ) -> None:
        """For a file that nobody reads yet: `write` for every `count` items that `read` gives.

        LMDB holds a transaction's pages in memory until it is committed.
        """
        items: Iterator[T] | None = None
        done = 0

        def stretch(tables: StoredTables) -> Iterator[T] | None:
            """Returns the items that may be left."""
            nonlocal items
            # An attempt that fails has used up items, so the next must read afresh.
            rest, items = items or islice(read(), done, None), None
            first = list(islice(rest, 1))
            work(tables, chain(first, islice(rest, count - 1)))
            return rest if first else None

        while items := self.write(stretch):
            done += count

    def faults(self) -> list[str]:
        return self._environment.faults()

    def sync(self) -> None:
        self._environment.sync()

    def close(self) -> None:
        self._environment.close()
        self._personal.close()


class TableFolder:
    def __init__(self, path: Path) -> None:
        self._path = path

    def current_name(self) -> str:
        try:
            name = (self._path / POINTER).read_bytes()
        except (FileNotFoundError, NotADirectoryError, PermissionError):
            raise TablesDamaged("there are no projections that can be read") from None
        if not name.removesuffix(b".mdb").isalnum():
            raise TablesDamaged(f"{self._path / POINTER} names no file")
        return name.decode()

    def open_current(self) -> TableFile:
        return TableFile(self._path / self.current_name(), create=False)

    def replace(self, fill: Callable[[TableFile], T]) -> T:
        """Build new tables, swap them in and delete every other file. Hold the writer's lock."""
        self._path.mkdir(mode=0o700, exist_ok=True)
        give_to_owner(self._path)
        self.sweep()  # What a killed rebuild left may be taking the room that this one needs.
        file = TableFile(self._path / f"{os.urandom(8).hex()}.mdb", create=True)
        try:
            result = fill(file)
            file.sync()
            write_atomically(self._path / POINTER, file.name.encode())
            return result
        finally:
            file.close()
            self.sweep()

    def discard(self) -> None:
        """Have the next user of the library build new tables."""
        with suppress(OSError):
            (self._path / POINTER).unlink()

    def leftovers(self) -> list[Path]:
        """Tables that are being built, or that a crash kept from being deleted."""
        try:
            name = self.current_name()
        except TablesDamaged:
            name = POINTER
        people = name + PERSONAL_ENDING
        kept = (POINTER, name, f"{name}-lock", people, f"{people}-journal")
        found = self._path.iterdir() if self._path.is_dir() else ()
        return [path for path in found if path.name not in kept and not path.is_dir()]

    def sweep(self) -> None:
        """Delete all but the current tables. Processes that have others open can read on."""
        if leftovers := self.leftovers():
            for path in leftovers:
                path.unlink(missing_ok=True)
            sync_folder(self._path)


@contextmanager
def scratch_tables() -> Iterator[TableFile]:
    """Tables with no name on disk, so that not even a crash leaves personal details behind."""
    import tempfile

    with tempfile.TemporaryDirectory(prefix="stackroom-") as folder:
        file = TableFile(Path(folder, "scratch.mdb"), create=True, scratch=True)
    try:
        yield file
    finally:
        file.close()
