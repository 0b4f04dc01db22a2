"""A form for every command. The desks' buttons post here too."""

import inspect
from collections import defaultdict
from dataclasses import replace

from stackroom.commands.lines import command_named
from stackroom.commands.outcome import Refused
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import COMMANDS
from stackroom.web import forms
from stackroom.web.access import IRREVERSIBLE, Problem
from stackroom.web.params import Params
from stackroom.web.routing import get, post
from stackroom.web.site import Offer
from stackroom.web.suggestions import with_suggestions
from stackroom.web.tables import KINDS
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import plain_help, words

# A long form shows its first few fields and the everyday ones, and folds the rest away.
LONG_FORM, SHOWN_AT_FIRST = 16, 6
_EVERYDAY = {
    "author",
    "isbn",
    "issn",
    "publisher",
    "year",
    "barcode",
    "vendor",
    "requester",
    "date",
}
# ChangeOrder means by these the copies still to come and the vendor's price, unlike the record.
_NOT_AS_RECORDED = {"ChangeOrder": {"copies", "price"}}


def index(visit: Visit) -> Answer:
    subjects: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
    for name, command in sorted(COMMANDS.items()):
        subjects[command.__module__.split(".")[2]].append((name, summary(command)))
    return visit.page("commands", subjects=sorted(subjects.items()))


def summary(documented: object) -> str:
    return plain_help((inspect.getdoc(documented) or "").split("\n\n")[0])


def blank_form(visit: Visit, name: str) -> Answer:
    command, typed = _command(name), visit.query
    assert visit.user
    visit.user.require_commands([command.__name__])
    kind = _changed_kind(command)
    if kind is None:
        return _form(visit, command, typed)
    key = REGISTERS[kind].field
    shown = visit.find(kind, typed[key])
    if shown is None:  # A change starts from the record, so ask which first.
        error = f"there is no {REGISTERS[kind].noun} {typed[key]}" if typed[key] else None
        control = next(each for each in forms.controls(command, typed) if each.name == key)
        controls = with_suggestions(visit, [replace(control, error=error)])
        return visit.page("which_record", command=command.__name__, controls=controls)
    misleading = _NOT_AS_RECORDED.get(command.__name__, set())
    record = {name: value for name, value in shown.record.items() if name not in misleading}
    return _form(visit, command, Params(forms.as_typed(command, record).pairs + typed.pairs))


def submit(visit: Visit, name: str) -> Answer:
    command = _command(name)
    name, values = command.__name__, forms.values_of(command, visit.form)
    assert visit.user
    visit.user.require_commands([name])
    if name in IRREVERSIBLE and not visit.form["_confirmed"]:
        return _confirmation(visit, command)
    outcome = visit.do(name, **values)
    if outcome.refused:
        return _form(visit, command, visit.form, outcome.refused[0])
    visit.tell_outcome(outcome, _undo(visit))
    return visit.redirect(_afterwards(visit, command))


def _undo(visit: Visit) -> Offer | None:
    """A button that acts on one click names the command that takes it back."""
    undo = COMMANDS.get(visit.form["_undo"])
    return Offer("Undo", undo.__name__, forms.values_of(undo, visit.form)) if undo else None


def _confirmation(visit: Visit, command: type[Command]) -> Answer:
    line = {**forms.values_of(command, visit.form), "type": command.__name__}
    trial = visit.library.submit([line], dry_run=True, again=True)
    if trial.refused:
        return _form(visit, command, visit.form, trial.refused[0])
    return visit.page(
        "confirm",
        command=command.__name__,
        about=summary(command),
        subject=_subject(visit, command, visit.form),
        warnings=trial.warnings,
    )


def _afterwards(visit: Visit, command: type[Command]) -> str:
    """Back where they came from, unless that was the page of a code that has just gone."""
    name, back = command.__name__, visit.back(visit.path)
    kind = _changed_kind(command)
    if kind and (code := visit.form.text(f"new_{REGISTERS[kind].field}")):
        return visit.record_url(kind, code)
    if back.partition("?")[0] == "/lend" and (newcomer := _newcomer(visit, name)):
        return visit.url("/lend", person=newcomer)
    return "/" if name == "ForgetPerson" else back


def _newcomer(visit: Visit, command: str) -> str | None:
    """Whoever has just been registered, and so is now the one standing at the desk."""
    if command == "ChargeToGuest":
        book = visit.find("book", visit.form["accession"])
        return book.record["borrower"] if book else None
    return visit.form.text("person") if command == "AddPerson" else None


def _form(
    visit: Visit, command: type[Command], typed: Params, refused: Refused | None = None
) -> Answer:
    controls, message = forms.controls(command, typed), refused.message if refused else None
    if refused and refused.field == "id":
        message = "this form has been used once already; check it and send it again"
    at_fault = refused.field if refused else None
    if message and at_fault and message.startswith(f"{at_fault} "):
        message = words(at_fault) + message.removeprefix(at_fault)
    controls = [replace(x, error=message) if x.name == at_fault else x for x in controls]
    controls = with_suggestions(visit, controls)
    if kind := _changed_kind(command):
        controls = _for_a_change(controls, REGISTERS[kind].field)
    rest = controls[SHOWN_AT_FIRST:] if len(controls) > LONG_FORM else []
    folded = [x for x in rest if not (x.required or x.value or x.name in _EVERYDAY)]
    return visit.page(
        "command",
        422 if refused else 200,
        command=command.__name__,
        about=plain_help(inspect.getdoc(command) or ""),
        subject=_subject(visit, command, typed),
        controls=[each for each in controls if each not in folded],
        folded=folded,
        refusal=None if any(each.error for each in controls) else message,
    )


def _for_a_change(controls: list[forms.Control], key: str) -> list[forms.Control]:
    """The record is settled, since the fields hold its values. A new code is rare, so is late."""
    fixed = [replace(each, is_fixed=each.name == key and not each.error) for each in controls]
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
