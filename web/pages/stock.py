"""Taking stock: choosing the shelves, scanning them, and dealing with what is found."""

from collections import Counter

from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.barcodes import read_barcodes
from stackroom.web.checking import undo_link
from stackroom.web.routing import get, post
from stackroom.web.site import Notice
from stackroom.web.tables import page_of
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

MEGABYTES = 5
MOST_NOTICES = 50
FINDINGS_PER_PAGE = 100


def _shelves(visit: Visit) -> dict[str, str]:
    """The range and collection that are being checked. Every form and link passes them on."""
    names = ("first", "last", "collection")
    return {name: text for name in names if (text := visit.picks.sent.text(name))}


def stock_page(visit: Visit) -> Answer:
    return visit.page("stock_take", shelves=_shelves(visit))


def scan(visit: Visit) -> Answer:
    if code := visit.form.text("scan"):
        visit.notify_outcome(visit.do("MarkSeen", accession=code))
    return visit.redirect(visit.url("/stock-take", **_shelves(visit)))


def upload(visit: Visit) -> Answer:
    visit.authorise("MarkSeen")
    try:
        visit.notify(*_enter_files(visit))
    except UsageError as error:
        visit.notify(Notice("refused", str(error)))
    return visit.redirect(visit.url("/stock-take", **_shelves(visit)))


def _enter_files(visit: Visit) -> list[Notice]:
    codes = [code for file in visit.form.files for code in read_barcodes(file)]
    if not codes:
        raise UsageError("choose a file of barcodes")
    outcome = visit.library.submit(
        ({"type": "MarkSeen", "accession": code} for code in codes),
        date=visit.form.text("date"),
        keep_going=True,
        again=True,
        operator=visit.operator,
        source="web",
    )
    summary = f"{counted(outcome.accepted, 'book')} marked as seen"
    if outcome.refused:
        summary += f", and {counted(len(outcome.refused), 'code')} left out"
    remarks = [
        *(Notice("refused", each.message) for each in outcome.refused),
        *(Notice("note", each.message) for each in outcome.warnings),
    ]
    return [Notice("done" if outcome.accepted else "note", summary), *remarks[:MOST_NOTICES]]


def findings(visit: Visit) -> Answer:
    try:
        rows = visit.report("stock-take", **_shelves(visit)).rows
    except UsageError as error:  # A mistyped range or collection is mended where it was typed.
        visit.notify(Notice("refused", str(error)))
        return visit.redirect(visit.url("/stock-take", **_shelves(visit)))
    rows.sort(key=lambda row: row["finding"] == "missing")  # There may be thousands of those.
    places = page_of(len(rows), visit.query.number("page"), FINDINGS_PER_PAGE)
    shown = [
        row | {"availability": book.record["availability"]}
        for row in rows[places.part]
        if (book := visit.find("book", row["accession"]))
    ]
    return visit.page(
        "stock_findings",
        shelves=_shelves(visit),
        rows=shown,
        counts=Counter(row["finding"] for row in rows),
        places=places,
    )


def mark_missing(visit: Visit) -> Answer:
    codes = visit.form.all("listed" if "all" in visit.form else "ticked")
    if not codes:
        visit.notify(Notice("refused", "tick the books that are to be marked as missing"))
    else:
        outcome = visit.picks.submit(
            {"type": "ChargeToPlace", "accession": code, "place": "missing"} for code in codes
        )
        if outcome.generation:
            undo = undo_link(visit, outcome.generation)
            done = f"Marked {counted(len(codes), 'book')} as missing."
            visit.notify(Notice("done", done, link=undo))
        remarks = [Notice("refused", each.message) for each in outcome.refused]
        remarks += [Notice("note", each.message) for each in outcome.warnings]
        visit.notify(*remarks[:MOST_NOTICES])
    return visit.redirect(visit.back("/stock-take/findings"))


ROUTES = [
    get("/stock-take/findings", findings),
    post("/stock-take/findings", mark_missing),
    get("/stock-take", stock_page),
    post("/stock-take", scan),
    post("/stock-take/file", upload, megabytes=MEGABYTES),
]
