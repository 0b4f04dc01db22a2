"""The lock that makes a folder's writers take turns. Whoever waits is told for whom."""

import fcntl
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from stackroom.store.errors import Busy
from stackroom.store.ownership import give_to_owner

QUIET_SECONDS = 2.0  # A shorter wait is not worth a message.
WAIT_SECONDS = 120.0
_PAUSE_SECONDS = 0.002
_NOTE_BYTES = 64

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)


@contextmanager
def giving_up_at(deadline: float) -> Iterator[None]:
    """Wait for other writers only until this reading of `time.monotonic`."""
    token = _deadline.set(deadline)
    try:
        yield
    finally:
        _deadline.reset(token)


def patience() -> float:
    """How many seconds a wait that starts now may last."""
    deadline = _deadline.get()
    return WAIT_SECONDS if deadline is None else max(deadline - time.monotonic(), QUIET_SECONDS)


def tell(message: str) -> None:
    """To standard error, unless the program has set up logging otherwise."""
    import logging

    logging.getLogger("stackroom").warning("%s", message)


class WriterLock:
    """The system releases it if its process dies. The file names the last process to take it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._among_threads = threading.Lock()  # They queue here, so that only one of them polls.

    @contextmanager
    def held(self, seconds: float | None = None) -> Iterator[None]:
        """Raises `Busy` if another writer keeps it for `seconds`, by default `patience()`."""
        start, limit = time.monotonic(), patience() if seconds is None else seconds
        with ExitStack() as stack:
            self._wait(lambda most: self._among_threads.acquire(timeout=most), start, limit)
            stack.callback(self._among_threads.release)
            descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600)
            stack.callback(os.close, descriptor)
            give_to_owner(self._path)
            self._wait(lambda most: _lock_within(descriptor, most), start, limit)
            with suppress(OSError):  # The disk may be full.
                note = f"{os.getpid()} {os.geteuid()} {int(time.time())}"
                os.pwrite(descriptor, note.ljust(_NOTE_BYTES).encode(), 0)
            yield

    def _wait(self, acquire: Callable[[float], bool], start: float, limit: float) -> None:
        def until(seconds: float) -> bool:
            return acquire(max(start + seconds - time.monotonic(), 0))

        if until(min(QUIET_SECONDS, limit)):
            return
        if limit > QUIET_SECONDS:
            tell(f"Waiting up to {limit:.0f} seconds: {self._holder()}.")
            if until(limit):
                return
        raise Busy(
            f"{self._holder()}. Nothing was written; try again when it has finished. If it is "
            "stuck or suspended, resume it or end it, which loses nothing that was saved"
        )

    def _holder(self) -> str:
        import pwd

        try:
            process, user, since = map(int, self._path.read_bytes().split())
            started = time.strftime("%H:%M:%S", time.localtime(since))
        except (OSError, ValueError, OverflowError):
            return f"another process is writing to {self._path.parent}"
        name = str(user)
        with suppress(KeyError):
            name = pwd.getpwuid(user).pw_name
        return (
            f"process {process} of the user {name} has been writing to {self._path.parent} "
            f"since {started}"
        )


def _lock_within(descriptor: int, seconds: float) -> bool:
    """`flock` has no time limit of its own, so it is tried again and again."""
    deadline = time.monotonic() + seconds
    while True:
        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        if time.monotonic() >= deadline:
            return False
        time.sleep(_PAUSE_SECONDS)
