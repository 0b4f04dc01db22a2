"""Importing: upload a file, see what it would do, say how to read it, and confirm."""

from dataclasses import replace

from litestar import Response

from stackroom.commands.outcome import Outcome
from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.imports.counts import Imported
from stackroom.projections.dispatch import COMMANDS
from stackroom.web.access import ADMIN_ONLY, Problem
from stackroom.web.import_upload import Upload
from stackroom.web.letters import about_batch
from stackroom.web.params import Params
from stackroom.web.routing import get, post
from stackroom.web.site import UPLOAD_SECONDS, Notice, UploadResult
from stackroom.web.upload_menus import MENUS
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

MEGABYTES = 50


def upload_page(visit: Visit, refusal: str | None = None) -> Answer:
    status = 400 if refusal else 200
    return visit.page("batch", status, menus=MENUS, megabytes=MEGABYTES, refusal=refusal)


def dry_run(visit: Visit) -> Answer:
    """The file comes with the form, or has been kept since the last trial."""
    form = visit.form
    if form["ticket"] and not form.files:
        form = replace(form, files=_kept(visit, form["ticket"]).files)
    try:
        upload = Upload(form)
    except UsageError as error:
        return upload_page(visit, str(error))
    ticket, refusal, admin_only = visit.new_id(), None, set[str]()
    try:
        admin_only = _admin_only(visit, upload)
        result = upload.run(visit.library, dry_run=True, keep_going=upload.holds != "commands")
    except UsageError as error:
        refusal = str(error)
        result = UploadResult(outcome=Outcome(), holds=upload.holds, rejects=b"", ending="")
    visit.site.uploads.put(_key(visit, ticket), form)
    visit.site.results.put(_key(visit, ticket), result)
    return visit.page(
        "batch_trial",
        400 if refusal else 200,
        upload=upload,
        result=result,
        imported=isinstance(result.outcome, Imported),
        names=[name for name, _ in form.files],
        admin_only=sorted(admin_only),
        ticket=ticket,
        refusal=refusal,
        menus=MENUS,
        commands=sorted(COMMANDS),
    )


def confirm(visit: Visit) -> Answer:
    ticket = visit.form["ticket"]

    def submit() -> str:
        upload = Upload(_kept(visit, ticket))
        if _admin_only(visit, upload) and not visit.form["_confirmed"]:
            raise Problem(400, "this file must be confirmed; go back and tick the box")
        choices = {name: bool(visit.form[name]) for name in ("keep_going", "again")}
        result = upload.run(visit.library, operator=visit.operator, **choices)
        visit.site.uploads.pop(_key(visit, ticket))
        visit.site.results.put(_key(visit, ticket), result)
        written = result.outcome.generation
        if written is not None and upload.holds != "commands":
            return visit.url("/batches/done", ticket=ticket)
        visit.notify(*_notices(result.outcome), *about_batch(visit, result.outcome))
        return visit.url("/batches") if written is None else visit.url("/audit", batch=written)

    return visit.redirect(visit.site.idempotency.run_once(_key(visit, ticket), submit))


def done(visit: Visit) -> Answer:
    result = _result(visit)
    if not isinstance(result.outcome, Imported) or result.outcome.generation is None:
        raise Problem(404, "that file has not been imported")
    return visit.page("batch_done", result=result, ticket=visit.query["ticket"])


def refused_rows(visit: Visit) -> Answer:
    result = _result(visit)
    headers = {"content-disposition": f'attachment; filename="refused.{result.ending}"'}
    return Response(result.rejects, media_type="application/octet-stream", headers=headers)


def _key(visit: Visit, ticket: str) -> str:
    return f"{visit.cookie} {ticket}"


def _kept(visit: Visit, ticket: str) -> Params:
    form = visit.site.uploads.get(_key(visit, ticket))
    if form is None:
        raise Problem(410, f"an upload waits {UPLOAD_SECONDS // 60} minutes; send it again")
    return form


def _result(visit: Visit) -> UploadResult:
    result = visit.site.results.get(_key(visit, visit.query["ticket"]))
    if result is None:
        minutes = UPLOAD_SECONDS // 60
        raise Problem(410, f"this is kept for {minutes} minutes; try the file again to see it")
    return result


def _admin_only(visit: Visit, upload: Upload) -> set[str]:
    """Its commands that must be confirmed, once it is clear that this user may give them."""
    assert visit.user
    names = upload.commands(visit.library)
    visit.user.require_commands(names)
    return names & ADMIN_ONLY


def _notices(outcome: Outcome) -> list[Notice]:
    refusals = [Notice("refused", f"{r.file}, line {r.line}: {r.message}") for r in outcome.refused]
    if outcome.generation is None:
        why = "the library has changed since the trial" if refusals else "it was all there already"
        return [Notice("note", f"nothing was saved: {why}"), *refusals[:5]]
    kept = counted(outcome.accepted, "entry", "entries")
    left_out = f", and {len(refusals):,} left out" if refusals else ""
    return [Notice("done", f"{kept} saved as generation {outcome.generation}{left_out}")]


ROUTES = [
    get("/batches", upload_page, "staff"),
    post("/batches", dry_run, megabytes=MEGABYTES),
    post("/batches/confirm", confirm),
    get("/batches/done", done, "staff"),
    get("/batches/refused", refused_rows, "staff"),
]
