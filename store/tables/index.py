"""Which positions of the log, on which days, concern a term: a record's serial or an event type."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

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
        shared, place = self._list_of(term)
        own = [entry >> _PLACE_BITS for entry in shared if entry & _PLACE_MASK == place]
        return ((entry >> _DAY_BITS, entry & _DAY_MASK) for entry in dict.fromkeys(own))

    def positions_within(self, term: int | str, first_day: int, last_day: int) -> list[int]:
        """As `entries`, for a range of days, and without them. A position may come twice."""
        shared, place = self._list_of(term)
        shift = _DAY_BITS + _PLACE_BITS
        mask, start, end = (1 << shift) - 1, first_day << _PLACE_BITS, last_day + 1 << _PLACE_BITS
        return [x >> shift for x in shared if start <= x & mask < end and x & _PLACE_MASK == place]

    def positions_after(self, term: int | str, position: int) -> list[int]:
        """As `entries`, without the days, and reading only as far back as it must."""
        self.was_read = True
        name, place = (term, 0) if isinstance(term, str) else divmod(term, 1 << _PLACE_BITS)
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

    def _list_of(self, term: int | str) -> tuple[Sequence[int], int]:
        """The list that a term shares, and its place in it."""
        self.was_read = True
        name, place = (term, 0) if isinstance(term, str) else divmod(term, 1 << _PLACE_BITS)
        shared = _numbers()
        for _, chunk in checksum.entries(self._transaction.cursor(), INDEX + _encode(name)):
            shared.frombytes(chunk[HEADER_BYTES:])
        shared.extend(self._pending.get(name, ()))
        return shared, place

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
