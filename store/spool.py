"""A list of byte strings that moves to disk when it grows, so that a large batch fits in memory."""

import os
import weakref
from collections.abc import Iterator
from pathlib import Path

from stackroom.store.errors import LibraryError
from stackroom.store.log.keys import KEY_BYTES, NONCE_BYTES

MEMORY_BYTES = 4 * 1024**2
PART_BYTES = 1024**2


class Spool:
    """With no folder, it stays in memory."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._first: list[bytes] = []
        self.size = 0  # In bytes.
        self._rest: _SecretFile | None = None

    def append(self, item: bytes) -> None:
        self.size += len(item)
        if self.size <= MEMORY_BYTES or self._folder is None:
            self._first.append(item)
            return
        try:
            self._rest = self._rest or _SecretFile(self._folder)
            self._rest.append(item)
        except OSError as error:
            raise LibraryError(
                f"{self._folder} cannot hold the batch while it is worked on: {error.strerror}. "
                "Nothing was written"
            ) from error

    def __getitem__(self, place: int) -> bytes:
        if self._rest and place >= len(self._first):
            return self._rest.read(place - len(self._first))
        return self._first[place]

    def __iter__(self) -> Iterator[bytes]:
        return map(self.__getitem__, range(len(self)))

    def __len__(self) -> int:
        return len(self._first) + (self._rest.count if self._rest else 0)


def in_parts(data: bytes) -> Iterator[bytes]:
    return (data[start : start + PART_BYTES] for start in range(0, len(data), PART_BYTES))


def spool_of(data: bytes, folder: Path) -> Spool:
    spool = Spool(folder)
    for part in in_parts(data):
        spool.append(part)
    return spool


class _SecretFile:
    """It has no name and its key is never stored, so not even a crash leaves anything to read."""

    def __init__(self, folder: Path) -> None:
        import tempfile

        from cryptography.hazmat.primitives.ciphers.aead import AESGCM

        self._cipher = AESGCM(os.urandom(KEY_BYTES))
        with tempfile.TemporaryFile(dir=folder) as file:
            self._descriptor = os.dup(file.fileno())
        weakref.finalize(self, os.close, self._descriptor)
        self._offsets = [0]

    @property
    def count(self) -> int:
        return len(self._offsets) - 1

    def append(self, item: bytes) -> None:
        sealed = self._cipher.encrypt(self.count.to_bytes(NONCE_BYTES), item, None)
        unwritten = memoryview(sealed)
        while unwritten:
            unwritten = unwritten[os.write(self._descriptor, unwritten) :]
        self._offsets.append(self._offsets[-1] + len(sealed))

    def read(self, place: int) -> bytes:
        start, end = self._offsets[place], self._offsets[place + 1]
        sealed = os.pread(self._descriptor, end - start, start)
        return self._cipher.decrypt(place.to_bytes(NONCE_BYTES), sealed, None)
