"""A second process that projects a batch into the stored tables while it is being decided.

It holds one transaction, and commits it only when told that the batch is in the log. If its input
ends sooner, as when the first process is killed, the tables stay as they were.
"""

import gc
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import IO, Any

import msgspec

from stackroom.projections.engine.fold import HEAD, Fold
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.version import version
from stackroom.projections.engine.workers import start_interpreter
from stackroom.store.folder import Folder
from stackroom.store.log.chain import Generation
from stackroom.store.log.keys import Keyring
from stackroom.store.log.pages import EventPage
from stackroom.store.tables.present import StoredTables

PARCEL_PAGES = 16
_READY = b"ready"


class ProjectorFailed(Exception):
    """Whatever the cause, it can be met again and reported by projecting in this process."""


class _Parcel(msgspec.Struct):
    pages: list[EventPage]
    keys: dict[int, bytes]  # Those made for these events, which are not saved yet.
    is_last: bool


class Projector:
    """Use it while holding the writer's lock, and `close` it before writing the tables."""

    def __init__(self, folder: Path, snapshot: Snapshot) -> None:
        process = start_interpreter(__name__)
        if not (process and process.stdin and process.stdout):
            raise ProjectorFailed
        self._process, self._input, self._output = process, process.stdin, process.stdout
        self._keys, self._keys_sent = snapshot.keys, 0
        self._pages: list[EventPage] = []
        self._sender = ThreadPoolExecutor(1)  # So that deciding never waits for a full pipe.
        self._send((folder, snapshot.head, version()))

    def add(self, page: EventPage) -> None:
        self._pages.append(page)
        if len(self._pages) == PARCEL_PAGES:
            self._send_parcel(is_last=False)

    def finish(self, last: EventPage) -> None:
        """Wait until every event has been read back and projected."""
        self._pages.append(last)
        self._send_parcel(is_last=True)
        if self._output.read(len(_READY)) != _READY:
            raise ProjectorFailed

    def commit(self, generation: Generation) -> None:
        """If this fails, the tables catch up from the log on their next use."""
        self._send(generation)
        self._sender.shutdown()

    def close(self) -> None:
        self._sender.shutdown(cancel_futures=True)
        with suppress(OSError):
            self._input.close()
        self._process.wait()
        self._output.close()

    def _send_parcel(self, *, is_last: bool) -> None:
        if self._process.poll() is not None:
            raise ProjectorFailed
        keys = self._keys.unsaved(skip=self._keys_sent)
        self._send(_Parcel(self._pages, keys, is_last))
        self._pages, self._keys_sent = [], self._keys_sent + len(keys)

    def _send(self, message: object) -> None:
        self._sender.submit(_write, self._input, pickle.dumps(message))


def _write(pipe: IO[bytes], data: bytes) -> None:
    pipe.write(data)
    pipe.flush()


def _receive() -> Any:
    return pickle.load(sys.stdin.buffer)


def _serve() -> None:
    gc.disable()  # Projecting makes no cycles.
    path, head, wanted_version = _receive()
    folder, has_begun = Folder(path), False

    def project(tables: StoredTables) -> None:
        nonlocal has_begun
        # This runs again if the file must grow, and by then some events have been used up.
        if has_begun or tables.need(HEAD, 0) != head or version() != wanted_version:
            raise ProjectorFailed
        has_begun, keys = True, Keyring(folder.keys)
        fold = Fold(tables, keys, folder.log.reader())
        while True:
            parcel: _Parcel = _receive()
            keys.adopt(parcel.keys)
            for page in parcel.pages:
                for stored in page.events():
                    fold.event(stored)
            if parcel.is_last:
                break
        tables.flush()
        _write(sys.stdout.buffer, _READY)
        fold.generation(_receive())
        tables.flush()

    with closing(folder), closing(folder.tables.open_current()) as file:
        file.write(project)


if __name__ == "__main__":
    _serve()
