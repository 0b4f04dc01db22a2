"""The library's past: its batches, its audit trail, and what changed between two days."""

from datetime import date, timedelta
from typing import Any

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.reports.index import BY_SUBJECT
from stackroom.web import forms
from stackroom.web.entries import for_entry, for_generation
from stackroom.web.pages.reports import download, known_report
from stackroom.web.resolving import resolved
from stackroom.web.routing import get
from stackroom.web.tables import ROWS_PER_PAGE, paged
from stackroom.web.visit import Answer, Visit

BATCHES_PER_PAGE = 50


def batches(visit: Visit) -> Answer:
    asked, known = visit.query.number("last"), visit.outline.generation
    last = known if asked is None else min(asked, known)
    recent = visit.library.recent_batches(BATCHES_PER_PAGE, last=last)
    return visit.page("history", batches=[(x, for_generation(visit, x.generation)) for x in recent])


def audit(visit: Visit) -> Answer:
    """With no filter, the latest events; otherwise in the order of entry, a page at a time."""
    query, known, refusal = visit.query, visit.outline, None
    commands = sorted(EVENTS)
    record = {query["kind"]: query["id"]} if query["kind"] in REGISTERS and query.text("id") else {}
    batch = query.number("batch")
    last = query.text("to")
    if visit.cut:
        last = min(last or known.as_of, known.as_of)
    filters = {
        "type": query.text("type"),
        "operator": query.text("operator"),
        "first": query.text("from"),
        "last": last,
        "generation": batch,
        "former": query.number("former"),
        "after": query.number("after"),
    }
    given = {name: value for name, value in filters.items() if value is not None} | record
    arguments: dict[str, Any] = given | {"limit": ROWS_PER_PAGE + 1} if given else {"latest": 50}
    try:
        if query.text("id") and not record:
            raise UsageError(f"choose the kind of record that {quoted(query['id'])} is")
        trail = visit.library.audit(**arguments).rows
    except UsageError as error:
        trail, refusal = [], str(error)
    rows = [row for row in trail if row["generation"] <= known.generation]
    listed = rows[:ROWS_PER_PAGE] if given else rows[::-1]
    return visit.page(
        "audit",
        400 if refusal else 200,
        steps=[(row, for_entry(visit, row)) for row in listed],
        whole=for_generation(visit, batch) if rows and batch is not None else None,
        is_filtered=bool(given),
        next_after=rows[ROWS_PER_PAGE - 1]["position"] if len(rows) > ROWS_PER_PAGE else None,
        kinds=sorted(REGISTERS),
        commands=commands,
        refusal=refusal,
    )


def compare(visit: Visit) -> Answer:
    query = visit.query
    report = known_report(query["report"] or "loans")
    start, generation = query.text("from"), query.number("from_generation")
    if start is None and generation is None:
        if visit.cut:
            start, generation = visit.outline.as_of, visit.cut.get("generation")
        else:
            start = (date.fromisoformat(visit.outline.as_of) - timedelta(7)).isoformat()
    changes, refusal = None, None
    try:
        changes = visit.library.diff(
            report.name,
            from_date=start,
            from_generation=generation,
            to_date=query.text("to"),
            to_generation=query.number("to_generation"),
            **forms.values_of(report.options, resolved(visit, report.options)),
        )
    except UsageError as error:
        refusal = str(error)
    changes = None if visit.picks.unsettled else changes
    if changes and query["format"]:
        return download(visit, changes, f"{report.name}-changes")
    return visit.page(
        "compare",
        400 if refusal else 200,
        report=report,
        subjects=BY_SUBJECT,
        controls=forms.controls(report.options, query),
        start=start,
        from_generation=generation,
        page=changes and paged(changes, query.number("page")),
        refusal=refusal,
    )


ROUTES = [get("/history", batches), get("/audit", audit), get("/compare", compare)]
