"""What the tables need of an LMDB transaction."""

from collections.abc import Callable
from typing import Protocol

from stackroom.store.checksum import Cursor


class Transaction(Protocol):
    def get(self, key: bytes, /) -> bytes | None: ...
    def delete(self, key: bytes, /) -> bool: ...
    def cursor(self) -> Cursor: ...


class TransactionInParts:
    """One transaction after another. LMDB holds each in memory until it is committed."""

    def __init__(self, commit_and_begin: Callable[[], Transaction]) -> None:
        self._commit_and_begin = commit_and_begin
        self._part = commit_and_begin()

    def get(self, key: bytes, /) -> bytes | None:
        return self._part.get(key)

    def delete(self, key: bytes, /) -> bool:
        return self._part.delete(key)

    def cursor(self) -> Cursor:
        """It lasts until the next commit."""
        return self._part.cursor()

    def commit_part(self) -> None:
        self._part = self._commit_and_begin()
