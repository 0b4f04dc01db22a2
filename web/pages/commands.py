"""A form for every command. The desks' buttons post here too."""

from dataclasses import replace
from typing import Any

import msgspec

from stackroom.commands.lines import command_named
from stackroom.commands.outcome import Refused
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.projections import dispatch
from stackroom.projections.dispatch import COMMANDS
from stackroom.web import forms
from stackroom.web.access import ADMIN_ONLY, Problem
from stackroom.web.letters import as_recorded, page_of_letters
from stackroom.web.params import Params
from stackroom.web.references import MAKES, is_new_code
from stackroom.web.resolving import resolved
from stackroom.web.routing import get, post
from stackroom.web.site import NoticeButton
from stackroom.web.tables import KINDS
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import help_of, summary, words

# These are not prefilled. In ChangeOrder they mean the copies still to come and the price in the
# vendor's currency, which differ from the record's fields of the same names.
_NOT_AS_RECORDED = {"ChangeOrder": {"copies", "price"}}


def index(visit: Visit) -> Answer:
    subjects = {
        subject: sorted((x.command.__name__, summary(x.command)) for x in routes if not x.own)
        for subject, routes in dispatch.ROUTES.items()
    }
    return visit.page("commands", subjects=subjects)


def blank_form(visit: Visit, name: str) -> Answer:
    command, typed = _command(name), visit.query
    visit.authorise(command.__name__)
    kind = _changed_kind(command)
    if kind is None:
        return _form(visit, command, typed)
    key = REGISTERS[kind].field
    code = visit.picks.code(key, kind)
    shown = visit.find(kind, code) if code else None
    if shown is None:  # A change starts from the record, so ask which first.
        error = f"there is no {REGISTERS[kind].noun} {code}" if code else None
        control = next(each for each in forms.controls(command, typed) if each.name == key)
        controls = [replace(control, error=error)]
        return visit.page("which_record", command=command.__name__, controls=controls)
    misleading = _NOT_AS_RECORDED.get(command.__name__, set())
    record = {name: value for name, value in shown.record.items() if name not in misleading}
    given = (*typed.without([key]), (key, shown.record[key]))
    return _form(visit, command, Params((*forms.as_typed(command, record), *given)))


def submit(visit: Visit, name: str) -> Answer:
    command = _command(name)
    name = command.__name__
    visit.authorise(name)
    values = forms.values_of(command, resolved(visit, command, may_add=True))
    if visit.picks.unsettled:
        return _form(visit, command, visit.form)
    for field in fields_of(command):
        if field.required and is_new_code(name, field) and field.name not in values:
            values[field.name] = visit.picks.new_code(MAKES[name])
    if name in ADMIN_ONLY and not visit.form["_confirmed"]:
        return _confirmation(visit, command, values)
    outcome = visit.do(name, **values)
    if outcome.refused:
        return _form(visit, command, visit.form, outcome.refused[0])
    visit.notify_outcome(as_recorded(visit, name, outcome), _undo(visit))
    return visit.redirect(page_of_letters(visit, name, outcome) or _next_page(visit, command))


def _undo(visit: Visit) -> NoticeButton | None:
    """The Undo button for a one-click action, whose form names the command that reverses it."""
    undo = COMMANDS.get(visit.form["_undo"])
    return NoticeButton("Undo", undo.__name__, forms.values_of(undo, visit.form)) if undo else None


def _confirmation(visit: Visit, command: type[Command], values: dict[str, Any]) -> Answer:
    trial = visit.picks.submit([{**values, "type": command.__name__}], dry_run=True)
    if trial.refused:
        return _form(visit, command, visit.form, trial.refused[0])
    return visit.page(
        "confirm",
        command=command.__name__,
        about=summary(command),
        subject=_subject(visit, command, visit.form),
        warnings=trial.warnings,
    )


def _next_page(visit: Visit, command: type[Command]) -> str:
    """The page that the user came from, unless its record now has another code or is gone."""
    name, back = command.__name__, visit.back(visit.path)
    kind = _changed_kind(command)
    if kind and (code := visit.form.text(f"new_{REGISTERS[kind].field}")):
        return visit.record_url(kind, code)
    if back.partition("?")[0] == "/lend" and (borrower := _new_borrower(visit, name)):
        return visit.url("/lend", person=borrower)
    return "/" if name == "ForgetPerson" else back


def _new_borrower(visit: Visit, command: str) -> str | None:
    """The number of a person who has just been registered at the loan desk."""
    if command == "ChargeToGuest":
        book = visit.find("book", visit.form["accession"])
        return book.record["borrower"] if book else None
    return visit.form.text("person") if command == "AddPerson" else None


def _form(
    visit: Visit, command: type[Command], typed: Params, refused: Refused | None = None
) -> Answer:
    if refused and refused.field == "id":
        used = "this form has been used once already; check it and send it again"
        refused = msgspec.structs.replace(refused, message=used)
    controls = forms.controls(command, typed, may_add=True)
    if kind := _changed_kind(command):
        controls = _for_a_change(controls, REGISTERS[kind].field, refused)
    return visit.page(
        "command",
        422 if refused or visit.picks.unsettled else 200,
        command=command.__name__,
        about=help_of(command),
        subject=_subject(visit, command, typed),
        layout=forms.laid_out(controls, refused),
    )


def _for_a_change(
    controls: list[forms.Control], key: str, refused: Refused | None
) -> list[forms.Control]:
    """Hide the record's code, and move the field for a new code, which is rare, to the end."""
    is_key_wrong = refused is not None and refused.field == key
    fixed = [replace(each, is_fixed=each.name == key and not is_key_wrong) for each in controls]
    recode = [
        replace(each, label="New code or number") for each in fixed if each.name == f"new_{key}"
    ]
    *others, day = (each for each in fixed if each.name != f"new_{key}")
    return [*others, *recode, day]


def _subject(visit: Visit, command: type[Command], typed: Params) -> str | None:
    """The record that the form is about, in words."""
    if command.__name__.startswith("Add") and command.__name__[3:].lower() in REGISTERS:
        return None
    required = [field.name for field in fields_of(command) if field.required]
    for name in ("request", *required):  # An order takes what is left out from its request.
        if name in KINDS and typed[name]:
            shown = visit.find(KINDS[name], typed[name])
            return shown.title if shown else None
    return None


def _changed_kind(command: type[Command]) -> str | None:
    """The kind of record that a command like ChangeBook edits."""
    label = words(command.__name__)
    return next((kind for kind, each in REGISTERS.items() if label == f"Change {each.noun}"), None)


def _command(name: str) -> type[Command]:
    try:
        return command_named(name)
    except Refusal as refusal:
        raise Problem(404, refusal.message) from None


ROUTES = [
    get("/do", index),
    get("/do/{name:str}", blank_form, "staff"),
    post("/do/{name:str}", submit),
]
