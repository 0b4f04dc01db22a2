"""The home page, which lists the work that is waiting today."""

from stackroom.web.routing import get
from stackroom.web.tables import with_rows
from stackroom.web.visit import Answer, Visit


def today(visit: Visit) -> Answer:
    loans, holds = visit.report("loans"), visit.report("holds")
    issues = visit.report("issues", outstanding=True)
    late = [row for row in issues.rows if row["status"] == "late"]
    expected = [row for row in issues.rows if row["status"] == "expected"]
    overdue = [row for row in loans.rows if row["overdue"]]
    ready = [row for row in holds.rows if row["status"] == "ready"]
    vouchers = visit.report("vouchers")
    return visit.page(
        "today",
        on_loan=len(loans.rows),
        overdue=with_rows(loans, sorted(overdue, key=lambda row: row["due"])),
        notices_due=len({row["person"] for row in visit.report("notices").rows}),
        to_pull=visit.report("holds-to-pull"),
        ready=with_rows(holds, sorted(ready, key=lambda row: row["pickup_by"])),
        late=sorted(late, key=lambda row: row["expected"], reverse=True),
        expected=sorted(expected, key=lambda row: row["expected"]),
        reminders=visit.report("reminders"),
        suppliers={row["supplier"]: row["name"] for row in visit.report("suppliers").rows},
        renewals=visit.report("renewals"),
        late_orders=visit.report("late-orders"),
        unpaid=[row for row in vouchers.rows if row["status"] in ("prepared", "approved")],
        budget=visit.report("budget"),
    )


ROUTES = [get("/", today)]
