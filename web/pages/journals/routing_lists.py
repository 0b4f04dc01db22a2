"""The list of journals, and the readers to whom each copy is routed, in order."""

from collections import defaultdict
from typing import Any

from stackroom.web.arranging import SORT, sorted_by
from stackroom.web.pages.journals.choosing import journal_asked_for
from stackroom.web.pages.search import matching
from stackroom.web.routing import get, post
from stackroom.web.site import Notice
from stackroom.web.tables import paged
from stackroom.web.visit import Answer, Visit

JOURNALS_PER_PAGE = 50


def index(visit: Visit) -> Answer:
    found = matching(visit.report("journals"), visit.query["q"])
    readers: defaultdict[str, defaultdict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for row in sorted(
        visit.report("journals-by-person").rows, key=lambda x: (x["copy"], x["place"])
    ):
        readers[row["journal"]][row["copy"]].append(row["name"])
    page = paged(sorted_by(found, visit.query[SORT]), visit.query.number("page"), JOURNALS_PER_PAGE)
    return visit.page("journals/index", page=page, readers=readers)


def show(visit: Visit, refusal: str | None = None) -> Answer:
    journal, copy = journal_asked_for(visit), _copy(visit)
    return visit.page(
        "journals/routing",
        422 if refusal else 200,
        journal=journal,
        copy=copy,
        routed=_list_of(journal, copy),
        refusal=refusal,
    )


def save(visit: Visit) -> Answer:
    journal, copy = journal_asked_for(visit), _copy(visit)
    people, stays = visit.picks.codes("people", "person", add=True), "departmental" in visit.form
    if visit.picks.unsettled:
        return show(visit, "choose below which reader you mean")
    which, is_routed = {"journal": journal["journal"], "copy": copy}, _list_of(journal, copy)
    if people or stays:
        command = "ChangeDistribution" if is_routed else "AddDistribution"
        outcome = visit.do(command, **which, people=people, departmental=stays)
    elif is_routed:
        outcome = visit.do("DeleteDistribution", **which)
    else:
        return show(visit, "name at least one reader")
    if outcome.refused:
        return show(visit, outcome.refused[0].message)
    visit.notify_outcome(outcome)
    if people:
        visit.notify(Notice("note", "a slip with these readers is printed at each check-in"))
    if copy < journal["copies"]:
        return visit.redirect(visit.url(visit.path, journal=journal["journal"], copy=copy + 1))
    return visit.redirect(visit.url("/check-in", journal=journal["journal"]))


def _copy(visit: Visit) -> int:
    return visit.form.number("copy") or visit.query.number("copy") or 1


def _list_of(journal: dict[str, Any], copy: int) -> dict[str, Any] | None:
    return next((each for each in journal["distributions"] if each["copy"] == copy), None)


ROUTES = [
    get("/journals", index),
    get("/journals/routing", show, "staff"),
    post("/journals/routing", save),
]
