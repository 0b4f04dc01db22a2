"""A form for every command. The desks' buttons post here too."""

import re
from dataclasses import replace
from typing import Any

import msgspec

from stackroom.commands.lines import command_named
from stackroom.commands.outcome import Outcome, Refused
from stackroom.domain.core.filing import words as plain_words
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.projections import dispatch
from stackroom.projections.dispatch import COMMANDS
from stackroom.web import forms, landing
from stackroom.web.access import ADMIN_ONLY, Problem
from stackroom.web.in_force import SOURCES, changed_kind, in_force, of_record
from stackroom.web.letters import as_recorded, page_of_letters
from stackroom.web.params import Params
from stackroom.web.picker import record_kind
from stackroom.web.references import MAKES, is_new_code, reference
from stackroom.web.resolving import resolved
from stackroom.web.routing import get, post
from stackroom.web.site import Notice, NoticeButton, NoticeLink
from stackroom.web.task_pages import TASK_PAGES, WHOLE_TASKS
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import help_of, other_words, summary, words


def index(visit: Visit) -> Answer:
    wanted, subjects = plain_words(visit.query["q"]), {}
    for subject, routes in dispatch.ROUTES.items():
        listed = [(x.name, summary(x.command), other_words(x.name)) for x in routes if not x.own]
        subjects[subject] = [
            (name, about, also)
            for name, about, also in sorted(listed, key=lambda each: words(each[0]))
            if all(word in f"{words(name)} {about} {also}".lower() for word in wanted)
        ]
    tasks = [x for x in WHOLE_TASKS if all(word in " ".join(x[1:]).lower() for word in wanted)]
    return visit.page("commands", subjects=subjects, tasks=tasks if visit.can_write else [])


def _task_page(visit: Visit, command: str) -> str | None:
    page = TASK_PAGES.get(command)
    if page is None or (page.needs and not visit.query[page.needs]):
        return None
    return visit.url(page.path, **{name: visit.query[name] for name in sorted(page.takes)})


# Showing a form.


def blank_form(visit: Visit, name: str) -> Answer:
    command = _command(name)
    name = command.__name__
    visit.authorise(name)
    if visit.is_browser and not visit.query["_id"]:
        # With its id in its address, a form that Back loads again is still the same form.
        return visit.redirect(visit.here(_id=visit.new_id()))
    if draft := visit.site.drafts.get(visit.cookie + visit.query["_id"]):
        visit.form = draft
        return _form(visit, command, draft)
    if kind := changed_kind(name):
        return _form_of_record(visit, command, kind)
    if name not in SOURCES:
        return _form(visit, command, visit.query)
    typed = resolved(visit, command)
    values = in_force(visit, name, {key: typed[key] for key in SOURCES[name].keys}).values
    start = forms.as_typed(command, values, replaces=SOURCES[name].replaces)
    start = start.without(forms.WAS + key for key in SOURCES[name].keys)  # Always to be sent.
    given = tuple(pair for pair in visit.query if pair[1])
    return _form(visit, command, Params((*start.without(dict(given)), *given)))


def _form_of_record(visit: Visit, command: type[Command], kind: str) -> Answer:
    key, typed = REGISTERS[kind].field, visit.query
    code = visit.picks.code(key, kind)
    shown = visit.find(kind, code) if code else None
    if shown is None:  # A change starts from the record, so ask which first.
        error = f"there is no {REGISTERS[kind].noun} {code}" if code else None
        control = next(each for each in forms.controls(command, typed) if each.name == key)
        controls = [replace(control, error=error)]
        return visit.page("which_record", command=command.__name__, controls=controls)
    start = forms.as_typed(command, of_record(command.__name__, shown.record))
    given = (*typed.without([key]), (key, shown.record[key]))
    return _form(visit, command, Params((*start.without(dict(given)), *given)))


def _form(
    visit: Visit, command: type[Command], typed: Params, refused: Refused | None = None
) -> Answer:
    name, form_id = command.__name__, visit.form["_id"] or visit.query["_id"]
    if refused and refused.field == "id":
        form_id = ""
    form_id = form_id if re.fullmatch(r"[\w-]{1,100}", form_id) else visit.new_id()
    is_sent_back = bool(refused or visit.picks.unsettled)
    if is_sent_back:  # Kept, so that it is still there after a look at another page.
        draft = Params((*typed.without(["_id"]), ("_id", form_id)))
        visit.site.drafts.put(visit.cookie + form_id, draft)
    controls = forms.controls(command, typed, may_add=True)
    if kind := changed_kind(name):
        controls = _for_a_change(controls, REGISTERS[kind].field, refused)
    keys = {key: typed[key] for key in SOURCES[name].keys} if name in SOURCES else {}
    if "journal" in keys and (found := visit.picks.boxes("journal", "journal", [keys["journal"]])):
        keys["journal"] = found[0].record.code if found[0].record else ""
    if keys and not SOURCES[name].replaces and any(x.was is not None for x in controls):
        # Only what differs from these values is sent, so the form cannot be turned to others.
        controls = [replace(each, is_fixed=each.name in keys) for each in controls]
    return visit.page(
        "command",
        422 if is_sent_back else 200,
        command=name,
        about=help_of(command),
        subject=_subject(visit, command, typed),
        layout=forms.laid_out(controls, refused),
        form_id=form_id,
        task_page=_task_page(visit, name),
        entered_as=visit.site.entered.get(form_id),
        keys=keys,
        others=in_force(visit, name, keys).others if keys else [],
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
    fields = [field for field in fields_of(command) if field.required or field.name == "request"]
    # An order takes what is left out from its request.
    for field in sorted(fields, key=lambda each: each.name != "request"):
        named = reference(command.__name__, field)
        if named and not field.shape.item and typed[field.name]:
            (box,) = visit.picks.boxes(field.name, named.kind, [typed[field.name]])
            shown = box.record and visit.find(record_kind(named.kind), box.record.code)
            return shown.title if shown else None
    return None


# Entering it.


def submit(visit: Visit, name: str) -> Answer:
    command = _command(name)
    name = command.__name__
    visit.authorise(name)
    if visit.form["_in_force"] and name in SOURCES:
        typed = resolved(visit, command)
        keys = {key: typed[key] or visit.form[key] for key in SOURCES[name].keys}
        return visit.redirect(visit.url(visit.path, **keys, _back=visit.back("")))
    values = forms.values_of(command, resolved(visit, command, may_add=True))
    if visit.picks.unsettled:
        return _form(visit, command, visit.form)
    for field in fields_of(command):
        if field.required and is_new_code(name, field) and field.name not in values:
            values[field.name] = visit.picks.new_code(MAKES[name])
    is_trial = name in ADMIN_ONLY and not visit.form["_confirmed"]
    outcome = visit.picks.submit([{**values, "type": name}], dry_run=is_trial)
    if outcome.refused:
        return _form(visit, command, visit.form, outcome.refused[0])
    if is_trial:
        subject = _subject(visit, command, visit.form)
        about, notes = summary(command), outcome.warnings
        return visit.page("confirm", command=name, about=about, subject=subject, warnings=notes)
    return _done(visit, name, values, outcome)


def _done(visit: Visit, command: str, values: dict[str, Any], outcome: Outcome) -> Answer:
    visit.site.drafts.pop(visit.cookie + visit.form_id)
    code = landing.made(visit, command, values, outcome)
    address, link = landing.next_page(visit, command, values, code), None
    if code and address == visit.record_url(MAKES[command], code):
        is_repeatable = command.startswith(("Add", "Place", "Request"))
        link = NoticeLink("Enter another", visit.url(visit.path)) if is_repeatable else None
    elif code:
        noun = REGISTERS[MAKES[command]].noun
        link = NoticeLink(f"Open the {noun}", visit.record_url(MAKES[command], code))
    address = page_of_letters(visit, command, outcome) or address
    outcome = as_recorded(visit, command, outcome)
    if link and outcome.listing:
        *added, last = outcome.listing
        visit.notify(*(Notice("done", each.message) for each in added))
        visit.notify(Notice("done", last.message, _undo(visit, values), link))
        outcome = msgspec.structs.replace(outcome, listing=[])
    visit.notify_outcome(outcome, _undo(visit, values))
    return visit.redirect(address)


def _undo(visit: Visit, values: dict[str, Any]) -> NoticeButton | None:
    """The Undo button for a one-click action, whose form names the command that reverses it."""
    undo = COMMANDS.get(visit.form["_undo"])
    if undo is None:
        return None
    fields = {name: values[name] for name in undo.__struct_fields__ if name in values}
    return NoticeButton("Undo", undo.__name__, fields)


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
