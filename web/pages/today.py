"""The home page, which lists the work that is waiting today."""

from collections import Counter

from stackroom.projections.reports.circulation.loans import LOAN_COUNT, OVERDUE_LOANS
from stackroom.projections.reports.circulation.notices import ADDRESSEES
from stackroom.store.errors import LibraryError
from stackroom.web.letters import FATES, NEEDS_SOMEONE
from stackroom.web.routing import get
from stackroom.web.tables import with_rows
from stackroom.web.visit import Answer, Visit

# The fewest first, since looking for one takes longer the more there are.
FIRST_RECORDS = ("AddJournal", "PlaceOrder", "AddPerson", "AddBook")


def today(visit: Visit) -> Answer:
    waiting = visit.library.read_together(lambda: _work_waiting(visit))
    return visit.page("today", **waiting, **_mail_and_jobs(visit))


def _work_waiting(visit: Visit) -> dict[str, object]:
    overdue, holds = visit.report(OVERDUE_LOANS), visit.report("holds")
    issues = visit.report("issues", outstanding=True)
    late = [row for row in issues.rows if row["status"] == "late"]
    expected = [row for row in issues.rows if row["status"] == "expected"]
    ready = [row for row in holds.rows if row["status"] == "ready"]
    vouchers, on_loan = visit.report("vouchers"), visit.report(LOAN_COUNT).rows[0]["count"]
    return {
        "is_empty": not on_loan and _is_empty(visit),
        "on_loan": on_loan,
        "overdue": with_rows(overdue, sorted(overdue.rows, key=lambda row: row["due"])),
        "notices_due": len(visit.report(ADDRESSEES).rows),
        "to_pull": visit.report("holds-to-pull"),
        "ready": with_rows(holds, sorted(ready, key=lambda row: row["pickup_by"])),
        "late": sorted(late, key=lambda row: row["expected"], reverse=True),
        "expected": sorted(expected, key=lambda row: row["expected"]),
        "reminders": visit.report("reminders"),
        "suppliers": {row["supplier"]: row["name"] for row in visit.report("suppliers").rows},
        "renewals": visit.report("renewals"),
        "requests": visit.report("requests").rows[::-1],
        "late_orders": visit.report("late-orders"),
        "unpaid": [row for row in vouchers.rows if row["status"] in ("prepared", "approved")],
        "budget": visit.report("budget"),
    }


def _mail_and_jobs(visit: Visit) -> dict[str, object]:
    """These have no past, and a fault in their files must not close the home page."""
    outbox = visit.library.outbox
    nothing: dict[str, object] = {"mail_is_on": False, "unsent": [], "jobs": [], "trouble": ""}
    if visit.cut:
        return nothing
    try:
        counts = Counter(each.fate for each in outbox.envelopes())
        return {
            "mail_is_on": outbox.is_on(),
            "unsent": [(x, *FATES[x], counts[x]) for x in (*NEEDS_SOMEONE, "waiting") if counts[x]],
            "jobs": [each for each in visit.library.jobs.statuses() if each.is_on],
            "trouble": outbox.problem() if counts["waiting"] else "",
        }
    except LibraryError as error:
        return nothing | {"trouble": str(error)}


def _is_empty(visit: Visit) -> bool:
    """Settings alone do not count, so the ways to begin stay until there is a record to work on."""
    firsts = (visit.library.audit(type=each, limit=1).rows for each in FIRST_RECORDS)
    return not any(rows and rows[0]["generation"] <= visit.outline.generation for rows in firsts)


ROUTES = [get("/", today)]
