"""The API's description, derived from the commands and reports as they are declared."""

import inspect
from functools import cache
from importlib.metadata import version
from typing import Annotated, Any, TypeAlias

import msgspec
from msgspec import Meta

from stackroom.commands.outcome import AmendmentOutcome, Outcome
from stackroom.domain.core.messages import Command
from stackroom.domain.core.shapes import Field, Shape, fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.formats.writing.renderers import FORMATS
from stackroom.formats.writing.setup import EXACT, PAPERS
from stackroom.history.audit import AuditEntry
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.record_page import Shown
from stackroom.projections.reports.declaration import Report
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.projections.search.hits import Hit

Json: TypeAlias = dict[str, Any]

DEFAULT_LIMIT, MOST_EVENTS = 100, 1_000
HITS = 20
SEARCH_FIELDS = ("words", "author", "title", "subject", "isbn", "call_number")
_TEXT: Json = {"type": "string"}
_INTEGER: Json = {"type": "integer"}
_DATE: Json = {"type": "string", "format": "date"}
_DECIMAL: Json = {"type": "string", "format": "decimal"}
_SIMPLE = {"date": _DATE, "integer": _INTEGER, "boolean": {"type": "boolean"}}
_SIMPLE |= dict.fromkeys(("money", "amount", "decimal"), _DECIMAL)
AUDIT_FILTERS = {"type": _TEXT, "operator": _TEXT, "from": _DATE, "to": _DATE}
AUDIT_FILTERS |= {"generation": _INTEGER, "former": _INTEGER}


class Submission(msgspec.Struct, forbid_unknown_fields=True):
    """A batch: all or nothing, unless `keep_going`."""

    commands: list[dict[str, Any]]
    date: Annotated[str | None, Meta(description="For commands that have none.")] = None
    dry_run: bool = False
    keep_going: bool = False
    again: Annotated[bool, Meta(description="Submit a batch that is already in.")] = False


Reason: TypeAlias = Annotated[str, Meta(description="Kept for good, so it should name no reader.")]


class Undoing(msgspec.Struct, forbid_unknown_fields=True):
    """What to undo: either a generation, or the entries at some positions."""

    reason: Reason
    generation: int | None = None
    position: int | list[int] | None = None
    with_dependents: Annotated[bool, Meta(description="Undo dependent entries too.")] = False
    dry_run: bool = False


class Correction(msgspec.Struct, forbid_unknown_fields=True):
    """What to correct: either the entry at a position, or a generation of one entry."""

    reason: Reason
    set: Annotated[dict[str, Any], Meta(description="The command's fields that are to change.")]
    generation: int | None = None
    position: int | None = None
    dry_run: bool = False


class Events(msgspec.Struct):
    rows: list[AuditEntry]
    next: Annotated[int, Meta(description="What to give as `after` next time.")]
    more: bool


class Error(msgspec.Struct):
    error: str


@cache
def document() -> Json:
    _, schemas = msgspec.json.schema_components(
        [Submission, Undoing, Correction, Outcome, AmendmentOutcome, Events, Shown, Error],
        ref_template="#/components/schemas/{name}",
    )
    for outcome in (Outcome, AmendmentOutcome):  # Fields that have defaults are sent too.
        schemas[outcome.__name__]["required"] = list(outcome.__struct_fields__)
    del schemas["Shown"]["properties"]["worded"]  # It is for pages only.
    schemas["Shown"]["required"].remove("worded")
    commands = {name: _command(each) for name, each in sorted(COMMANDS.items())}
    schemas["Submission"]["properties"]["commands"]["items"] = {
        "oneOf": list(map(_ref, commands)),
        "discriminator": {"propertyName": "type"},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "Stackroom", "version": version("stackroom")},
        "security": [{"token": []}],
        "paths": _paths(),
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": schemas | commands,
        },
    }


def _paths() -> Json:
    writings = {
        "commands": _posting("submit", "Submit commands as one batch.", "Submission", "Outcome"),
        "undo": _posting("undo", "Take back entries.", "Undoing", "AmendmentOutcome"),
        "correct": _posting("correct", "Correct an entry.", "Correction", "AmendmentOutcome"),
    }
    paging = {"after": _INTEGER, "limit": _INTEGER | {"minimum": 1, "maximum": MOST_EVENTS}}
    filters = {kind.replace("-", "_"): _TEXT for kind in REGISTERS} | AUDIT_FILTERS | paging
    listed = _object({"report": _TEXT, "aliases": _array(_TEXT), "title": _TEXT})
    readings = {
        "events": _operation("events", "The events after a position.", paging, _ref("Events")),
        "audit": _operation("audit", "The events that meet every filter.", filters, _ref("Events")),
        "reports": _operation("reports", "The reports.", {}, _object({"rows": _array(listed)})),
        "search": _search(),
        **{f"records/{kind}": _record(kind) for kind in REGISTERS},
        **{f"reports/{name}": _report(each) for name, each in ALL_REPORTS.items()},
    }
    return {f"/api/{path}": {"post": operation} for path, operation in writings.items()} | {
        f"/api/{path}": {"get": operation} for path, operation in readings.items()
    }


def _search() -> Json:
    cut = {"as_of": _DATE, "generation": _INTEGER}
    limit = _INTEGER | {"minimum": 1, "maximum": MOST_EVENTS, "default": HITS}
    rows = _array(_object(_struct(Hit)["properties"]))
    return _operation(
        "search",
        "The books and journals that match everything given, best first.",
        dict.fromkeys(SEARCH_FIELDS, _TEXT) | cut | {"limit": limit},
        _object(cut | {"total": _INTEGER, "rows": rows}),
    )


def _record(kind: str) -> Json:
    counts = dict.fromkeys(("latest", "former", "generation"), _INTEGER)
    operation = _operation(
        f"record_{kind.replace('-', '_')}",
        f"One {REGISTERS[kind].noun}, with its latest events.",
        {"id": _TEXT, "as_of": _DATE} | counts,
        _ref("Shown"),
    )
    operation["parameters"][0]["required"] = True
    return operation


def _posting(name: str, summary: str, body: str, outcome: str) -> Json:
    operation = _operation(name, summary, {}, _ref(outcome))
    operation["requestBody"] = {"required": True, **_content(_ref(body))}
    operation["responses"]["422"] = {"description": "Refused."} | _content(_ref(outcome))
    return operation


def _command(command: type[Command]) -> Json:
    schema = _struct(command)
    schema["properties"] |= {"type": {"const": command.__name__}, "id": _TEXT}
    schema["required"].append("type")
    return schema | {"description": inspect.getdoc(command), "additionalProperties": False}


def _report(report: Report[Any, Any]) -> Json:
    options = _struct(report.options)
    cut = {"as_of": _DATE, "generation": _INTEGER}
    output = {"format": {"enum": list(FORMATS)}, "paper": {"enum": [*PAPERS, EXACT]}}
    row = _struct(report.row)["properties"]
    del row["item"]
    issue = {"issued": _nullable(_INTEGER), "reference": _nullable(_TEXT)}
    result = {"report": _TEXT, "options": options, **cut, **issue, "rows": _array(_object(row))}
    operation = _operation(
        f"report_{report.name.replace('-', '_')}",
        report.title,
        options["properties"] | cut | output,
        _object(result),
    )
    for parameter in operation["parameters"]:
        parameter["required"] = parameter["name"] in options["required"]
    return operation | {"description": inspect.getdoc(report.rows)}


def _operation(name: str, summary: str, parameters: Json, result: Json) -> Json:
    return {
        "operationId": name,
        "summary": summary,
        "parameters": [{"name": k, "in": "query", "schema": v} for k, v in parameters.items()],
        "responses": {
            "200": {"description": "Done."} | _content(result),
            "default": {"description": "Nothing was changed."} | _content(_ref("Error")),
        },
    }


def _struct(struct: type[msgspec.Struct]) -> Json:
    fields = fields_of(struct)
    required = [field.name for field in fields if field.required]
    return _object({field.name: _field(field) for field in fields}) | {"required": required}


def _field(field: Field) -> Json:
    return _shape(field.shape) | ({"description": field.help} if field.help else {})


def _shape(shape: Shape) -> Json:
    if shape.kind == "struct":
        schema = _struct(shape.struct)
    elif shape.item and shape.kind == "map":
        schema = {"type": "object", "additionalProperties": _shape(shape.item)}
    elif shape.item:
        schema = _array(_shape(shape.item))
    else:
        schema = {"enum": list(shape.choices)} if shape.choices else _SIMPLE.get(shape.kind, _TEXT)
    # A serial is shown as its record's code, and as null where the cut has no such record.
    is_nullable = shape.nullable or shape.kind == "serial"
    return _nullable(schema) if is_nullable else schema


def _nullable(schema: Json) -> Json:
    return {"anyOf": [schema, {"type": "null"}]}


def _object(properties: Json) -> Json:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _array(items: Json) -> Json:
    return {"type": "array", "items": items}


def _ref(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}


def _content(schema: Json) -> Json:
    return {"content": {"application/json": {"schema": schema}}}
