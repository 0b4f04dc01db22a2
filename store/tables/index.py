"""Which positions of the log, on which days, concern a term: a record's serial or an event type."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain

import msgspec

from stackroom.store import checksum
from stackroom.store.tables.chunks import HEADER_BYTES, NUMBER_BYTES, extend_lists
from stackroom.store.tables.transactions import Transaction

INDEX = b"i"

# Sixteen neighbouring serials share a list, so that the ends of all the lists fit in the
# CPU cache. An entry is one number: a position, a day, and which of the sixteen it is for.
_PLACE_BITS, _DAY_BITS = 4, 22
_PLACE_MASK, _DAY_MASK = (1 << _PLACE_BITS) - 1, (1 << _DAY_BITS) - 1

# Python fills an array of longs far faster than one of long longs.
_numbers = partial(array, "L" if array("L").itemsize == 8 else "Q")
_encode = msgspec.msgpack.Encoder().encode
_DAY_IN_BYTES = _numbers([_DAY_MASK << _PLACE_BITS]).tobytes()
_LONG = 100  # Entries in a chunk.


class Index:
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction
        self._pending: defaultdict[int | str, array[int]] = defaultdict(_numbers)
        self.was_read = False

    def add(self, position: int, day: int, name: str, serials: Iterable[int | None]) -> int:
        """Returns the highest serial, or 0. A serial given twice counts once."""
        pending, entry, highest = self._pending, (position << _DAY_BITS | day) << _PLACE_BITS, 0
        pending[name].append(entry)
        for serial in serials:
            if serial:
                pending[serial >> _PLACE_BITS].append(entry + (serial & _PLACE_MASK))
                if serial > highest:
                    highest = serial
        return highest

    def entries(self, term: int | str) -> Iterator[tuple[int, int]]:
        """Each (position, day as an ordinal) in log order."""
        name, place = _name_and_place(term)
        shared = chain.from_iterable(self._chunks(name))
        own = [entry >> _PLACE_BITS for entry in shared if entry & _PLACE_MASK == place]
        return ((entry >> _DAY_BITS, entry & _DAY_MASK) for entry in dict.fromkeys(own))

    def positions_within(self, term: int | str, first_day: int, last_day: int) -> list[int]:
        """As `entries`, for a range of days, and without them. A position may come twice."""
        name, place = _name_and_place(term)
        shift, found = _DAY_BITS + _PLACE_BITS, list[int]()
        mask, start, end = (1 << shift) - 1, first_day << _PLACE_BITS, last_day + 1 << _PLACE_BITS
        for chunk in self._chunks(name):
            # An import leaves long chunks of one day, and they can be passed over whole.
            if len(chunk) < _LONG or start <= chunk[0] & mask < end or not _is_of_one_day(chunk):
                found += [
                    x >> shift
                    for x in chunk
                    if start <= x & mask < end and x & _PLACE_MASK == place
                ]
        return found

    def positions_after(self, term: int | str, position: int) -> list[int]:
        """As `entries`, without the days, and reading only as far back as it must."""
        self.was_read = True
        name, place = _name_and_place(term)
        shift = _DAY_BITS + _PLACE_BITS
        least, found = (position + 1) << shift, set[int]()
        for entries in self._chunks_newest_first(name):
            first = bisect_left(entries, least)
            found.update(
                entry >> shift for entry in entries[first:] if entry & _PLACE_MASK == place
            )
            if first:
                break
        return sorted(found)

    def _chunks(self, name: int | str) -> "Iterator[array[int]]":
        self.was_read = True
        for _, chunk in checksum.entries(self._transaction.cursor(), INDEX + _encode(name)):
            yield _numbers(chunk[HEADER_BYTES:])
        yield self._pending.get(name, _numbers())

    def _chunks_newest_first(self, name: int | str) -> Iterator[Sequence[int]]:
        yield self._pending.get(name, ())
        cursor, end = self._transaction.cursor(), b"\xff" * NUMBER_BYTES
        while entry := checksum.entry_before(cursor, INDEX + _encode(name), end):
            end = entry[0][-NUMBER_BYTES:]
            yield _numbers(entry[1][HEADER_BYTES:])

    def flush(self) -> None:
        additions = (
            (INDEX + _encode(name), len(entries), entries.tobytes())
            for name, entries in self._pending.items()
        )
        extend_lists(self._transaction.cursor(), additions)
        self._pending.clear()


def _name_and_place(term: int | str) -> tuple[int | str, int]:
    """The list that a term shares, and its place in it."""
    return (term, 0) if isinstance(term, str) else divmod(term, 1 << _PLACE_BITS)


def _is_of_one_day(entries: "array[int]") -> bool:
    """It compares one byte of all the entries at a time, which is far quicker than a loop."""
    stored = entries.tobytes()
    for at, day_bits in enumerate(_DAY_IN_BYTES):
        if day_bits:
            column = stored[at :: entries.itemsize].translate(_keeping(day_bits))
            if column != column[:1] * len(column):
                return False
    return True


@cache
def _keeping(bits: int) -> bytes:
    """A table for `bytes.translate` that clears all other bits."""
    return bytes(byte & bits for byte in range(256))
