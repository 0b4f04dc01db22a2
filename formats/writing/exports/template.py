"""An empty sheet for a command, to be filled in and submitted."""

from stackroom.domain.core.messages import Command
from stackroom.domain.core.shapes import Field, fields_of
from stackroom.formats.writing.exports.tables import ExportSheet

_HOW = {
    "date": "A date, as in 2024-03-01.",
    "amount": "An amount, as in 12.50.",
    "list": "Put ; between several.",
}


def template(command: type[Command]) -> ExportSheet:
    """Its first row names the command, which then holds for every row that names none."""
    fields = sorted(fields_of(command), key=lambda field: not field.required)
    name = command.__name__
    return ExportSheet(
        name,
        ["type", *(field.name for field in fields)],
        [[name, *[""] * len(fields)]],
        {field.name: _comment(field) for field in fields},
        {field.name: _choices(field) for field in fields},
    )


def _comment(field: Field) -> str:
    parts = ("Required." if field.required else "", field.help, _HOW.get(field.shape.kind, ""))
    return " ".join(filter(None, parts))


def _choices(field: Field) -> list[str]:
    return ["yes", "no"] if field.shape.kind == "boolean" else list(map(str, field.shape.choices))
