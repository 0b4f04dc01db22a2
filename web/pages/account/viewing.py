"""The pages of an account, and the download of what is held about its reader."""

from litestar import Response

from stackroom.formats.writing.renderers import render
from stackroom.services.readers.account import OwnAccount
from stackroom.services.readers.refusals import NotDone, cause_for_reader
from stackroom.web.pages.account.guards import for_reader, require_self_borrowing
from stackroom.web.pages.catalogue.frame import framed
from stackroom.web.visit import Answer, Visit

_DOWNLOADS = {"html": "text/html", "csv": "text/csv"}


def overview(visit: Visit, reader: OwnAccount) -> Answer:
    return framed(
        visit,
        "account/overview",
        borrowing=reader.borrowing(),
        interests=reader.interests(),
        cause_for_reader=cause_for_reader,
    )


def suggestion_form(visit: Visit, reader: OwnAccount) -> Answer:
    return framed(visit, "account/suggest", typed=visit.query, refusal=None)


def borrowing_form(visit: Visit, reader: OwnAccount) -> Answer:
    """The title is shown first, since a reader cannot undo the loan of a mistyped barcode."""
    require_self_borrowing(visit)
    barcode = visit.query.text("barcode")
    try:
        title = reader.title(barcode) if barcode else None
    except NotDone as refusal:
        return framed(visit, "account/borrow", 404, title=None, refusal=str(refusal))
    return framed(visit, "account/borrow", title=title, refusal=None)


def download(visit: Visit, reader: OwnAccount) -> Answer:
    kind = next((each for each in _DOWNLOADS if each == visit.query["format"]), "html")
    return Response(
        render(reader.data(), kind),
        media_type=_DOWNLOADS[kind],
        headers={"content-disposition": f'attachment; filename="my-library-data.{kind}"'},
    )


ROUTES = [
    for_reader("GET", "", overview),
    for_reader("GET", "/suggest", suggestion_form),
    for_reader("GET", "/borrow", borrowing_form),
    for_reader("GET", "/data", download),
]
