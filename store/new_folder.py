"""Creating a library's folder. Its marker file has a draft's name until all else is written."""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stackroom.store.errors import LibraryError
from stackroom.store.files import sync_folder
from stackroom.store.ownership import give_to_owner

MARKER = "stackroom.json"
DRAFT_MARKER = f"{MARKER}.draft"
# All that a draft can hold, in the order of clearing it: the keys first, and its mark last.
_CONTENTS = ("keys", "projections", "log.mdb", "log.mdb-lock", "writer.lock", "seen", DRAFT_MARKER)


def is_vacant(path: Path) -> bool:
    """Whether it is missing, empty, or holds a draft and nothing else."""
    if not path.is_dir():
        return not path.exists()
    names = {each.name for each in path.iterdir()}
    return not names or (DRAFT_MARKER in names and names <= set(_CONTENTS))


@contextmanager
def drafting(path: Path, marker: bytes) -> Iterator[None]:
    """Clears what a killed attempt left, and on failure what this one made.

    The folder is filled in place, since it may be a mount point or someone's working directory.
    """
    existed = path.exists()
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    with _claimed(path):
        try:
            _clear(path)
            with open(os.open(path / DRAFT_MARKER, os.O_WRONLY | os.O_CREAT, 0o600), "wb") as file:
                give_to_owner(path / DRAFT_MARKER)
                file.write(marker)
                file.flush()
                os.fsync(file.fileno())
            yield
            sync_folder(path)
            (path / DRAFT_MARKER).rename(path / MARKER)
        except BaseException:
            if not (path / MARKER).exists():
                _clear(path)
            if not existed:
                with suppress(OSError):
                    path.rmdir()
            raise
    sync_folder(path)
    sync_folder(path.parent)


@contextmanager
def _claimed(path: Path) -> Iterator[None]:
    """The lock dies with its process, so a draft in a folder that can be locked is abandoned."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise LibraryError(f"another process is making a library in {path}") from None
        if not is_vacant(path):
            raise LibraryError(f"{path} is not empty, and is left as it is; name a new folder")
        yield
    finally:
        os.close(descriptor)


def _clear(path: Path) -> None:
    for made in (path / name for name in _CONTENTS):
        if made.is_dir():
            shutil.rmtree(made)
        else:
            made.unlink(missing_ok=True)
