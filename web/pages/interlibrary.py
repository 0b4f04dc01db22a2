"""Borrowing from other libraries: the open requests, each with its next step."""

from stackroom.web.routing import get, post
from stackroom.web.visit import Answer, Visit

PATH = "/interlibrary"


def show(visit: Visit, refusal: str | None = None) -> Answer:
    loans = visit.report("interlibrary-loans", finished=True).rows
    return visit.page(
        "interlibrary",
        422 if visit.form.pairs else 200,
        refusal=refusal,
        loans=[row for row in loans if row["status"] not in ("sent-back", "cancelled")],
        lenders=sorted({row["lender"] for row in loans if row["lender"]}),
    )


def request(visit: Visit) -> Answer:
    person = visit.picks.code("person", "person", add=True)
    if visit.picks.unsettled:
        return show(visit)
    typed = {name: visit.form.text(name) for name in ("title", "author", "lender")}
    outcome = visit.do("RequestInterlibraryLoan", person=person, **typed)
    if outcome.refused:
        return show(visit, outcome.refused[0].message)
    visit.notify_outcome(outcome)
    return visit.redirect(visit.url(PATH))


ROUTES = [get(PATH, show), post(PATH, request)]
