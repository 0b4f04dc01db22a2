"""Matching a table's columns to fields, and making its rows into entries."""

import json
import re
from collections.abc import Mapping

from stackroom.domain.core import wording
from stackroom.domain.core.errors import nearest, quoted
from stackroom.formats.reading.imports.counts import Columns
from stackroom.formats.reading.imports.entries import ImportEntry, Layout
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.spelling import CLEAR, Cell, Speller
from stackroom.formats.reading.table import InputTable, folded, read_table

_NOTHING = {"n/a", "null", "-", "--", "–", "—", "\\n"}


def read_entries(
    source: InputFile, layout: Layout, chosen: Mapping[str, str], text: str | None
) -> tuple[list[ImportEntry], Columns]:
    usual = {field: _names_of(field, layout) for field in layout.kinds}
    known = {name for names in usual.values() for name in names} | set(map(folded, chosen.values()))
    table = read_table(source, lambda cells: len(set(map(folded, cells)) & known - {""}), text)
    if table is None:
        return [], Columns(source.name, {}, [])
    places = _places(table, usual, chosen)
    for group in layout.needs:
        if not places.keys() & set(group):
            raise Unreadable(
                f"no column is known as {' or '.join(group)}; say which with "
                f"{wording.option('map')} {group[0]}=COLUMN. The columns are {_listed(table)}",
                table.line,
            )
    speller = Speller(
        source,
        (
            Cell(line, layout.kinds[field], cells[place])
            for field, place in places.items()
            if layout.kinds[field] not in ("text", "code", "list")
            for line, cells in table.rows
            if place < len(cells)
        ),
    )
    titles = _titles(table)
    entries = []
    for line, cells in table.rows:
        entry = ImportEntry(source.name, line, {})
        if places.get("title") == 0 and _is_shifted(table, cells):
            cells = cells[1:]
            entry.warnings.append("this row opens with an extra empty cell, which was passed over")
        entry.raw = dict(zip(titles, cells, strict=False))
        if (fault := table.overflow(cells)) is None:
            _fill(
                entry, layout, speller, {f: cells[p] for f, p in places.items() if p < len(cells)}
            )
        else:
            entry.fault = fault
        entries.append(entry)
    used = {field: titles[place] for field, place in sorted(places.items(), key=lambda x: x[1])}
    ignored = [
        titles[p] for p, name in enumerate(table.header) if name and p not in places.values()
    ]
    return entries, Columns(source.name, used, ignored)


def _names_of(field: str, layout: Layout) -> list[str]:
    """Its own name comes first, unless the layout gives that a later place."""
    names = [folded(name) for name in layout.names.get(field, "").split(",") if name]
    return names if folded(field) in names else [folded(field), *names]


def _places(
    table: InputTable, usual: dict[str, list[str]], chosen: Mapping[str, str]
) -> dict[str, int]:
    """The user's choices first, then each field's names in turn."""
    header = [folded(name) for name in table.header]
    places = {}
    for field, column in chosen.items():
        if column in table.header and column:
            places[field] = table.header.index(column)
        elif folded(column) and folded(column) in header:
            places[field] = header.index(folded(column))
        elif column.isdecimal() and len(column) < 5 and 0 < int(column) <= len(header):
            places[field] = int(column) - 1
        elif column:
            hint = nearest(column, table.header) or f"; the columns are {_listed(table)}"
            raise Unreadable(f"there is no column {quoted(column)} for {field}{hint}", table.line)
    for rank in range(max(map(len, usual.values()))):
        for field, names in usual.items():
            if field in places or field in chosen or rank >= len(names):
                continue
            found = [p for p, name in enumerate(header) if name == names[rank]]
            if len(found := [p for p in found if p not in places.values()]) > 1:
                raise Unreadable(
                    f"columns {found[0] + 1} and {found[1] + 1} are both called "
                    f"{table.header[found[0]]}; choose one, as in "
                    f"{wording.option('map')} {field}={found[0] + 1}",
                    table.line,
                )
            places.update(dict.fromkeys([field], found[0]) if found else {})
    return places


def _listed(table: InputTable) -> str:
    return ", ".join(quoted(name) for name in table.header[:40] if name)


def _titles(table: InputTable) -> list[str]:
    """A name of its own for each column, even one beyond the header, so that rejects lose none."""
    width = min(max((len(cells) for _, cells in table.rows), default=0), 2 * len(table.header) + 9)
    names = table.header + [""] * (width - len(table.header))
    return [
        name if name and name not in names[:place] else f"{name or 'column'} {place + 1}"
        for place, name in enumerate(names)
    ]


def _is_shifted(table: InputTable, cells: list[str]) -> bool:
    """A fault of some publishers' lists. Left as it is, the row would have no title."""
    return len(cells) == len(table.header) + 1 and not cells[0] and bool(cells[1])


def _fill(entry: ImportEntry, layout: Layout, speller: Speller, cells: dict[str, str]) -> None:
    for field, cell in cells.items():
        kind, vital = layout.kinds[field], field in layout.vital
        if not cell or (not vital and cell.casefold() in _NOTHING):
            continue
        try:
            if cell == CLEAR and not vital:
                entry.values[field] = None
            else:
                text = speller.spell(kind, cell)
                entry.values[field] = split_list(text) if kind == "list" else text
        except ValueError as error:
            if vital:
                entry.fault = f"{field} {error}"
            else:
                entry.leave_out(field, f"{field} {error}")


def split_list(text: str) -> list[str]:
    """Items have `;` or `|` between them, or are a JSON array where they hold one of those."""
    if re.fullmatch(r'\[(\s*"(?:[^"\\]|\\.)*+"\s*,?)++\]', text):
        try:
            return list(json.loads(text))
        except ValueError:
            pass
    return [item.strip() for item in re.split(r"[;|\n]", text) if item.strip()]
