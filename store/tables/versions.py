"""The versions of a row, and helpers for laying some rows over a table's own."""

import heapq
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from operator import attrgetter
from typing import Any, Generic, TypeVar

import msgspec

K = TypeVar("K")
V = TypeVar("V")

encode = msgspec.msgpack.Encoder().encode


class Version(msgspec.Struct, Generic[V], array_like=True, gc=False):
    """A row, or None where it was deleted, and the position and day of the event that wrote it."""

    position: int
    day: int  # As an ordinal.
    row: V | None


NEVER: Version[Any] = Version(0, 0, None)


class Tail(msgspec.Struct, Generic[K, V], array_like=True):
    """The end of a row's history: its versions from the position `start` on, oldest first."""

    key: K
    start: int
    versions: list[Version[V]]

    def last_within(self, position: int, day: int) -> Version[V] | None:
        versions = self.versions
        for at in reversed(range(bisect_right(versions, position, key=position_of))):
            if versions[at].day <= day:
                return versions[at]
        return None


position_of = attrgetter("position")


class KeySet:
    """Some keys of a table, in which those that a scan asks for are found quickly."""

    def __init__(self) -> None:
        self._by_first_part: defaultdict[object, set[Any]] = defaultdict(set)

    def add(self, key: Any) -> None:
        self._by_first_part[parts_of(key)[0]].add(key)

    def matching(self, prefix: tuple[object, ...], since: Any) -> set[Any]:
        groups = self._by_first_part
        keys = groups.get(prefix[0], ()) if prefix else chain.from_iterable(groups.values())
        return {
            key
            for key in keys
            if (parts := parts_of(key))[: len(prefix)] == prefix
            and (since is None or encode(parts[len(prefix)]) >= encode(since))
        }


def parts_of(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)


def merged(
    stored: Iterable[tuple[Any, Version[Any]]], overrides: Mapping[Any, Version[Any]]
) -> Iterator[tuple[Any, Version[Any]]]:
    """A scan's results with some rows replaced or added, still in the order of their keys."""

    def in_order(entry: tuple[Any, object]) -> bytes:
        return encode(entry[0])

    if not overrides:
        return iter(stored)
    kept = (entry for entry in stored if entry[0] not in overrides)
    return heapq.merge(kept, sorted(overrides.items(), key=in_order), key=in_order)
