"""Where the tables live. New ones are built beside those in use and swapped in by one rename."""

import os
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from stackroom.store.environment import Transaction, open_environment
from stackroom.store.errors import TablesDamaged
from stackroom.store.files import sync_folder, write_atomically
from stackroom.store.ownership import give_to_owner
from stackroom.store.tables.personal_file import PersonalFile, PersonalView
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.rows import Spec
from stackroom.store.tables.transactions import TransactionInParts
from stackroom.store.tables.versions import encode

T = TypeVar("T")
Start: TypeAlias = Callable[[], AbstractContextManager[StoredTables]]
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

    def fill(self, work: Callable[[StoredTables], T], start: Start | None = None) -> T:
        """As `write`, for a new file that nobody reads yet, and that may be too large for memory.

        It begins empty, or as a copy of the tables that `start` lends.
        """

        def attempt(commit_and_begin: Callable[[], Transaction]) -> T:
            transaction = TransactionInParts(commit_and_begin)
            with self._personal.connected() as connection:
                personal = PersonalView(connection)
                if start:
                    with start() as original:
                        original.copy_into(transaction, personal)
                result = work(StoredTables(transaction, personal))
                personal.commit()
                return result

        return self._environment.fill(attempt)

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
def scratch_tables(within: Path | None = None) -> Iterator[TableFile]:
    """Tables with no name on disk, so that not even a crash leaves personal details behind."""
    import tempfile

    with tempfile.TemporaryDirectory(prefix="stackroom-", dir=within) as folder:
        file = TableFile(Path(folder, "scratch.mdb"), create=True, scratch=True)
    try:
        yield file
    finally:
        file.close()
