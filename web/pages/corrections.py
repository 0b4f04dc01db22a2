"""Undoing and correcting. Each shows a preview, and writes only when that is confirmed."""

from dataclasses import replace
from functools import partial
from typing import Any

from stackroom.commands.outcome import AmendmentOutcome, Refused
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.messages import Command
from stackroom.history.entries import LogEntry
from stackroom.projections.dispatch import COMMANDS
from stackroom.web import forms
from stackroom.web.access import Problem
from stackroom.web.amendments import Amend, Preview
from stackroom.web.entries import is_deletion
from stackroom.web.params import Params
from stackroom.web.resolving import resolved
from stackroom.web.routing import get, post
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

# Some commands have a field called `reason` of their own.
REASON = "_reason"
MOST_NOTICES = 3
# The heading and the button for undoing an amendment, by its type.
_UNDO_WORDS = {
    "Undo": ("Take back this undo?", "Take it back"),
    "Correct": ("Undo this correction?", "Undo"),
}


class _NotWritten(Exception):
    """A confirmation was not carried out, and the preview is to be shown again."""


# Undoing.


def undo_entry(visit: Visit, position: int) -> Answer:
    entry = _entry(visit, position)
    title, button = _UNDO_WORDS.get(entry.type, ("Undo this entry?", "Undo"))
    if is_deletion(entry.type):
        title, button = "Restore what was deleted?", "Restore"
    return _undo(visit, {"position": entry.position}, title=title, button=button, entry=entry)


def undo_generation(visit: Visit, number: int) -> Answer:
    if not 0 <= number <= visit.outline.latest:
        raise Problem(404, f"there is no generation {number}")
    title = f"Undo all of generation {number}?"
    return _undo(visit, {"generation": number}, title=title, button="Undo", entry=None)


def _undo(visit: Visit, target: dict[str, Any], **values: object) -> Answer:
    undo, message = partial(visit.library.undo, **target), None
    if visit.form.pairs:
        try:
            return _confirm(visit, undo, with_dependents=True)
        except _NotWritten as why:
            message = str(why)
    trial = _trial(visit, undo, with_dependents=True)
    refusal = trial.refused[0].message if trial.refused else message
    preview = Preview(trial)
    return visit.page("undo", 422 if refusal else 200, **values, preview=preview, refusal=refusal)


# Correcting.


def correction_form(visit: Visit, position: int) -> Answer:
    entry = _entry(visit, position)
    command = _command_to_correct(visit, entry)
    return _form(visit, entry, forms.as_entered(command, entry.fields or {}))


def correct(visit: Visit, position: int) -> Answer:
    entry, form, message = _entry(visit, position), visit.form, None
    command = _command_to_correct(visit, entry)
    changes = forms.values_of(command, resolved(visit, command))
    amend = partial(visit.library.correct, position=entry.position, set=changes)
    if form["_edit"] or visit.picks.unsettled:
        return _form(visit, entry, form)
    if form["_previewed"]:
        try:
            return _confirm(visit, amend)
        except _NotWritten as why:
            message = str(why)
    trial = _trial(visit, amend, reason=form[REASON])
    if trial.refused:
        return _form(visit, entry, form, trial.refused[0])
    return visit.page(
        "correct_preview",
        422 if message else 200,
        entry=entry,
        changed=[each for each in forms.controls(command, form) if each.name in changes],
        typed=form.without(("_token", "_id", "_back", "_previewed")),
        preview=Preview(trial),
        refusal=message,
    )


def _command_to_correct(visit: Visit, entry: LogEntry) -> type[Command]:
    if entry.undone:
        raise Problem(409, f"entry {entry.position} has been undone; bring it back to correct it")
    if entry.fields is None:
        raise Problem(409, f"entry {entry.position} is of a kind that cannot be corrected")
    visit.authorise(entry.type)
    return COMMANDS[entry.type]


def _form(visit: Visit, entry: LogEntry, typed: Params, refused: Refused | None = None) -> Answer:
    controls = [
        replace(each, help="The day it happened.") if each.name == "date" else each
        for each in forms.controls(COMMANDS[entry.type], typed)
    ]
    layout = forms.laid_out(controls, refused)
    return visit.page("correct", 422 if refused else 200, entry=entry, layout=layout)


# Shared by both.


def _entry(visit: Visit, position: int) -> LogEntry:
    try:
        return visit.library.entry(position)
    except UsageError as error:
        raise Problem(404, str(error)) from None


def _refused(message: str) -> Refused:
    return Refused(file="web", line=1, code="invalid", message=message)


def _trial(visit: Visit, amend: Amend, reason: str = "Preview", **options: Any) -> AmendmentOutcome:
    """A dry run. A bad reason or too low a role is given as a refusal, to keep what was typed."""
    try:
        if not reason.strip():
            raise UsageError("say why, in the box for the reason")
        return amend(reason=reason, dry_run=True, authorise=visit.authorise, **options)
    except (UsageError, Problem) as error:
        return AmendmentOutcome(refused=[_refused(str(error))])


def _confirm(visit: Visit, amend: Amend, **for_dependents: bool) -> Answer:
    """Write what was previewed. Raises `_NotWritten` if that is no longer what would happen."""
    form = visit.form

    def write() -> str:
        trial = _trial(visit, amend, form[REASON], **for_dependents)
        if trial.refused:
            raise _NotWritten(trial.refused[0].message)
        preview = Preview(trial)
        if preview.fingerprint != form["_previewed"]:
            raise _NotWritten("the library has changed since that preview; read this one first")
        if preview.dependents_undone and not form["_with_dependents"]:
            raise _NotWritten("the later entries cannot stay; tick the box to take them back too")
        # If none was shown, the library itself refuses a dependent that arrives at this moment.
        options = for_dependents if preview.dependents_undone else {}
        outcome = amend(
            reason=form[REASON], operator=visit.operator, authorise=visit.authorise, **options
        )
        if outcome.refused:
            raise _NotWritten(outcome.refused[0].message)
        visit.notify(*_notices(outcome, trial))
        return _next_page(visit, outcome)

    return visit.redirect(visit.site.idempotency.run_once(f"{visit.path} {visit.form_id}", write))


def _notices(outcome: AmendmentOutcome, trial: AmendmentOutcome) -> list[Notice]:
    said = [each.message for each in outcome.listing]
    if not 0 < len(said) <= MOST_NOTICES:
        entries = counted(outcome.accepted, "entry", "entries")
        said = [f"{entries} changed, as generation {outcome.generation}"]
    notes = [each.message for each in outcome.warnings]
    if outcome.accepted > trial.accepted:  # Another desk wrote between the check and the write.
        notes.append(
            f"something entered just now was changed too, in generation {outcome.generation}"
        )
    return [*(Notice("done", each) for each in said), *(Notice("note", each) for each in notes)]


def _next_page(visit: Visit, outcome: AmendmentOutcome) -> str:
    """The page that the user came from, unless its record no longer has that number."""
    generation = visit.url("/audit", batch=outcome.generation)
    back = visit.back(generation)
    path, _, query = back.partition("?")
    if path.startswith("/show/"):
        try:
            visit.library.show(path.removeprefix("/show/"), Params.parse(query.encode())["id"])
        except UsageError:
            return generation
    return back


ROUTES = [
    get("/undo/entry/{position:int}", undo_entry, "staff"),
    post("/undo/entry/{position:int}", undo_entry),
    get("/undo/generation/{number:int}", undo_generation, "staff"),
    post("/undo/generation/{number:int}", undo_generation),
    get("/correct/{position:int}", correction_form, "staff"),
    post("/correct/{position:int}", correct),
]
