"""What changed in a report between two days."""

from datetime import date, timedelta

from stackroom.domain.core.errors import UsageError
from stackroom.projections.reports.index import BY_SUBJECT
from stackroom.web import forms
from stackroom.web.pages.reports import as_arranged, download, known_report
from stackroom.web.resolving import resolved
from stackroom.web.routing import get
from stackroom.web.tables import arranged_page
from stackroom.web.visit import Answer, Visit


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
        return download(visit, as_arranged(changes, query), f"{report.name}-changes")
    return visit.page(
        "compare",
        400 if refusal else 200,
        report=report,
        subjects=BY_SUBJECT,
        controls=forms.controls(report.options, query),
        start=start,
        from_generation=generation,
        page=changes and arranged_page(changes, query),
        refusal=refusal,
    )


ROUTES = [get("/compare", compare)]
