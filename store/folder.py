"""A library's folder: its format marker, log, keys, tables and writer's lock."""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec

from stackroom.store.environment import open_environment
from stackroom.store.errors import Damaged, LibraryError, TooNew
from stackroom.store.files import sync_folder, write_atomically
from stackroom.store.keys import KeyFile, KeyStore
from stackroom.store.log import Log
from stackroom.store.recorders import LMDBApplicationRecorder
from stackroom.store.table_files import TableFolder

FORMAT = 1
MARKER = "stackroom.json"


class Marker(msgspec.Struct):
    format: int


class Folder:
    def __init__(self, path: Path, *, create: bool = False) -> None:
        if not create:
            _check_marker(path)
        self.path = path = path.resolve()  # The process may change its working directory.
        self._closed = False
        self._environment = open_environment(path / "log.mdb", create=create)
        try:
            self.log = Log(LMDBApplicationRecorder(self._environment, create=create))
        except BaseException:
            self.close()
            raise
        self.keys: KeyStore = KeyFile(path / "keys")
        self.tables = tables_in(path)

    @contextmanager
    def writing(self, *, wait: bool = True) -> Iterator[None]:
        """Be the only writer. The system lets go of the lock if the process dies.

        Without `wait`, raises `BlockingIOError` if there is another.
        """
        if self._environment.is_replaced():
            raise LibraryError(f"{self.path} was moved or replaced while in use; open it again")
        descriptor = os.open(self.path / "writer.lock", os.O_RDWR | os.O_CREAT, 0o600)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            yield
        finally:
            os.close(descriptor)

    def check_pages(self) -> None:
        """Raise `Damaged` if the log's file is not a sound LMDB file."""
        if self._environment.faults():
            with self.writing():
                if faults := self._environment.faults():
                    raise Damaged(f"{self._environment.path} is damaged: {faults[0]}")

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._environment.close()


def tables_in(path: Path) -> TableFolder:
    return TableFolder(path / "projections")


def is_vacant(path: Path) -> bool:
    return not path.exists() or (path.is_dir() and not any(path.iterdir()))


@contextmanager
def new_folder(path: Path) -> Iterator[Folder]:
    """A folder to fill, which becomes a library at `path` whole or not at all."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    # An empty folder that exists may be a mount point or someone's working directory, so it is
    # filled in place; the marker, written last, is what makes it a library.
    in_place = path.exists()
    draft = path if in_place else path.with_name(f".{path.name}.{os.urandom(4).hex()}")
    draft.mkdir(mode=0o700, exist_ok=in_place)
    (draft / "keys").touch(mode=0o600, exist_ok=False)
    try:
        folder = Folder(draft, create=True)
        try:
            yield folder
        finally:
            folder.close()
        write_atomically(draft / MARKER, msgspec.json.encode(Marker(FORMAT)) + b"\n")
        draft.rename(path)
    except BaseException:
        for made in list(draft.iterdir()) if in_place else [draft]:
            shutil.rmtree(made) if made.is_dir() else made.unlink()
        raise
    sync_folder(path.parent)


def _check_marker(path: Path) -> None:
    try:
        marker = msgspec.json.decode((path / MARKER).read_bytes(), type=Marker)
    except (FileNotFoundError, NotADirectoryError):
        if (path / "log.mdb").exists():
            raise Damaged(f"{path} has a log but has lost its {MARKER}") from None
        raise LibraryError(
            f"there is no library at {path}; create one with `stackroom init`, "
            "or name another folder with -L"
        ) from None
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise Damaged(f"{path / MARKER} is damaged: {error}") from error
    if marker.format > FORMAT:
        raise TooNew(
            f"{path} is in format {marker.format}, and this release reads up to {FORMAT}; "
            "upgrade Stackroom"
        )
