"""Upload a file, read what it would do, and confirm."""

from typing import Any

from stackroom.commands.outcome import Outcome
from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.imports.counts import Imported
from stackroom.projections.dispatch import COMMANDS
from stackroom.web.access import ADMIN_ONLY, Problem
from stackroom.web.letters import about_batch
from stackroom.web.params import Params
from stackroom.web.routing import get, post
from stackroom.web.site import UPLOAD_SECONDS, Notice
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

MEGABYTES = 50
_CHOICES = {
    "holds": ("commands", "books", "journals", "people"),
    "date_order": ("", "dmy", "mdy", "ymd"),
    "decimal_mark": ("", "point", "comma"),
}


def upload_page(visit: Visit, refusal: str | None = None) -> Answer:
    return visit.page("batch", 400 if refusal else 200, **_upload_form(refusal))


def _upload_form(refusal: str | None = None) -> dict[str, object]:
    """The values that batch_form.html shows."""
    return {"commands": sorted(COMMANDS), "megabytes": MEGABYTES, "refusal": refusal}


def dry_run(visit: Visit) -> Answer:
    upload = visit.form
    try:
        _check(upload)
        admin_only = _commands(visit, upload) & ADMIN_ONLY
        outcome = _run(visit, upload, dry_run=True)
    except UsageError as error:
        return upload_page(visit, str(error))
    ticket = visit.new_id()
    visit.site.uploads.put(f"{visit.cookie} {ticket}", upload)
    return visit.page(
        "batch_trial",
        200,
        **_upload_form(),
        outcome=outcome,
        imported=isinstance(outcome, Imported),
        names=[name for name, _ in upload.files],
        admin_only=sorted(admin_only),
        ticket=ticket,
    )


def confirm(visit: Visit) -> Answer:
    ticket = f"{visit.cookie} {visit.form['ticket']}"

    def submit() -> str:
        upload = visit.site.uploads.get(ticket)
        if upload is None:
            raise Problem(410, f"an upload waits {UPLOAD_SECONDS // 60} minutes; send it again")
        if _commands(visit, upload) & ADMIN_ONLY and not visit.form["_confirmed"]:
            raise Problem(400, "this batch must be confirmed; go back and tick the box")
        choices = {name: bool(visit.form[name]) for name in ("keep_going", "again")}
        outcome = _run(visit, upload, dry_run=False, **choices)
        visit.site.uploads.pop(ticket)
        visit.notify(*_notices(outcome), *about_batch(visit, outcome))
        written = outcome.generation
        return "/batches" if written is None else visit.url("/audit", batch=written)

    return visit.redirect(visit.site.idempotency.run_once(ticket, submit))


def _notices(outcome: Outcome) -> list[Notice]:
    refusals = [Notice("refused", f"{r.file}, line {r.line}: {r.message}") for r in outcome.refused]
    if outcome.generation is None:
        why = "the library has changed since the trial" if refusals else "it was all there already"
        return [Notice("note", f"nothing was written: {why}"), *refusals[:5]]
    kept = counted(outcome.accepted, "command")
    left_out = f", and {len(refusals):,} left out" if refusals else ""
    return [Notice("done", f"{kept} entered as generation {outcome.generation}{left_out}")]


def _check(upload: Params) -> None:
    if not upload.files:
        raise UsageError("choose a file")
    for name, choices in _CHOICES.items():
        if upload[name] not in choices:
            raise UsageError(f"{name} must be one of {', '.join(filter(None, choices))}")
    if upload["type"] and upload["type"] not in COMMANDS:
        raise UsageError("choose the rows' command from the list")


def _hints(upload: Params) -> dict[str, Any]:
    return {name: upload.text(name) for name in ("encoding", "date_order", "decimal_mark", "sheet")}


def _commands(visit: Visit, upload: Params) -> set[str]:
    """The commands in it, once it is clear that this user may give them."""
    assert visit.user
    names: set[str] = set()
    if upload["holds"] == "commands":
        names = visit.library.commands_in(*upload.files, type=upload.text("type"), **_hints(upload))
    visit.user.require_commands(names)
    return names


def _run(visit: Visit, upload: Params, *, again: bool = False, **choices: Any) -> Outcome:
    options = _hints(upload) | choices
    options.update(date=upload.text("date"), operator=visit.operator)
    kind: Any = upload["holds"]
    if kind == "commands":
        return visit.library.submit_files(
            *upload.files, type=upload.text("type"), again=again, **options
        )
    pairs = (line.partition("=") for line in upload["map"].splitlines() if line.strip())
    mapping = {field.strip(): column.strip() for field, _, column in pairs}
    protect = upload["protect"].replace(",", " ").split()
    return visit.library.import_files(kind, *upload.files, map=mapping, protect=protect, **options)


ROUTES = [
    get("/batches", upload_page, "staff"),
    post("/batches", dry_run, megabytes=MEGABYTES),
    post("/batches/confirm", confirm),
]
