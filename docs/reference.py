"""Writes the command and report references from the declarations: `make docs`."""

import inspect
from collections.abc import Iterable, Iterator
from pathlib import Path

import msgspec

from stackroom.cli.wording import FileWording
from stackroom.commands.lines import kebab
from stackroom.domain.core.shapes import Field, Shape, fields_of
from stackroom.domain.core.wording import spell_help, worded_by
from stackroom.projections.dispatch import ROUTES
from stackroom.projections.reports.index import BY_SUBJECT

FOLDER = Path(__file__).parent
NOTICE = "<!-- Written by `make docs` from the declarations. -->"
WORDS = {"note": "text, several lines", "boolean": "yes or no", "decimal": "number"}


class ReferenceWording(FileWording):
    """Names as the command line spells them for a file, set as code."""

    def field(self, name: str) -> str:
        return f"`{name}`"

    def option(self, name: str, value: str | None = None) -> str:
        return f"`{super().option(name, value)}`"

    def command(self, name: str) -> str:
        return f"[{name}](commands.md#{name.lower()})"


def _spelled(declared: str | None) -> str:
    with worded_by(ReferenceWording()):
        return spell_help(declared or "")


def commands_page() -> str:
    lines = [
        "# Commands\n",
        f"{NOTICE}\n",
        "Each works in a [batch](batches.md), with `do`, on the web desk and in the APIs, and may",
        "also have a `date` and an `id`. Fields in **bold** are required.\n",
    ]
    for subject, routes in ROUTES.items():
        lines.append(f"## {subject}\n")
        commands = (route.command for route in routes if not route.own)
        for command in sorted(commands, key=lambda each: each.__name__):
            lines.append(f"### {command.__name__}\n\n{_spelled(inspect.getdoc(command))}\n")
            lines += _table("Field", (f for f in fields_of(command) if f.name != "date"))
            example = f"stackroom do {kebab(command.__name__)} {command.example}"
            lines.append(f"    {example.rstrip()}\n")
    return "\n".join(lines)


def reports_page() -> str:
    lines = [
        "# Reports\n",
        f"{NOTICE}\n",
        "Each takes `--as-of`, `--generation`, `--issue` and any [output format](output.md).",
        "Options in **bold** are required.\n",
    ]
    for subject, reports in BY_SUBJECT.items():
        lines.append(f"## {subject}\n")
        for report in reports:
            row: type[msgspec.Struct] = report.row
            columns = ", ".join(f"`{f.name}`" for f in fields_of(row) if f.name != "item")
            lines.append(f"### {', '.join((report.name, *report.aliases))}\n")
            lines.append(f"{_spelled(inspect.getdoc(report.rows))}\n\nColumns: {columns}.\n")
            options: type[msgspec.Struct] = report.options
            lines += _table("Option", fields_of(options))
    return "\n".join(lines)


def _table(heading: str, fields: Iterable[Field]) -> Iterator[str]:
    rows = [
        f"| {f'**`{f.name}`**' if f.required else f'`{f.name}`'} | {_kind(f.shape)} | {_note(f)} |"
        for f in fields
    ]
    if rows:
        yield from (f"| {heading} | Takes | Notes |", "|---|---|---|", *rows, "")


def _kind(shape: Shape) -> str:
    if shape.item:
        return f"list of {_kind(shape.item)}"
    if shape.struct:
        return "(" + ", ".join(f"`{field.name}`" for field in fields_of(shape.struct)) + ")"
    return ", ".join(f"`{each}`" for each in shape.choices) or WORDS.get(shape.kind, shape.kind)


def _note(field: Field) -> str:
    default, text = field.default, _spelled(field.help)
    if default is msgspec.UNSET:
        return f"{text} Null clears it.".strip() if field.shape.nullable else text
    if default is None or default is False or default == ():
        return text
    return f"{text} By default `{default}`.".strip()


PAGES = {"commands.md": commands_page, "reports.md": reports_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (FOLDER / name).write_text(page())
