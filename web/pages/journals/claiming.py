"""Claiming one late issue, from its place in the check-in grid."""

from typing import Any

from stackroom.web.access import Problem
from stackroom.web.pages.journals.choosing import journal_asked_for
from stackroom.web.params import Params
from stackroom.web.routing import get, post
from stackroom.web.visit import Answer, Visit

ISSUE_FIELDS = ("volume", "number", "part")


def show(visit: Visit, refusal: str | None = None) -> Answer:
    journal = journal_asked_for(visit)
    issue = _issue(visit, journal["journal"], visit.form if visit.form.pairs else visit.query)
    return visit.page(
        "journals/claim",
        422 if refusal else 200,
        journal=journal,
        issue=issue,
        named={name: issue[name] or None for name in ("journal", *ISSUE_FIELDS)},
        refusal=refusal,
    )


def claim(visit: Visit) -> Answer:
    code, earlier = journal_asked_for(visit)["journal"], _letters_of_today(visit)
    named = {name: visit.form.text(name) for name in ISSUE_FIELDS}
    _issue(
        visit, code, visit.form
    )  # With no issue named, the command would claim all that are due.
    outcome = visit.do("SendReminders", journal=code, **named)
    if outcome.refused:
        return show(visit, outcome.refused[0].message)
    visit.notify_outcome(outcome)
    if made := _letters_of_today(visit) - earlier:
        return visit.redirect(visit.url("/reports/reminder-letters", letter=max(made)))
    return visit.redirect(visit.url("/check-in", journal=code))


def _letters_of_today(visit: Visit) -> set[int]:
    letters = visit.report("reminder-letters", sent=visit.outline.as_of)
    return {row["letter"] for row in letters.rows}


def _issue(visit: Visit, journal: str, asked: Params) -> dict[str, Any]:
    for row in visit.report("issues", journal=journal, outstanding=True).rows:
        if all((row[name] or "") == asked[name] for name in ISSUE_FIELDS):
            return row
    raise Problem(404, "that issue is not awaited; perhaps it has been checked in since")


ROUTES = [get("/journals/claim", show, "staff"), post("/journals/claim", claim)]
