"""Lists that are cheap to add to, stored in numbered chunks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import msgspec

from stackroom.store.checksum import Cursor, entries, entry_before, put_all
from stackroom.store.tables.transactions import Transaction

HEADER_BYTES = 5
NUMBER_BYTES = 8
# A few items join the chunk before them, or each command would leave a chunk of its own.
SMALL_BYTES = 900

_encode = msgspec.msgpack.Encoder().encode
_encode_into = msgspec.msgpack.Encoder().encode_into


def chunk_of(count: int, items: bytes | bytearray) -> bytes:
    """Items that are encoded already, under the header of a MessagePack array."""
    return b"\xdd" + count.to_bytes(4) + items


def extend_lists(cursor: Cursor, additions: Iterable[tuple[bytes, int, bytes | bytearray]]) -> None:
    """Each addition is a list's name, a count and that many items."""
    chunks = {}
    for name, count, items in additions:
        key, last = entry_before(cursor, name, b"\xff" * NUMBER_BYTES) or (b"", b"")
        if key and len(last) + len(items) <= SMALL_BYTES:
            before = int.from_bytes(last[1:HEADER_BYTES])
            chunks[key] = chunk_of(before + count, last[HEADER_BYTES:] + items)
        else:
            number = int.from_bytes(key[-NUMBER_BYTES:]) + 1
            chunks[name + number.to_bytes(NUMBER_BYTES)] = chunk_of(count, items)
    put_all(cursor, chunks)


class _Unwritten:
    __slots__ = ("count", "items")

    def __init__(self) -> None:
        self.count, self.items = 0, bytearray()


class Lists:
    """A list for each label. Reading one gives its chunks, which are MessagePack arrays."""

    def __init__(self, transaction: Transaction, opening: bytes) -> None:
        self._transaction, self._opening = transaction, opening
        self._unwritten: defaultdict[object, _Unwritten] = defaultdict(_Unwritten)

    def add(self, label: object, item: object) -> None:
        unwritten = self._unwritten[label]
        unwritten.count += 1
        _encode_into(item, unwritten.items, -1)

    def replace(self, label: object, items: Iterable[object]) -> None:
        self._unwritten.pop(label, None)
        for name, _ in list(entries(self._transaction.cursor(), self._opening + _encode(label))):
            self._transaction.delete(name)
        for item in items:
            self.add(label, item)

    def read(self, label: object) -> Iterator[bytes]:
        for _, chunk in entries(self._transaction.cursor(), self._opening + _encode(label)):
            yield chunk
        if unwritten := self._unwritten.get(label):
            yield chunk_of(unwritten.count, unwritten.items)

    def read_all(self, since: object = None) -> Iterator[bytes]:
        """The chunks of every list from the label `since` on."""
        self.flush()
        first = b"" if since is None else _encode(since)
        return (chunk for _, chunk in entries(self._transaction.cursor(), self._opening, first))

    def flush(self) -> None:
        additions = (
            (self._opening + _encode(label), each.count, each.items)
            for label, each in self._unwritten.items()
        )
        extend_lists(self._transaction.cursor(), additions)
        self._unwritten.clear()
