"""A first look at a file: what it holds, where it comes from, and its columns with a few values."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

from stackroom.commands.lines import find_command
from stackroom.domain.core.shapes import fields_of
from stackroom.formats.reading import batch
from stackroom.formats.reading.imports.columns import find_columns, usual_names
from stackroom.formats.reading.imports.entries import Layout
from stackroom.formats.reading.imports.files import MarcFile, content_of
from stackroom.formats.reading.imports.item_layouts import LAYOUTS
from stackroom.formats.reading.imports.marc_items import PER_COPY
from stackroom.formats.reading.imports.run import IMPORTERS
from stackroom.formats.reading.imports.table_exports import recognised
from stackroom.formats.reading.imports.table_files import NoSystemNamed, open_table
from stackroom.formats.reading.input_file import InputFile, System, Unreadable
from stackroom.formats.reading.table import InputTable, folded

ROWS_SHOWN = 3
MOST_COLUMNS = 200
_RECORDS_SEEN = 200
# A table is taken for one of these only if it has one of the fields that set it apart.
_MARKS = {"loans": {"due", "renewals"}, "holds": {"placed", "priority"}, "balances": {"amount"}}


@dataclass
class SampledColumn:
    name: str
    key: str  # How a map names it.
    values: list[str]
    field: str = ""  # The one that it fills if no map says otherwise.
    is_interpreted: bool = False  # A known export makes use of it, though it fills no one field.


@dataclass
class FilePreview:
    holds: str  # `commands`, or a kind of record to import.
    form: str = ""  # `table`, `lines` of commands, `binary` or `text` MARC; empty if unreadable.
    export: str | None = None  # The name of the export that it was recognised as.
    system: System | None = None
    columns: list[SampledColumn] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)  # Those that a column may fill.


def preview(source: InputFile, holds: str | None, command: str | None) -> FilePreview:
    """`holds` and `command` are what the user has said. A fault is left for the import to name."""
    system = source.hints.system
    try:
        content = content_of(source)
        if isinstance(content, MarcFile):
            return _of_marc(content, holds)
        if content and holds in (None, "commands") and batch.is_not_a_table(content, source.name):
            return FilePreview(holds="commands", form="lines")
        layouts = _layouts(holds, command)
        names = {"type", "command"}.union(*map(usual_names, layouts.values()))
        table = open_table(source, content, names, {})
    except NoSystemNamed as fault:
        return FilePreview(holds=holds or "books", system=fault.system)
    except Unreadable:
        return FilePreview(holds=holds or "books", system=system)
    if table is None:
        return FilePreview(holds=holds or "books", system=system)
    holds = holds or ("commands" if command else _kind_of(table))
    return _of_table(table, holds, layouts.get(holds))


def _layouts(holds: str | None, command: str | None) -> dict[str, Layout]:
    if holds not in (None, "commands") or not (holds or command):
        return {kind: each.layout for kind, each in IMPORTERS.items() if holds in (None, kind)}
    known = find_command(command or "")
    kinds = {each.name: each.shape.kind for each in fields_of(known)} if known else {}
    return {"commands": Layout(kinds=kinds, names={}, needs=(), vital=())}


def _kind_of(table: InputTable) -> str:
    for place, name in enumerate(table.header):
        cells = (cells[place] for _, cells in table.rows[:ROWS_SHOWN] if place < len(cells))
        if folded(name) in ("type", "command") and any(map(find_command, cells)):
            return "commands"
    if folded(table.header[0]) == "reportname":  # COUNTER usage.
        return "commands"
    if export := recognised(table):
        return export.kind

    def likeness(kind: str) -> int:
        layout = IMPORTERS[kind].layout
        found = _found(table, layout, kind).keys()
        is_complete = all(found & set(group) for group in layout.needs)
        if kind in _MARKS:
            return len(found) + 3 if is_complete and found & _MARKS[kind] else -1
        # A column called just Name could be a journal's title, but is far likelier a person's.
        is_people = kind == "people" and bool(found & {"name", "last_name"})
        return len(found) + 2 * is_people + ("title" in found)

    return max(IMPORTERS, key=likeness)


def _found(table: InputTable, layout: Layout, kind: str) -> Mapping[str, int]:
    with suppress(Unreadable):
        return find_columns(table, layout, {}, recognised(table, kind))
    return {}


def _of_table(table: InputTable, holds: str, layout: Layout | None) -> FilePreview:
    export = recognised(table, holds)
    fields = {at: name for name, at in _found(table, layout, holds).items()} if layout else {}
    coded = set(map(folded, export.coded.split())) if export else set()
    rows = [cells for _, cells in table.rows[:ROWS_SHOWN]]
    columns = [
        SampledColumn(
            name=name or f"column {place + 1}",
            key=name if name and table.header.count(name) == 1 else str(place + 1),
            values=["".join(cells[place : place + 1]) for cells in rows],
            field=fields.get(place, ""),
            is_interpreted=folded(name) in coded and place not in fields,
        )
        for place, name in enumerate(table.header[:MOST_COLUMNS])
        if not table.is_empty(place) or place in fields
    ]
    return FilePreview(
        holds=holds,
        form="table",
        export=export.name if export else None,
        system=export.system if export else None,
        columns=columns,
        fields=list(layout.kinds) if layout else [],
    )


def _of_marc(file: MarcFile, holds: str | None) -> FilePreview:
    """Its columns are the subfields that may describe copies."""
    read = (each.record for each in islice(file.records(), _RECORDS_SEEN))
    records = [record for record in read if not isinstance(record, str)]
    titles = [record for record in records if record.leader[6] not in "uvxy"]
    serials = sum(record.leader[7] == "s" for record in titles)
    holds = holds or ("journals" if serials * 2 > len(titles) or not titles else "books")
    items = [each for record in records for each in record.fields if _is_local(each.tag)]
    systems = (
        layout.system
        for layout in LAYOUTS
        if layout.system and any(x.tag == layout.tag and layout.is_typical(x) for x in items)
    )
    subfields = ((x.tag + code, text) for x in items for code, text in x.subfields)
    return FilePreview(
        holds=holds,
        form=file.form,
        system=next(systems, None),
        columns=_subfield_columns(subfields) if holds == "books" else [],
        fields=sorted(PER_COPY),
    )


def _is_local(tag: str) -> bool:
    return tag.isdigit() and (tag.startswith("9") or tag in ("852", "876"))


def _subfield_columns(subfields: Iterable[tuple[str, str]]) -> list[SampledColumn]:
    values: dict[str, list[str]] = {}
    for key, text in subfields:
        if key.isascii() and key.isalnum() and key == key.lower():
            values.setdefault(key, []).append(text)
    return [
        SampledColumn(name=f"{key[:3]} ${key[3:]}", key=key, values=values[key][:ROWS_SHOWN])
        for key in sorted(values)[:MOST_COLUMNS]
    ]
