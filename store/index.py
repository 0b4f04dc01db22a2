"""Which positions of the log, on which days, concern a term: a record's serial or an event type."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial

import msgspec

from stackroom.store import checksum
from stackroom.store.environment import Transaction

INDEX = b"i"

# An entry is one number, position << DAY_BITS | day, which makes a million of them cheap.
DAY_BITS = 22
_DAY_MASK = (1 << DAY_BITS) - 1

_encode = msgspec.msgpack.Encoder().encode


class Index:
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction
        self._pending: defaultdict[int | str, array[int]] = defaultdict(partial(array, "Q"))

    def add(self, position: int, day: int, name: str, serials: Iterable[int | None]) -> int:
        """Returns the highest serial, or 0. A serial given twice counts once."""
        pending, entry, highest = self._pending, position << DAY_BITS | day, 0
        pending[name].append(entry)
        for serial in serials:
            if serial:
                pending[serial].append(entry)
                if serial > highest:
                    highest = serial
        return highest

    def entries(self, term: int | str) -> Iterator[tuple[int, int]]:
        """Each (position, day as an ordinal) in log order."""
        found = array("Q")
        for _, chunk in checksum.entries(self._transaction.cursor(), INDEX + _encode(term)):
            found.frombytes(chunk)
        found.extend(self._pending.get(term, ()))
        return ((entry >> DAY_BITS, entry & _DAY_MASK) for entry in dict.fromkeys(found))

    def flush(self) -> None:
        chunks = {
            INDEX + _encode(term) + entries[0].to_bytes(8): entries.tobytes()
            for term, entries in self._pending.items()
        }
        checksum.put_all(self._transaction.cursor(), chunks)
        self._pending.clear()
