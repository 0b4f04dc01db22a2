"""An LMDB file that can be shared between threads, grows by itself and fails with a message."""

import os
import resource
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import lmdb

from stackroom.store.errors import Damaged, LibraryError
from stackroom.store.ownership import give_to_owner

if TYPE_CHECKING:
    Transaction: TypeAlias = lmdb.Transaction[bytes]
else:
    Transaction = lmdb.Transaction
Database: TypeAlias = lmdb._Database

T = TypeVar("T")

# The map is address space, not disk, so it can start far larger than most libraries.
FIRST_MAP_BYTES = 4 << 30
# Where address space is limited, each file starts with this share of it.
SHARES_OF_A_LIMIT = 32
RESIZE_WAIT_SECONDS = 60
STALE_READER_SECONDS = 1.0
READERS = 1024
LOCK_FILE_BYTES = 64 * (READERS + 2)

_DAMAGE = (
    lmdb.BadTxnError,
    lmdb.CorruptedError,
    lmdb.CursorFullError,  # A page leads back to itself.
    lmdb.IncompatibleError,
    lmdb.InvalidError,
    lmdb.NotFoundError,
    lmdb.PageNotFoundError,
    lmdb.PanicError,
    lmdb.VersionMismatchError,
)

# LMDB refuses to open one file twice in a process, so everyone shares the first handle.
_shared: dict[Path, "Environment"] = {}
_sharing = threading.Lock()


class Environment:
    """One open LMDB file. Get it from `open_environment`, and `close` it once for each time."""

    def __init__(self, path: Path, map_bytes: int, durable: bool, damage: type[Damaged]) -> None:
        self.path = path
        self._damage = damage
        self._users = 0
        self._readers_checked = time.monotonic()
        self._transactions = 0
        self._idle = threading.Condition()
        self._databases: dict[str, Database] = {}
        _reserve_lock_file(path)
        with self._explained():
            self._lmdb = lmdb.open(
                str(path),
                subdir=False,
                map_size=map_bytes,
                max_dbs=32,
                max_readers=READERS,
                mode=0o600,
                # Without this sync a crash can lose the last commit but cannot corrupt the file.
                metasync=durable,
                lib_version=0,
            )
            self._lmdb.reader_check()
        try:
            self._file = path.stat()
            if self._file.st_uid == 0:
                give_to_owner(path)
            self._check_length()
        except BaseException:
            self._lmdb.close()
            raise

    def is_at_its_path(self) -> bool:
        """False once the file has been moved away or replaced."""
        return self.path.exists() and os.path.samestat(self._file, self.path.stat())

    def _check_length(self) -> None:
        """Touching a page beyond the end of the file would kill the process with SIGBUS."""
        expected = (self._lmdb.info()["last_pgno"] + 1) * self._lmdb.stat()["psize"]
        actual = self.path.stat().st_size
        # LMDB leaves free pages at the end unwritten, so a short file may still be whole.
        if actual < expected and self.faults():
            raise self._damage(
                f"{self.path} has been cut short: it holds {actual:,} of its {expected:,} bytes"
            )

    def faults(self) -> list[str]:
        """What is wrong with the file's pages, found without following them through LMDB.

        A commit or a swap meanwhile can look like a fault, so confirm any with writers kept out.
        """
        from lmdb.verify import VerifyError, verify

        try:
            found: list[str] = verify(str(self.path), subdir=False)  # type: ignore[no-untyped-call]
        except (VerifyError, FileNotFoundError) as error:
            return [str(error)]
        return found

    def database(self, name: str, *, create: bool) -> Database:
        if name not in self._databases:
            with self._explained():
                self._databases[name] = self._lmdb.open_db(name.encode(), create=create)
        return self._databases[name]

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        with self._explained(), self._transaction(write=False) as transaction:
            yield transaction

    def write(self, work: Callable[[Transaction], T]) -> T:
        """Run `work` and commit. If the map fills, it grows and `work` runs again."""
        with self._explained():
            self._clear_stale_readers()
            while True:
                try:
                    with self._transaction(write=True) as transaction:
                        return work(transaction)
                except lmdb.MapFullError:
                    self._grow()

    def fill(self, work: Callable[[Callable[[], Transaction]], T]) -> T:
        """As `write`, for a file that nobody reads yet, and that is emptied first.

        `work` is given a function that commits its last transaction and begins another.
        """
        current = ExitStack()

        def commit_and_begin() -> Transaction:
            current.close()
            return current.enter_context(self._transaction(write=True))

        with self._explained():
            while True:
                self.write(lambda each: each.drop(self._lmdb.open_db(txn=each), delete=False))
                try:
                    with current:
                        return work(commit_and_begin)
                except lmdb.MapFullError:
                    self._grow()

    def _clear_stale_readers(self) -> None:
        """One that was killed keeps freed pages from being used again, so the file would swell."""
        if time.monotonic() - self._readers_checked >= STALE_READER_SECONDS:
            self._lmdb.reader_check()
            self._readers_checked = time.monotonic()

    def sync(self) -> None:
        with self._explained():
            self._lmdb.sync(True)

    def close(self) -> None:
        with _sharing:
            self._users -= 1
            if self._users == 0:
                if _shared.get(self.path) is self:
                    del _shared[self.path]
                self._lmdb.close()

    @contextmanager
    def _transaction(self, *, write: bool) -> Iterator[Transaction]:
        while True:
            with self._idle:
                self._transactions += 1
            try:
                try:
                    transaction = self._lmdb.begin(write=write)
                except lmdb.MapResizedError:
                    pass
                else:
                    with transaction:
                        yield transaction
                    return
            finally:
                with self._idle:
                    self._transactions -= 1
                    self._idle.notify_all()
            self._grow()  # Another process has written beyond this one's map.

    def _grow(self) -> None:
        """LMDB raises a size that is too small to what the file needs."""
        map_bytes = self._lmdb.info()["map_size"] * (2 if _address_space() else 4)
        with self._idle:
            # Remapping moves the pages from under any transaction of this process.
            if not self._idle.wait_for(lambda: not self._transactions, RESIZE_WAIT_SECONDS):
                raise LibraryError(f"{self.path} must grow but is still being read; try again")
            self._lmdb.set_mapsize(map_bytes)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise self._damage(f"{self.path} is damaged: {error}") from error
        except lmdb.MapFullError:
            raise  # It is for the file that is being written, which need not be this one.
        except lmdb.MemoryError as error:
            raise LibraryError(f"there is not enough memory to use {self.path}") from error
        except lmdb.Error as error:
            raise LibraryError(f"{self.path} cannot be used: {error}") from error


def _reserve_lock_file(path: Path) -> None:
    """LMDB maps a sparse lock file, and on a full disk would die of SIGBUS on touching it."""
    lock = Path(f"{path}-lock")
    try:
        # One in use is not even opened: closing it would drop this process's locks on it.
        if hasattr(os, "posix_fallocate") and not (lock.exists() and lock.stat().st_size):
            with open(os.open(lock, os.O_RDWR | os.O_CREAT, 0o600), "r+b") as file:
                give_to_owner(lock)
                os.posix_fallocate(file.fileno(), 0, LOCK_FILE_BYTES)
    except OSError as error:
        raise LibraryError(f"{path} cannot be used: {error.strerror}") from error


def _address_space() -> int | None:
    """The limit that `ulimit -v` sets, if any."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def _holds_anything(path: Path) -> bool:
    try:
        return path.stat().st_size > 0
    except (FileNotFoundError, NotADirectoryError):
        return False


def open_environment(
    path: Path,
    *,
    create: bool,
    durable: bool = True,
    map_bytes: int = FIRST_MAP_BYTES,
    damage: type[Damaged] = Damaged,
) -> Environment:
    path = path.resolve()
    if limit := _address_space():
        map_bytes = min(map_bytes, limit // SHARES_OF_A_LIMIT >> 20 << 20)
    with _sharing:
        if path in _shared and not _shared[path].is_at_its_path():
            del _shared[path]  # Its users keep it until they close it.
        if path not in _shared:
            # LMDB would take a missing or emptied file for a new, blank one.
            if not create and not _holds_anything(path):
                raise damage(f"{path} is missing or empty")
            try:
                _shared[path] = Environment(path, map_bytes, durable, damage)
            except (LibraryError, FileNotFoundError):
                if create or _holds_anything(path):
                    raise
                # Another process's rebuild swept it away while it was being opened.
                raise damage(f"{path} is missing or empty") from None
        _shared[path]._users += 1
        return _shared[path]
