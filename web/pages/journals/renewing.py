"""Deciding what to renew, and renewing a subscription together with its price."""

from datetime import date, timedelta

from stackroom.domain.core.dates import add_months
from stackroom.domain.core.errors import UsageError
from stackroom.web.arranging import SORT, sorted_by
from stackroom.web.pages.journals.choosing import journal_asked_for
from stackroom.web.pages.journals.paying import payment_for
from stackroom.web.pages.search import matching
from stackroom.web.routing import get, post
from stackroom.web.tables import paged
from stackroom.web.visit import Answer, Visit

MONTHS_AHEAD, PER_PAGE = (3, 6, 12), 50
ONE_DAY = timedelta(1)


def index(visit: Visit) -> Answer:
    months = visit.query.number("months") or MONTHS_AHEAD[0]
    due = matching(visit.report("renewals", months=months), visit.query["q"])
    page = paged(
        sorted_by(due, visit.query[SORT] or "expires"), visit.query.number("page"), PER_PAGE
    )
    use = {row["journal"]: row for row in visit.report("what-to-renew").rows}
    return visit.page("journals/renewals", page=page, use=use, months=months, choices=MONTHS_AHEAD)


def show(visit: Visit, refusal: str | None = None) -> Answer:
    journal = journal_asked_for(visit)
    periods = visit.report("subscriptions", journal=journal["journal"]).rows
    expires = max((each["expires"] for each in periods), default=None)
    payments = visit.report("journal-payments", journal=journal["journal"]).rows
    return visit.page(
        "journals/renew",
        422 if refusal else 200,
        journal=journal,
        expires=expires,
        proposed=_a_year_after(expires or visit.outline.as_of),
        last_payment=next((each for each in reversed(payments) if each["kind"] == "main"), None),
        refusal=refusal,
    )


def renew(visit: Visit) -> Answer:
    code, form = journal_asked_for(visit)["journal"], visit.form
    renewal = {
        "type": "RenewSubscription",
        "journal": code,
        "expires": form["expires"],
        "vendor": visit.picks.code("vendor", "supplier", add=True),
    }
    try:
        payment = payment_for(visit, code)
    except UsageError as error:
        return show(visit, str(error))
    if visit.picks.unsettled:
        return show(visit, "choose below which record you mean")
    outcome = visit.picks.submit([renewal, *payment])
    if outcome.refused:
        return show(visit, outcome.refused[0].message)
    visit.notify_outcome(outcome)
    return visit.redirect(visit.back(visit.url("/journals/renewals")))


def _a_year_after(last_day: str) -> date:
    """Counted from the day after, so that the end of February stays the end of February."""
    return add_months(date.fromisoformat(last_day) + ONE_DAY, 12) - ONE_DAY


ROUTES = [
    get("/journals/renewals", index),
    get("/journals/renew-one", show, "staff"),
    post("/journals/renew-one", renew),
]
