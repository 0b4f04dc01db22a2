"""Writing files so that a crash leaves the old one or the new one."""

import fcntl
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from stackroom.store.ownership import give_to_owner

DRAFT = ".stackroom-draft-"


@contextmanager
def replacing(path: Path, *, private: bool = True) -> Iterator[BinaryIO]:
    """A draft, which takes the place of `path` once it is whole and on disk.

    Only its owner may read a private file. Any other keeps the permissions of the file that it
    replaces, or gets the usual ones if it is new.
    """
    _remove_abandoned_drafts(path.parent)
    draft = path.with_name(DRAFT + os.urandom(8).hex())
    try:
        mode = 0o600 if private else 0o666
        with open(os.open(draft, os.O_RDWR | os.O_CREAT | os.O_EXCL, mode), "w+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            give_to_owner(draft)
            if not private and path.exists():
                os.fchmod(file.fileno(), stat.S_IMODE(path.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    with suppress(PermissionError):  # A drop folder may be written to, but not opened.
        sync_folder(path.parent)


def _remove_abandoned_drafts(folder: Path) -> None:
    """A draft whose lock is free was left by a process that died. An empty one may be brand new."""
    for draft in folder.glob(f"{DRAFT}*"):
        with suppress(OSError), draft.open("rb") as file:
            if draft.stat().st_size:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                draft.unlink()


def write_atomically(path: Path, data: bytes, *, private: bool = True) -> None:
    with replacing(path, private=private) as file:
        file.write(data)


@contextmanager
def locked_folder(path: Path) -> Iterator[None]:
    """For a short change to one of a folder's files. It is not the writer's lock."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def sync_folder(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
