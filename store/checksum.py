"""LMDB does not detect corrupted values, so every value carries a CRC-32."""

from collections.abc import Iterable, Iterator, Mapping
from operator import add
from struct import Struct
from typing import Protocol
from zlib import crc32

from stackroom.store.errors import Damaged, TablesDamaged

_as_four_bytes = Struct(">I").pack


class Cursor(Protocol):
    def set_range(self, key: bytes, /) -> bool: ...
    def prev(self) -> bool: ...
    def last(self) -> bool: ...
    def item(self) -> tuple[bytes, bytes]: ...
    def putmulti(
        self, items: Iterable[tuple[bytes, bytes]], /, *, append: bool = False
    ) -> tuple[int, int]: ...
    def __iter__(self) -> Iterator[tuple[bytes, bytes]]: ...


def wrap(key: bytes, value: bytes) -> bytes:
    return value + crc32(value, crc32(key)).to_bytes(4)


def put_all(cursor: Cursor, values: Mapping[bytes, bytes]) -> None:
    """Wrap and write them, in the order that LMDB takes fastest."""
    if not values:
        return
    keys = sorted(values)
    plain = [values[key] for key in keys]
    checks = map(_as_four_bytes, map(crc32, plain, map(crc32, keys)))
    cursor.putmulti(zip(keys, map(add, plain, checks), strict=True))


def unwrap(key: bytes, stored: bytes, damage: type[Damaged] = Damaged) -> bytes:
    value = stored[:-4]
    if crc32(value, crc32(key)).to_bytes(4) != stored[-4:]:
        raise damage("a stored value does not match its checksum")
    return value


def first_key(cursor: Cursor, key: bytes) -> bytes:
    """The first key at or after `key`, or none, with proof that no other was missed.

    A search that is misdirected by a damaged key ends beside that key, or between two sound ones
    that do not enclose the one sought.
    """
    after = b""
    if cursor.set_range(key):
        after, stored = cursor.item()
        unwrap(after, stored, TablesDamaged)
        if after == key:
            return after
        if after < key:
            raise TablesDamaged("the stored keys are out of order")
    if cursor.prev() if after else cursor.last():
        before, stored = cursor.item()
        unwrap(before, stored, TablesDamaged)
        if before >= key:
            raise TablesDamaged("the stored keys are out of order")
    return after


def entries(cursor: Cursor, prefix: bytes, start: bytes = b"") -> Iterator[tuple[bytes, bytes]]:
    """The checked keys and values that begin with `prefix`, from `prefix + start` on."""
    if not first_key(cursor, prefix + start).startswith(prefix):
        return
    cursor.set_range(prefix + start)
    last = b""
    for key, stored in cursor:
        value = unwrap(key, stored, TablesDamaged)
        if key <= last:  # A damaged page can show one sound entry twice, in place of another.
            raise TablesDamaged("the stored keys are out of order")
        if not key.startswith(prefix):
            return
        yield key, value
        last = key


def entry_before(cursor: Cursor, prefix: bytes, end: bytes) -> tuple[bytes, bytes] | None:
    """The last checked key and value that begin with `prefix`, and lie below `prefix + end`."""
    limit = prefix + end
    found = cursor.set_range(limit)
    if found:
        after, stored = cursor.item()
        unwrap(after, stored, TablesDamaged)
        if after < limit:
            raise TablesDamaged("the stored keys are out of order")
    if not (cursor.prev() if found else cursor.last()):
        return None
    key, stored = cursor.item()
    value = unwrap(key, stored, TablesDamaged)
    if key >= limit:
        raise TablesDamaged("the stored keys are out of order")
    return (key, value) if key.startswith(prefix) else None
