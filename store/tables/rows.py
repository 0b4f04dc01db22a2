"""One table's rows as LMDB holds them, behind a write-back cache."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any, Protocol, TypeVar, get_args

import msgspec

from stackroom.store.checksum import entries, first_key, put_all, unwrap
from stackroom.store.errors import TablesDamaged
from stackroom.store.tables.transactions import Transaction
from stackroom.store.tables.versions import NEVER, Tail, Version, encode, parts_of

K_co = TypeVar("K_co", bound=Hashable, covariant=True)
V_co = TypeVar("V_co", covariant=True)

# A table with more than this in its cache drops it all at the next flush.
MOST_CACHED, MOST_CACHED_BYTES = 50_000, 10 * 1024**2


class Ownership(Protocol):
    @property
    def owner(self) -> Callable[[Any, Any], int | None]: ...
    @property
    def erased(self) -> Callable[[Any], Any] | None: ...


class Spec(Protocol[K_co, V_co]):
    """A table's declaration."""

    @property
    def name(self) -> str: ...
    @property
    def key(self) -> type[K_co]: ...
    @property
    def row(self) -> type[V_co]: ...
    @property
    def dated(self) -> bool: ...
    @property
    def packed(self) -> bool: ...
    @property
    def personal(self) -> Ownership | None: ...


@cache
def decoder(of: Any) -> "msgspec.msgpack.Decoder[Any]":
    return msgspec.msgpack.Decoder(of)


class Cache:
    """The latest versions of some of a table's rows.

    Every kind of table has the same class, which lets Python specialise the code that reads it.
    """

    __slots__ = ("uncached", "versions")

    def __init__(self) -> None:
        self.versions: dict[Any, Version[Any]] = {}
        # What a key that is not cached stands for: NEVER, while the cache holds the whole table.
        self.uncached: Version[Any] | None = None


class Rows:
    """What the kinds of table share: the latest version of each row, under a key of its own."""

    version_type: Any = Version

    def __init__(self, spec: Spec[Any, Any], transaction: Transaction) -> None:
        self.spec = spec
        self.cache = Cache()
        self._dirty: dict[Any, Any] = {}
        # The first parts of the keys in `_dirty`, as far as scans have needed to know them.
        self._dirty_groups: set[object] = set()
        self._grouped = 0
        self._usual_bytes = 0  # Of a row, when some were last written.
        self._transaction = transaction
        self._name = encode(spec.name)
        key: Any = spec.key
        arity = len(get_args(key))
        self._opening = self._name + (bytes([0x90 + arity]) if arity else b"")  # Of every key.
        self._decode_key = decoder(key).decode
        self._decode = decoder(self.version_type[spec.row]).decode
        has_rows = first_key(transaction.cursor(), self._name).startswith(self._name)
        self.cache.uncached = None if has_rows else NEVER

    def latest(self, key: Any) -> Version[Any]:
        return self.cache.versions.get(key, self.cache.uncached) or self.load(key)

    def load(self, key: Any) -> Version[Any]:
        name, version = self._name + encode(key), NEVER
        if stored := self._transaction.get(name):
            version = self._decode(unwrap(name, stored, TablesDamaged))
        else:
            first_key(self._transaction.cursor(), name)  # Proves that damage is not hiding it.
        self.cache.versions[key] = version
        return version

    def put(self, key: Any, row: Any, position: int, day: int) -> None:
        raise NotImplementedError

    def earlier(self, key: Any, latest: Any, position: int, day: int) -> Version[Any]:
        """The last replaced version that lies within a cut."""
        raise TypeError(f"the table {self.spec.name} keeps no past days")

    def versions_from(self, key: Any, position: int) -> list[Version[Any]]:
        """The versions of a row that were written at a position or later, oldest first."""
        raise NotImplementedError

    def rewrite(self, tails: Sequence[Tail[Any, Any]]) -> None:
        """Replace the end of some rows' histories."""
        raise NotImplementedError

    def versions(
        self, prefix: tuple[object, ...], since: object
    ) -> Iterator[tuple[Any, Version[Any]]]:
        """In key order: MessagePack keeps that of whole numbers from zero up, and of dates."""
        if not prefix or self._has_dirty_group(prefix[0]):
            self.write()
        start = self._opening + b"".join(map(encode, prefix))
        first = b"" if since is None else encode(since)
        decode_key, decode, skip = self._decode_key, self._decode, len(self._name)
        for name, value in entries(self._transaction.cursor(), start, first):
            yield decode_key(name[skip:]), decode(value)

    def versions_for(
        self, prefix: tuple[object, ...], since: object, position: int, day: int
    ) -> Iterator[tuple[Any, Version[Any]]]:
        """As `versions`, less any that are known to have had no row at a cut."""
        return self.versions(prefix, since)

    def flush(self) -> None:
        self.write()
        count = len(self.cache.versions)
        if count > MOST_CACHED or count * self._usual_bytes > MOST_CACHED_BYTES:
            self.cache.versions.clear()
            self.cache.uncached = None

    def write(self) -> None:
        """Hand what has changed to the transaction."""
        if not self._dirty:
            return
        table, present = self._name, {}
        for key, version in self._dirty.items():
            if version is NEVER:
                self._transaction.delete(table + encode(key))
            else:
                present[table + encode(key)] = encode(version)
        put_all(self._transaction.cursor(), present)
        self._usual_bytes = sum(map(len, present.values())) // len(self._dirty)
        self._dirty.clear()
        self._dirty_groups.clear()
        self._grouped = 0

    def _has_dirty_group(self, part: object) -> bool:
        """Writing rows a few at a time, before every scan, would take several times as long."""
        if newer := len(self._dirty) - self._grouped:
            self._dirty_groups.update(parts_of(x)[0] for x in islice(reversed(self._dirty), newer))
            self._grouped += newer
        return part in self._dirty_groups
