"""Commands as a table: a row each, with a column for each field."""

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

import msgspec

from stackroom.commands.lines import Line, find_command, line_from
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, nearest, quoted
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.shapes import Field, fields_of
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.spelling import CLEAR, Cell, Speller
from stackroom.formats.reading.table import InputTable, folded, mapped_names, read_table
from stackroom.projections.dispatch import COMMANDS


def read_sheet(
    source: InputFile, command: str | None, text: str | None, mapping: Mapping[str, str]
) -> Iterator[Line]:
    """`command` is for rows that have no type. `mapping` gives the columns of some fields."""
    chosen = {_field_named(name, command): str(column).strip() for name, column in mapping.items()}
    known = _known().keys() | mapped_names(chosen)
    table = read_table(source, lambda cells: len(set(map(folded, cells)) & known), text, chosen)
    if table is None:
        return
    names = _field_names(source, table, command, chosen)
    if "type" in names:
        place = names.index("type")
        typed = [cells[place] for _, cells in table.rows if any(cells[place : place + 1])]
        # As in a template: a command that is named once, at the top, is the whole sheet's.
        if len(typed) == 1 and any(table.rows[0][1][place : place + 1]):
            command = command or typed[0]
            if len(names) > 1 and sum(map(bool, table.rows[0][1])) == 1:
                del table.rows[0]

    def rows() -> Iterator[tuple[int, dict[str, str], list[str]]]:
        for line, cells in table.rows:
            given = {name: cell for name, cell in zip(names, cells, strict=False) if cell and name}
            yield line, {"type": command or "", **given}, cells

    speller = Speller(
        source,
        (
            Cell(line, field.shape.kind, row[name])
            for line, row, _ in rows()
            for name, field in _fields(row["type"]).items()
            if name in row
        ),
    )
    for line, row, cells in rows():
        try:
            if why := table.fault(line, cells):
                if extra := ", ".join(filter(None, cells[len(names) :])):
                    row[""] = extra
                raise Refusal("invalid", why)
            yield line_from(_spelled(row, speller), source.name, line)
        except Refusal as refusal:
            yield Line(source.name, line, refusal.with_traceback(None), raw=row)


def _spelled(row: dict[str, str], speller: Speller) -> dict[str, Any]:
    fields = _fields(row["type"])
    values: dict[str, Any] = {}
    for name, text in row.items():
        field = fields.get(name)
        if field and text == CLEAR and field.shape.nullable and field.default is msgspec.UNSET:
            values[name] = None
            continue
        try:
            values[name] = speller.spell(field.shape.kind if field else "code", text)
        except ValueError as error:
            raise Refusal("invalid", f"{name} {error}", name) from None
    return values


@lru_cache(maxsize=1024)
def _fields(command: str) -> dict[str, Field]:
    known = find_command(command)
    return _fields_by_name(known) if known else {}


@cache
def _fields_by_name(command: type[msgspec.Struct]) -> dict[str, Field]:
    return {field.name: field for field in fields_of(command)}


@cache
def _known() -> dict[str, str]:
    every = (field.name for each in COMMANDS.values() for field in fields_of(each))
    return {"command": "type"} | {folded(name): name for name in ("type", "id", *every)}


def _field_named(name: str, command: str | None) -> str:
    possible = ["type", "id", *_fields(command)] if command else list(_known().values())
    field = _known().get(folded(name), "")
    if field not in possible:
        whose = f"{wording.command(command)} has no" if command else "no command has a"
        raise UsageError(f"{whose} field {quoted(name)}{nearest(name, possible) or ''}")
    return field


def _field_names(
    source: InputFile, table: InputTable, command: str | None, chosen: Mapping[str, str]
) -> list[str]:
    """Each column's field, or nothing for one that is empty."""
    names = [_known().get(folded(title), "") for title in table.header]
    names = ["" if name in chosen else name for name in names]
    for name, column in chosen.items():
        if column:
            place = table.place_of(column, name)
            if names[place] in chosen:
                raise Unreadable(f"one column cannot be both {names[place]} and {name}", table.line)
            names[place] = name
    if "type" not in names and not command:
        raise Unreadable(
            "this is neither JSON nor a table with a `type` column; add that column, name the "
            f"command with the option {wording.option('type')}, or use {wording.verb('import')} "
            "for books, journals or people",
            table.line,
        )
    while names and not table.header[len(names) - 1]:
        names.pop()
    possible = _known().values() if "type" in names else ["id", *_fields(command or "")]
    ignored = []
    for place, name in enumerate(names):
        if table.is_empty(place):
            names[place] = ""
        elif name not in possible and chosen:
            names[place] = ""
            ignored.append(table.header[place] or f"column {place + 1}")
        elif name not in possible:
            title = table.header[place]
            what = f"the column {quoted(title)}" if title else f"column {place + 1}, with no name,"
            hint = nearest(title, possible) or (
                f"; rename or remove it, or choose the columns with {wording.option('map')}"
            )
            whose = "any command" if "type" in names else command
            raise Unreadable(f"{what} is not a field of {whose}{hint}", table.line)
        elif name in names[:place]:
            raise Unreadable(f"two columns are called {name}; remove one", table.line)
    if ignored:
        source.warn(f"these columns were ignored: {', '.join(ignored)}")
    return names
