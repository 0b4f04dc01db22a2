"""Matching a table's columns to fields, and making its rows into entries."""

import json
import re
from collections.abc import Mapping

from stackroom.domain.core import wording
from stackroom.domain.core.errors import quoted
from stackroom.formats.reading.imports.counts import Columns
from stackroom.formats.reading.imports.entries import NEVER, ImportEntry, Layout
from stackroom.formats.reading.imports.table_exports import TableExport, recognised
from stackroom.formats.reading.imports.table_files import open_table
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.numbers import written_number
from stackroom.formats.reading.spelling import CLEAR, Cell, Speller
from stackroom.formats.reading.table import InputTable, folded

_NOTHING = {"n/a", "null", "-", "--", "–", "—", "\\n", "0000-00-00", "0000-00-00 00:00:00"}
_TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt|totaal|totale|jumlah)"
    r"(?: (?:cost|price|amount|books|titles|copies|items))?(?: ?: ?(?:[0-9][\w .,]{0,20})?)?",
    re.IGNORECASE,
)
_ONLY_RECORDS_HAVE = ("year", "isbn", "issn", "barcode")


def read_entries(
    source: InputFile,
    kind: str,
    layout: Layout,
    chosen: Mapping[str, str],
    text: str | None,
) -> tuple[list[ImportEntry], Columns]:
    table = open_table(source, text, usual_names(layout), chosen)
    if table is None:
        return [], Columns(source.name, {}, [])
    export = recognised(table, kind)
    if export and export.system and export.system != source.hints.system:
        source.warn(
            f"this looks like {export.name}, and was read as with "
            + wording.option("system", export.system)
        )
    places = find_columns(table, layout, chosen, export)
    _check_needed(table, layout, places)
    speller = Speller(
        source,
        (
            Cell(line, layout.kinds[field], cells[place])
            for field, place in places.items()
            if layout.kinds[field] not in ("text", "code", "list")
            for line, cells in table.rows
            if place < len(cells) and line not in table.faults
        ),
    )
    titles, coded = column_titles(table), _coded_columns(table, export)
    entries = []
    for line, cells in table.rows:
        entry = ImportEntry(source.name, line, {})
        if places.get("title") == 0 and _is_shifted(table, cells):
            cells = cells[1:]
            entry.warnings.append("this row opens with an extra empty cell, which was passed over")
        if len(titles) > 1 and (label := _total_in(cells, places)):
            source.warn(f"line {line} was left out, since {quoted(label)} marks a row of totals")
            continue
        entry.raw = dict(zip(titles, cells, strict=False))
        entry.fault = table.fault(line, cells)
        if entry.fault is None:
            _fill(entry, layout, speller, {f: _cell(cells, p) for f, p in places.items()})
            if export:
                _interpret(entry, export, {n: _cell(cells, p) for n, p in coded.items()}, chosen)
        entries.append(entry)
    used = {field: titles[place] for field, place in sorted(places.items(), key=lambda x: x[1])}
    read = {*places.values(), *coded.values()}
    ignored = [titles[p] for p, name in enumerate(table.header) if name and p not in read]
    return entries, Columns(source.name, used, ignored)


def usual_names(layout: Layout) -> set[str]:
    return {name for field in layout.kinds for name in _names_of(field, layout)}


def _names_of(field: str, layout: Layout) -> list[str]:
    """Its own name comes first, unless the layout gives that a later place."""
    names = [folded(name) for name in layout.names.get(field, "").split(",") if name]
    return names if folded(field) in names else [folded(field), *names]


def find_columns(
    table: InputTable, layout: Layout, chosen: Mapping[str, str], export: TableExport | None
) -> dict[str, int]:
    """Each field's column: the user's choices first, then each field's names in turn."""
    header = [folded(name) for name in table.header]
    places = {field: table.place_of(column, field) for field, column in chosen.items() if column}
    usual = {field: _names_of(field, layout) for field in layout.kinds if field not in chosen}
    for field, column in export.columns.items() if export else ():
        if field in usual:
            usual[field] = [folded(column)] if column else []
    for rank in range(max(map(len, usual.values()), default=0)):
        for field, names in usual.items():
            if field in places or rank >= len(names):
                continue
            found = [p for p, name in enumerate(header) if name == names[rank]]
            if len(found := [p for p in found if p not in places.values()]) > 1:
                raise Unreadable(
                    f"columns {found[0] + 1} and {found[1] + 1} are both called "
                    f"{table.header[found[0]]}; choose one, as in "
                    + wording.option("map", f"{field}={found[0] + 1}"),
                    table.line,
                )
            places.update(dict.fromkeys([field], found[0]) if found else {})
    return places


def _check_needed(table: InputTable, layout: Layout, places: Mapping[str, int]) -> None:
    for group in layout.needs:
        if not places.keys() & set(group):
            raise Unreadable(
                f"no column is known as {' or '.join(map(wording.column, group))}; say which with "
                f"{wording.option('map', f'{group[0]}=COLUMN')}. The columns are {table.listed()}",
                table.line,
            )


def _coded_columns(table: InputTable, export: TableExport | None) -> dict[str, int | None]:
    places = {folded(name): place for place, name in enumerate(table.header)}
    return {name: places.get(folded(name)) for name in (export.coded.split() if export else ())}


def _cell(cells: list[str], place: int | None) -> str:
    return cells[place] if place is not None and place < len(cells) else ""


def _interpret(
    entry: ImportEntry, export: TableExport, cells: Mapping[str, str], chosen: Mapping[str, str]
) -> None:
    """What the user has chosen for a field stands, whatever the export's other columns say."""
    own = {field: value for field, value in entry.values.items() if field in chosen}
    export.interpret(cells, entry)
    entry.values = {f: value for f, value in entry.values.items() if f not in chosen} | own


def _total_in(cells: list[str], places: Mapping[str, int]) -> str | None:
    """The label of a row that holds nothing else but sums."""
    label, *others = filter(None, cells) if any(cells) else [""]
    if not _TOTAL.fullmatch(label) or not all(written_number(each).readings for each in others):
        return None
    own = (_cell(cells, places.get(field)) for field in _ONLY_RECORDS_HAVE)
    is_numbered = "accession" in places and _cell(cells, places["accession"]) not in ("", label)
    return None if is_numbered or any(cell and cell != label for cell in own) else label


def column_titles(table: InputTable) -> list[str]:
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
        if kind == "date" and (
            cell.casefold() == "never" or re.search(r"\b9999\b|^9999[0-9]{4}$", cell)
        ):
            entry.values[field] = NEVER if field in layout.endless else None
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


def in_angle_brackets(text: str) -> list[str]:
    """The items of `<B001><B002>`, as SLiMS writes a list. Any other text has none."""
    if not re.fullmatch(r"(?:<[^<>]*+>\s*)++", text):
        return []
    return [item.strip() for item in re.findall("<([^<>]*)>", text) if item.strip()]


def split_list(text: str) -> list[str]:
    """Items have `;` or `|` between them, are each in angle brackets, or are a JSON array."""
    if bracketed := in_angle_brackets(text):
        return bracketed
    if re.fullmatch(r'\[(\s*"(?:[^"\\]|\\.)*+"\s*,?)++\]', text):
        try:
            return list(json.loads(text))
        except ValueError:
            pass
    return [item.strip() for item in re.split(r"[;|\n]", text) if item.strip()]
