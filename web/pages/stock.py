"""The page for taking stock, with a scanner or with the file that a scanner has saved."""

from stackroom.domain.core.errors import UsageError
from stackroom.formats.reading.barcodes import read_barcodes
from stackroom.web.routing import get, post
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

MEGABYTES = 5
MOST_NOTICES = 50


def stock_page(visit: Visit) -> Answer:
    return visit.page("stock_take")


def scan(visit: Visit) -> Answer:
    if code := visit.form.text("scan"):
        visit.notify_outcome(visit.do("MarkSeen", accession=code))
    return visit.redirect("/stock-take")


def upload(visit: Visit) -> Answer:
    visit.authorise("MarkSeen")
    try:
        visit.notify(*_enter_files(visit))
    except UsageError as error:
        visit.notify(Notice("refused", str(error)))
    return visit.redirect("/stock-take")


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


ROUTES = [
    get("/stock-take", stock_page),
    post("/stock-take", scan),
    post("/stock-take/file", upload, megabytes=MEGABYTES),
]
