"""Whether a library has a server already. The server holds a lock on a file with its address."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from stackroom.store.ownership import give_to_owner

LOCK_FILE = "server.lock"


@contextmanager
def announced(folder: Path, address: str) -> Iterator[None]:
    """A second server, or one that cannot write to the folder, runs without being announced."""
    with ExitStack() as stack:
        with suppress(OSError):
            descriptor = os.open(folder / LOCK_FILE, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
            stack.callback(os.close, descriptor)
            give_to_owner(folder / LOCK_FILE)
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            os.ftruncate(descriptor, 0)
            os.write(descriptor, address.encode())
        yield


def running_at(folder: Path) -> str | None:
    """The lock ends with its process, so a file that a crash left behind misleads nobody."""
    with suppress(OSError), (folder / LOCK_FILE).open(errors="replace") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return file.read() or None
    return None
