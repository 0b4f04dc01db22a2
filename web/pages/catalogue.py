"""The public catalogue. It lists the fields to show, so any new field is private by default."""

from stackroom.web.access import Problem
from stackroom.web.pages.search import hits
from stackroom.web.routing import get
from stackroom.web.visit import Answer, Visit

MOST_COPIES = 50
_DESCRIPTION = "author added_authors edition place publisher year pages isbn subjects notes"
_COPY = "call_number volume copy_number collection availability due"
_HOLDINGS = "holdings current lacking online"


def catalogue(visit: Visit) -> Answer:
    return visit.page("catalogue", hits=hits(visit))


def book(visit: Visit) -> Answer:
    shown = visit.find("book", visit.query["id"])
    if shown is None:
        raise Problem(404, "the catalogue has no such book")
    others = (visit.find("book", code) for code in shown.record["other_copies"][:MOST_COPIES])
    facts = {name: shown.record[name] for name in _DESCRIPTION.split()}
    subjects = (visit.find("subject", code) for code in facts["subjects"])
    facts["subjects"] = [each.record["heading"] for each in subjects if each]
    return visit.page(
        "catalogue_record",
        title=shown.record["title"],
        facts=facts,
        copies=[
            {name: copy.record[name] for name in _COPY.split()} for copy in (shown, *others) if copy
        ],
    )


def journal(visit: Visit) -> Answer:
    shown = visit.find("journal", visit.query["id"])
    if shown is None:
        raise Problem(404, "the catalogue has no such journal")
    facts = {name: shown.record[name] for name in ("issn", "frequency")}
    for row in visit.report("holdings", journal=shown.record["journal"]).rows:
        facts |= {name: row[name] for name in _HOLDINGS.split()}
    return visit.page("catalogue_record", title=shown.record["title"], facts=facts, copies=[])


ROUTES = [
    get("/catalogue", catalogue, None),
    get("/catalogue/book", book, None),
    get("/catalogue/journal", journal, None),
]
