"""The HTTP API, which gives the same JSON as the command line."""

from collections.abc import Container
from decimal import Decimal
from typing import Any, TypeVar

import msgspec
from litestar import Response
from msgspec.structs import asdict

from stackroom.commands.lines import command_named
from stackroom.domain.core.errors import UsageError, nearest, quoted
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.formats.writing.renderers import render
from stackroom.projections.reports.index import ALL_REPORTS, SUBJECT_OF
from stackroom.web import openapi
from stackroom.web.access import Problem
from stackroom.web.openapi import DEFAULT_LIMIT, MOST_EVENTS, Correction, Submission, Undoing
from stackroom.web.pages.reports import download, known_report
from stackroom.web.params import Params
from stackroom.web.routing import get, post
from stackroom.web.visit import CUT, Answer, Visit

MEGABYTES = 50
S = TypeVar("S", bound=msgspec.Struct)


def submit(visit: Visit, body: bytes) -> Answer:
    batch = _decode(visit, body, Submission, '{"commands": [...]}')
    assert visit.user
    visit.user.require_commands({_name(each.get("type")) for each in batch.commands})
    outcome = visit.library.submit(
        batch.commands,
        date=batch.date,
        dry_run=batch.dry_run,
        keep_going=batch.keep_going,
        again=batch.again,
        operator=visit.operator,
        source="api",
    )
    return _json(outcome, 422 if outcome.refused else 200)


def undo(visit: Visit, body: bytes) -> Answer:
    asked = _decode(visit, body, Undoing, '{"generation": 5, "reason": "..."}')
    outcome = visit.library.undo(
        **asdict(asked), operator=visit.operator, authorise=visit.authorise
    )
    return _json(outcome, 422 if outcome.refused else 200)


def correct(visit: Visit, body: bytes) -> Answer:
    asked = _decode(visit, body, Correction, '{"position": 9, "set": {...}, "reason": "..."}')
    outcome = visit.library.correct(
        **asdict(asked), operator=visit.operator, authorise=visit.authorise
    )
    return _json(outcome, 422 if outcome.refused else 200)


def _decode(visit: Visit, body: bytes, struct: type[S], example: str) -> S:
    _check_parameters(
        visit.query
    )  # Ignoring `?dry_run=true` would write what was meant as a trial.
    try:
        return msgspec.json.Decoder(struct, float_hook=Decimal).decode(body)
    except (msgspec.DecodeError, RecursionError, UnicodeError, ArithmeticError) as error:
        raise UsageError(f"the body must be JSON like {example}: {error}") from None


def _name(given: object) -> str:
    try:
        return command_named(given).__name__ if isinstance(given, str) else ""
    except Refusal:
        return ""  # The library will say so, with the line's number.


def reports(visit: Visit) -> Answer:
    _check_parameters(visit.query)
    rows = [
        {
            "report": each.name,
            "aliases": each.aliases,
            "title": each.title,
            "subject": SUBJECT_OF[each.name],
        }
        for each in ALL_REPORTS.values()
    ]
    return _json({"rows": rows})


def report(visit: Visit, name: str) -> Answer:
    declared, query = known_report(name), visit.query
    struct: type[msgspec.Struct] = declared.options
    names = struct.__struct_fields__
    lists = [field.name for field in fields_of(struct) if field.shape.item]
    _check_parameters(query, *names, *CUT, "format", "paper", lists=lists)
    given = {name: query.all(name) for name in names if name in query}
    options: dict[str, Any] = {k: v if len(v) > 1 else v[0] for k, v in given.items()}
    answer = download(visit, visit.report(name, **options), declared.name)
    if "format" not in query:
        del answer.headers["content-disposition"]
    return answer


def search(visit: Visit) -> Answer:
    query = visit.query
    _check_parameters(query, *openapi.SEARCH_FIELDS, *CUT, "limit")
    limit = query.number("limit")
    if limit is not None and not 1 <= limit <= MOST_EVENTS:
        raise UsageError(f"limit must be from 1 to {MOST_EVENTS}, not {limit}")
    fields: dict[str, Any] = {name: query[name] for name in openapi.SEARCH_FIELDS if name in query}
    found = visit.library.search(**fields, limit=limit or openapi.HITS, **visit.cut)
    return Response(render(found, "json"), media_type="application/json")


def record(visit: Visit, kind: str) -> Answer:
    query = visit.query
    _check_parameters(query, "id", "latest", "former", *CUT)
    latest, former = query.number("latest"), query.number("former")
    if "id" not in query:
        raise UsageError("give the record's code as the parameter id")
    if (latest or 0) > MOST_EVENTS or former == 0:
        raise UsageError(f"latest is at most {MOST_EVENTS}, and former counts from 1")
    visit.library.outline(**visit.cut)  # A faulty date is a 400, and only a missing record a 404.
    how: dict[str, Any] = {"latest": latest} if latest is not None else {}
    try:
        shown = visit.library.show(kind, query["id"], former=former, **how, **visit.cut)
    except UsageError as error:
        raise Problem(404, str(error)) from None
    return _json({name: value for name, value in asdict(shown).items() if name != "worded"})


def audit(visit: Visit) -> Answer:
    query = visit.query
    kinds = [kind.replace("-", "_") for kind in REGISTERS]
    _check_parameters(query, *kinds, *openapi.AUDIT_FILTERS, "after", "limit")
    return _page(
        visit,
        type=query.text("type"),
        operator=query.text("operator"),
        first=query.text("from"),
        last=query.text("to"),
        generation=query.number("generation"),
        former=query.number("former"),
        **{kind: query[kind] for kind in kinds if kind in query},
    )


def events(visit: Visit) -> Answer:
    _check_parameters(visit.query, "after", "limit")
    return _page(visit)


def _page(visit: Visit, **filters: Any) -> Answer:
    after, limit = visit.query.number("after") or 0, visit.query.number("limit")
    if limit is not None and not 1 <= limit <= MOST_EVENTS:
        raise UsageError(f"limit must be from 1 to {MOST_EVENTS}, not {limit}")
    limit = limit or DEFAULT_LIMIT
    found = visit.library.audit(**filters, after=after, limit=limit + 1).rows
    rows = found[:limit]
    position = rows[-1]["position"] if rows else after
    return _json({"rows": rows, "next": position, "more": len(found) > limit})


def schema(visit: Visit) -> Answer:
    base = visit.site.hosts.base_path
    return _json(openapi.document() | ({"servers": [{"url": base}]} if base else {}))


def _check_parameters(query: Params, *known: str, lists: Container[str] = ()) -> None:
    """Refuse an unknown, empty or repeated parameter, which would otherwise be ignored."""
    for name, value in query:
        if name not in known:
            raise UsageError(f"there is no parameter {quoted(name)}{nearest(name, known)}")
        if not value.strip():
            raise UsageError(f"{name} is empty; give it a value or leave it out")
        if name not in lists and len(query.all(name)) > 1:
            raise UsageError(f"{name} takes one value, and is given more than once")


def _json(value: object, status: int = 200) -> Answer:
    return Response(msgspec.json.encode(value), status_code=status, media_type="application/json")


ROUTES = [
    post("/api/commands", submit, megabytes=MEGABYTES),
    post("/api/undo", undo),
    post("/api/correct", correct),
    get("/api/reports", reports),
    get("/api/reports/{name:str}", report),
    get("/api/search", search),
    get("/api/records/{kind:str}", record),
    get("/api/audit", audit),
    get("/api/events", events),
    get("/api/openapi.json", schema, None),
]
