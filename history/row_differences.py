"""How two runs of a report differ, whatever the report."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import msgspec

from stackroom.domain.core import wording
from stackroom.projections.event_values import shown

Values: TypeAlias = Mapping[str, Any]

canonical = msgspec.json.Encoder(order="sorted").encode


class Side(msgspec.Struct, frozen=True):
    rows: Sequence[Values]
    items: Sequence[str] = ()  # Each row's `item`, where that is known.


class Difference(msgspec.Struct, frozen=True):
    change: Literal["added", "removed", "changed"]
    before: Values | None
    after: Values | None
    fields: tuple[str, ...] = ()  # Those that changed.

    @property
    def row(self) -> Values:
        return self.after or self.before or {}

    def in_words(self, columns: Sequence[str]) -> str:
        """The fields that changed, or else all that the row has."""
        if self.before is None or self.after is None:
            filled = (name for name in columns if self.row.get(name) not in (None, []))
            return ", ".join(f"{wording.column(name)} {shown(self.row[name])}" for name in filled)
        return "; ".join(
            change_in_words(name, self.before.get(name), self.after.get(name))
            for name in self.fields
        )


def change_in_words(field: str, before: Any, after: Any) -> str:
    return f"{wording.column(field)}: {shown(before)} -> {shown(after)}"


def compare(columns: Sequence[str], before: Side, after: Side) -> list[Difference]:
    """Rows added and changed, in the later order, and then those removed."""
    old_keys, new_keys = _keys(columns, before, after)
    old, new = list(map(canonical, before.rows)), list(map(canonical, after.rows))
    waiting: defaultdict[Hashable, deque[int]] = defaultdict(deque)
    for place in unmatched(old, new):
        waiting[old_keys[place]].append(place)
    differences = []
    for place in unmatched(new, old):
        row, partners = after.rows[place], waiting[new_keys[place]]
        if partners:
            was = before.rows[partners.popleft()]
            differences.append(Difference("changed", was, row, _changed_fields(was, row)))
        else:
            differences.append(Difference("added", None, row))
    removed = sorted(place for places in waiting.values() for place in places)
    return differences + [Difference("removed", before.rows[place], None) for place in removed]


def unmatched(these: Sequence[Hashable], those: Sequence[Hashable]) -> Iterator[int]:
    """The places of the values that have no twin on the other side."""
    twins = Counter(those)
    for place, value in enumerate(these):
        twins[value] -= 1
        if twins[value] < 0:
            yield place


def _changed_fields(was: Values, row: Values) -> tuple[str, ...]:
    def stored(values: Values, name: str) -> bytes | None:
        return canonical(values[name]) if name in values else None  # Python has True == 1.

    return tuple(name for name in {**row, **was} if stored(was, name) != stored(row, name))


def _keys(columns: Sequence[str], *sides: Side) -> list[Sequence[Hashable]]:
    """What makes two rows the same row: their `item`, else the fewest leading columns that can."""
    if all(len(side.items) == len(side.rows) and all(side.items) for side in sides):
        return [side.items for side in sides]
    distinct = [len(set(map(canonical, side.rows))) for side in sides]
    keys: list[Sequence[Hashable]] = []
    for count in range(1, len(columns) + 1):
        keys = [
            [canonical([row.get(name) for name in columns[:count]]) for row in side.rows]
            for side in sides
        ]
        if [len(set(each)) for each in keys] == distinct:
            break
    return keys
