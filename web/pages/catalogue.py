"""The public catalogue. It lists the fields to show, so any new field is private by default."""

from stackroom.web.access import Problem
from stackroom.web.links import web_address
from stackroom.web.pages.search import hits
from stackroom.web.routing import get
from stackroom.web.visit import Answer, Visit

MOST_COPIES = 50
_DESCRIPTION = "author added_authors edition place publisher year pages isbn subjects notes"
_COPY = "call_number volume copy_number collection availability due"
_HOLDINGS = "holdings current lacking online access"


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
        link=None,
        copies=[
            {name: copy.record[name] for name in _COPY.split()} for copy in (shown, *others) if copy
        ],
    )


def journal(visit: Visit) -> Answer:
    shown = visit.find("journal", visit.query["id"])
    if shown is None:
        raise Problem(404, "the catalogue has no such journal")
    facts = {name: shown.record[name] for name in ("issn", "online_issn", "frequency")}
    entries = visit.report("journal-catalogue", journal=shown.record["journal"]).rows
    entry = next(row for row in entries if row["section"] == "Titles" and not row["see"])
    facts |= {name: entry[name] for name in _HOLDINGS.split()}
    # The free notes have never been on the web, so a library may have private ones there.
    facts["notes"] = [note for note in entry["notes"] if note != shown.record["notes"]]
    link = web_address(entry["url"])
    facts["url"] = None if link else entry["url"]
    bound = visit.report("binding", journal=shown.record["journal"], status="bound").rows
    return visit.page(
        "catalogue_record",
        title=shown.record["title"],
        facts=facts,
        link=link,
        copies=[
            {"volume": row["contents"], "copy_number": row["copy"], "collection": None, "due": None}
            | {name: row[name] for name in ("call_number", "availability")}
            for row in bound
            if row["availability"] != "withdrawn"
        ],
    )


ROUTES = [
    get("/catalogue", catalogue, None),
    get("/catalogue/book", book, None),
    get("/catalogue/journal", journal, None),
]
