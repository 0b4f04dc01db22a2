"""Command-line options derived from a struct's fields."""

from typing import Any

import click
import msgspec

from stackroom.cli.wording import help_text
from stackroom.commands.lines import kebab
from stackroom.commands.values import splits_at_semicolons
from stackroom.domain.core.messages import NO_DATE
from stackroom.domain.core.shapes import Field, Shape, fields_of

_METAVARS = {"integer": "N", "note": "TEXT", "decimal": "NUMBER"}


def options_for(struct: type[msgspec.Struct]) -> list[click.Parameter]:
    """Values stay text, to be checked where those from a file or a form are."""
    return [
        click.Option(
            [f"--{kebab(field.name)}", f"field_{field.name}"],
            metavar=_metavar(field.shape),
            multiple=field.shape.kind == "list",
            help=_help(field),
            **_bare_flag(field.shape),
        )
        for field in fields_of(struct)
    ]


def take_fields(values: dict[str, Any]) -> dict[str, Any]:
    """Remove from click's values those of `options_for`, and return the ones that were given."""
    taken = {name[6:]: values.pop(name) for name in list(values) if name.startswith("field_")}
    return {
        name: value[0] if isinstance(value, tuple) and len(value) == 1 else value
        for name, value in taken.items()
        if value not in (None, ())
    }


def _bare_flag(shape: Shape) -> dict[str, Any]:
    return {"is_flag": False, "flag_value": "true"} if shape.kind == "boolean" else {}


def _metavar(shape: Shape) -> str:
    if shape.item:
        return f"{_metavar(shape.item)}{';' if splits_at_semicolons(shape) else ','}..."
    if shape.struct:
        return ":".join(name.upper() for name in shape.struct.__struct_fields__)
    if shape.kind == "choice":
        return "|".join(map(str, shape.choices))
    return "[yes|no]" if shape.kind == "boolean" else _METAVARS.get(shape.kind, shape.kind.upper())


def _help(field: Field) -> str:
    if field.required:
        note = "[required]"
    elif field.default == NO_DATE:
        note = "The day it happened. [default: today]"
    elif field.default is msgspec.UNSET:
        note = "[give '' to clear it]" if field.shape.nullable else ""
    elif field.default is None or field.default is False or field.default == ():
        note = ""
    else:
        note = f"[default: {'yes' if field.default is True else field.default}]"
    return f"{help_text(field.help)} {note}".strip()
