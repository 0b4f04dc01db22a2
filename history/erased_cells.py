"""Comparing a saved report with the log's, when some of its cells have been erased in the log."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import msgspec

from stackroom.history.row_differences import unmatched

ERASED = "(erased)"
_NAMELESS = re.compile(r"\(forgotten\b|\(unlinked\)|an unlinked reader")

Cells: TypeAlias = Sequence[Any]

_canonical = msgspec.json.Encoder(order="sorted").encode


class Mismatch(NamedTuple):
    """The places of the rows on each side that nothing on the other side accounts for."""

    in_log: list[int]
    in_file: list[int]
    is_reordered: bool


def with_erased_marked(
    rows: Sequence[Mapping[str, Any]], personal: Collection[str], *, unlinked: bool
) -> list[dict[str, Any]]:
    """The rows with `ERASED` in each cell that is about a forgotten or an unlinked reader.

    Such a cell says so, or is empty in a row that says so. An unlinked loan's row need not say so.
    """
    marked = []
    for row in rows:
        nameless = {name for name in personal if _NAMELESS.search(str(row.get(name)))}
        if nameless or unlinked:
            nameless |= {name for name in personal if row.get(name) in (None, "", [])}
        marked.append({name: ERASED if name in nameless else cell for name, cell in row.items()})
    return marked


def shows_erasure(rows: Sequence[Mapping[str, Any]]) -> bool:
    return any(_NAMELESS.search(str(cell)) for row in rows for cell in row.values())


def mismatch(in_log: Sequence[Cells], in_file: Sequence[Cells]) -> Mismatch:
    """`ERASED` in the log's rows stands for anything. Those rows may also have moved."""
    log, file = list(map(_canonical, in_log)), list(map(_canonical, in_file))
    left, strays = list(unmatched(log, file)), list(unmatched(file, log))
    is_reordered = _without(log, left) != _without(file, strays)
    # Only rows that agree in the columns where nothing is erased need be tried against each other.
    erased = {at for place in left for at, cell in enumerate(in_log[place]) if ERASED in str(cell)}

    def outline(cells: Cells) -> bytes:
        return _canonical([cell for at, cell in enumerate(cells) if at not in erased])

    waiting = defaultdict(list)
    for place in sorted(left, key=lambda place: log[place].count(ERASED.encode())):
        waiting[outline(in_log[place])].append(place)
    unexplained = []
    for stray in strays:
        candidates = waiting[outline(in_file[stray])]
        found = next((x for x in candidates if _fits(in_log[x], in_file[stray])), None)
        if found is None:
            unexplained.append(stray)
        else:
            candidates.remove(found)
    missing = sorted(place for places in waiting.values() for place in places)
    return Mismatch(missing, unexplained, is_reordered and len(set(log)) == len(log))


def _without(rows: Sequence[bytes], places: Collection[int]) -> list[bytes]:
    left_out = set(places)
    return [row for place, row in enumerate(rows) if place not in left_out]


def _fits(marked: Cells, cells: Cells) -> bool:
    return len(marked) == len(cells) and all(map(_cell_fits, marked, cells))


def _cell_fits(marked: Any, cell: Any) -> bool:
    if not isinstance(marked, str) or ERASED not in marked:
        return _canonical(marked) == _canonical(cell)
    if marked == ERASED:
        return True
    # A line of a plain table is one cell, in which the words around the erased ones must stay.
    parts = re.split(rf"(?: ?{re.escape(ERASED)})+", f" {marked}")
    return re.fullmatch("(?: .*)?".join(map(re.escape, parts)), f" {cell}") is not None
