"""A library's folder: its format marker, log, keys, tables and writer's lock."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from pathlib import Path
from typing import Protocol

import msgspec

from stackroom.store.environment import open_environment
from stackroom.store.errors import Damaged, LibraryError, TooNew
from stackroom.store.log.chain import Log
from stackroom.store.log.keys import KeyFile, KeyStore
from stackroom.store.log.recorders import LMDBAggregateRecorder
from stackroom.store.new_folder import DRAFT_MARKER, MARKER, drafting
from stackroom.store.notebook import Notebook, NotebookFile
from stackroom.store.ownership import give_to_owner
from stackroom.store.postgres.address import SCHEMES, Address
from stackroom.store.tables.table_files import TableFolder
from stackroom.store.witness import Witness
from stackroom.store.writer_lock import WriterLock

FORMAT = 1


class Marker(msgspec.Struct, omit_defaults=True):
    format: int
    log: str | None = None  # The URL of a shared log, without its password.


class Backend(Protocol):
    """Where the log and the keys are kept."""

    @property
    def log(self) -> Log: ...

    @property
    def keys(self) -> KeyStore: ...

    @property
    def notebook(self) -> Notebook: ...

    def filling(self) -> AbstractContextManager[None]:
        """Held while a new folder is made."""

    def turn(self) -> AbstractContextManager[None]:
        """Held, within the folder's lock, while a batch is decided and written."""

    def faults(self) -> list[str]: ...

    def close(self) -> None: ...


class _Files:
    """The log and the keys in the folder itself, whose lock and marker are all they need."""

    def __init__(self, path: Path, *, create: bool) -> None:
        if create:
            (path / "keys").touch(mode=0o600)
            give_to_owner(path / "keys")
        self.keys = KeyFile(path / "keys")
        self.notebook = NotebookFile(path)
        self._environment = open_environment(path / "log.mdb", create=create)
        try:
            self.log = Log(LMDBAggregateRecorder(self._environment, create=create))
        except BaseException:
            self.close()
            raise

    def filling(self) -> AbstractContextManager[None]:
        return nullcontext()

    def turn(self) -> AbstractContextManager[None]:
        return nullcontext()

    def faults(self) -> list[str]:
        return self._environment.faults()

    def close(self) -> None:
        self._environment.close()


class Folder:
    def __init__(self, path: Path, *, create: bool = False, shared: Address | None = None) -> None:
        """`shared` is for a folder that is being created; any other's marker says."""
        if not create:
            shared = _read_marker(path)
        self.path = path = path.resolve()  # The process may change its working directory.
        self.is_shared = shared is not None
        self.backend = _server(shared, create) if shared else _Files(path, create=create)
        self.log, self.keys, self.tables = self.backend.log, self.backend.keys, tables_in(path)
        self.witness = Witness(path, self.log)
        self._lock = WriterLock(path / "writer.lock")
        self._closed = False
        self._anchor = path if shared else path / "log.mdb"
        self._opened = self._anchor.stat()

    @contextmanager
    def writing(self, *, seconds: float | None = None) -> Iterator[None]:
        """Be the only writer in this folder. Raises `Busy` after waiting `seconds` for another."""
        self._check_in_place()
        with self._lock.held(seconds):
            self._check_in_place()  # It may have been replaced during the wait.
            yield

    def _check_in_place(self) -> None:
        if not (self._anchor.exists() and os.path.samestat(self._opened, self._anchor.stat())):
            raise LibraryError(
                f"{self.path} was moved or replaced while in use; close it and open it again"
            )

    def check_pages(self) -> None:
        """Raise `Damaged` if the log's file is not a sound LMDB file."""
        if self.backend.faults():
            with self.writing():
                if faults := self.backend.faults():
                    raise Damaged(f"{self.path / 'log.mdb'} is damaged: {faults[0]}")

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self.backend.close()


def tables_in(path: Path) -> TableFolder:
    return TableFolder(path / "projections")


def has_library(path: Path) -> bool:
    """Whether the folder holds a library, though perhaps a damaged one."""
    has_log = (path / "log.mdb").exists() and not (path / DRAFT_MARKER).exists()
    return has_log or (path / MARKER).exists()


def is_url(path: Path) -> bool:
    """A URL given where a folder belongs may hold a password, so it must not be made or quoted."""
    return bool(path.parts) and path.parts[0] in [f"{scheme}:" for scheme in SCHEMES]


@contextmanager
def new_folder(path: Path, shared: Address | None = None) -> Iterator[Folder]:
    """A folder to fill, which becomes a library whole or not at all.

    A shared log may turn out to hold a library already.
    """
    marker = msgspec.json.encode(Marker(FORMAT, str(shared) if shared else None)) + b"\n"
    with (
        drafting(path.resolve(), marker),
        closing(Folder(path, create=True, shared=shared)) as folder,
        folder.backend.filling(),
    ):
        yield folder


def _server(address: Address, create: bool) -> Backend:
    try:
        from stackroom.store.postgres.server import Server
    except ImportError as error:
        raise LibraryError(
            "a log on PostgreSQL needs a driver; in Stackroom's source folder, "
            "use pipx or pip to install '.[postgres]'"
        ) from error
    return Server(address, create=create)


def _read_marker(path: Path) -> Address | None:
    """Check the format, and say where the log is if it is shared."""
    try:
        marker = msgspec.json.decode((path / MARKER).read_bytes(), type=Marker)
        if marker.format > FORMAT:
            raise TooNew(
                f"{path} is in format {marker.format}, and this release reads up to {FORMAT}; "
                "upgrade Stackroom"
            )
        return None if marker.log is None else Address(marker.log)
    except (FileNotFoundError, NotADirectoryError):
        raise _why_no_marker(path) from None
    except (msgspec.DecodeError, ValueError) as error:
        raise Damaged(f"{path / MARKER} is damaged: {error}") from error


def _why_no_marker(path: Path) -> LibraryError:
    if is_url(path):
        return LibraryError(
            "name a folder, not a URL; join a shared log with `stackroom init --log URL`"
        )
    if (path / DRAFT_MARKER).exists():
        return LibraryError(
            f"the library in {path} is not finished; if the command that was making it has been "
            "stopped, run that again"
        )
    if (path / "log.mdb").exists():
        return Damaged(f"{path} has a log but has lost its {MARKER}")
    return LibraryError(
        f"there is no library at {path}; create one with `stackroom init`, or name another folder"
    )
