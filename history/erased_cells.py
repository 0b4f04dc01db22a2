"""Comparing a saved report with the log's, when some of its cells have been erased in the log."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from stackroom.history.row_differences import canonical, unmatched

ERASED = "(erased)"
_FORGOTTEN = re.compile(r"\(forgotten\b", re.IGNORECASE)
_UNLINKED = re.compile(r"\(unlinked\)|an unlinked reader", re.IGNORECASE)
_EMPTY: tuple[object, ...] = (None, "", [])
# An erasure leaves these empty. Among the fines, the title of a fee is its reason.
_EMPTIED = ("person", "category", "location", "email", "reason", "title")

Cells: TypeAlias = Sequence[Any]
Rows: TypeAlias = Sequence[Mapping[str, Any]]


class Mismatch(NamedTuple):
    """The places of the rows on each side that nothing on the other side accounts for."""

    in_log: list[int]
    in_file: list[int]
    is_reordered: bool


def is_erased(cell: object) -> bool:
    """Whether a cell says that it is about a forgotten or an unlinked reader."""
    return bool(_FORGOTTEN.search(str(cell)) or _UNLINKED.search(str(cell)))


def count_erased(rows: Rows, columns: Collection[str]) -> tuple[int, int, int]:
    """The empty cells, and the mentions of forgotten and of unlinked readers."""
    cells = [row[name] for row in rows for name in columns]
    text = "\n".join(map(str, cells))
    empty = sum(cell in _EMPTY for cell in cells)
    return empty, len(_FORGOTTEN.findall(text)), len(_UNLINKED.findall(text))


def with_erased_marked(rows: Rows, *, unlinked: bool) -> list[dict[str, Any]]:
    """The rows with `ERASED` in each cell that is about a forgotten or an unlinked reader."""
    marked = []
    for row in rows:
        erased = {name for name, cell in row.items() if is_erased(cell)}
        # In some reports an unlinked loan shows only by having no `person`.
        if erased or (unlinked and row.get("person", "") is None):
            erased |= {name for name in _EMPTIED if row.get(name) in _EMPTY}
        marked.append({name: ERASED if name in erased else cell for name, cell in row.items()})
    return marked


def mismatch(in_log: Sequence[Cells], in_file: Sequence[Cells]) -> Mismatch:
    """`ERASED` in the log's rows stands for anything. Those rows may also have moved."""
    log, file = list(map(canonical, in_log)), list(map(canonical, in_file))
    left, strays = list(unmatched(log, file)), list(unmatched(file, log))
    is_reordered = _without(log, left) != _without(file, strays)
    # Only rows that agree in the columns where nothing is erased need be tried against each other.
    erased = {at for place in left for at, cell in enumerate(in_log[place]) if ERASED in str(cell)}

    def outline(cells: Cells) -> bytes:
        return canonical([cell for at, cell in enumerate(cells) if at not in erased])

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
        return canonical(marked) == canonical(cell)
    if marked == ERASED:
        return True
    # A line of a plain table is one cell, in which the words around the erased ones must stay.
    parts = re.split(rf"(?: ?{re.escape(ERASED)})+", f" {marked}")
    return re.fullmatch("(?: .*)?".join(map(re.escape, parts)), f" {cell}") is not None
