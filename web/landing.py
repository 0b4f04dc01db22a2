"""Where a form leads once its command has been entered."""

from collections.abc import Mapping
from typing import Any

from stackroom.commands.outcome import Outcome
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import COMMANDS
from stackroom.web.in_force import changed_kind
from stackroom.web.picker import record_kind
from stackroom.web.references import MAKES, reference
from stackroom.web.visit import Visit

# A form that was opened from one of these pages leads to the record that it made. Any other page
# is a desk at which work goes on, so the form returns there.
_BROWSING = ("/search", "/do", "/show/")


def made(visit: Visit, command: str, values: Mapping[str, Any], outcome: Outcome) -> str | None:
    """The code of the record that the command has just made, or made when it was first sent."""
    generation = outcome.generation or visit.site.entered.get(visit.form_id)
    if command not in MAKES or not generation:
        return None
    kind, key = MAKES[command], REGISTERS[MAKES[command]].field
    rows = visit.library.audit(generation=generation, type=command, latest=1).rows
    data = rows[0]["data"] if rows else {}
    data = next(iter(data.get("books") or [data]))
    code = data.get(key) or data.get(kind.replace("-", "_")) or values.get(key)
    return code if isinstance(code, str) and visit.find(kind, code) else None


def next_page(visit: Visit, command: str, values: Mapping[str, Any], code: str | None) -> str:
    """`code` is that of the record which was made, if any."""
    back, kind = visit.back(""), changed_kind(command)
    if command == "ForgetPerson":
        return "/"
    if kind and (new_code := values.get(f"new_{REGISTERS[kind].field}")):
        return visit.record_url(kind, new_code.strip())
    if code and MAKES[command] == "person" and back.partition("?")[0] == "/lend":
        return visit.url("/lend", person=code)
    if code and (not back or back.startswith(_BROWSING)):
        return visit.record_url(MAKES[command], code)
    if back and not ("into" in values and back.startswith(_BROWSING)):
        return back
    for field in sorted(fields_of(COMMANDS[command]), key=lambda each: each.name != "into"):
        named = reference(command, field) if field.required and not field.shape.item else None
        if named and visit.find(record_kind(named.kind), values[field.name], even_deleted=True):
            return visit.record_url(record_kind(named.kind), values[field.name])
    return visit.path
