"""Every report: on the page, as a file, or issued."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from litestar import Response
from markupsafe import Markup
from msgspec.structs import asdict, replace

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.formats.writing import captions
from stackroom.formats.writing.documents import as_printed
from stackroom.formats.writing.grid import printed_columns
from stackroom.formats.writing.html_parts import charts_in
from stackroom.formats.writing.pieces import Document, Piece
from stackroom.formats.writing.printings import MOST_ROWS
from stackroom.formats.writing.renderers import FORMATS, render
from stackroom.formats.writing.setup import EXACT, PAPERS, Setup
from stackroom.formats.writing.text_pieces import LETTER_COLUMNS, block_lines
from stackroom.projections.catalogue.viewing import ReportViewer
from stackroom.projections.listing import Listing
from stackroom.projections.reports.declaration import Report
from stackroom.projections.reports.index import BY_SUBJECT, report_named
from stackroom.web import forms
from stackroom.web.access import Problem
from stackroom.web.arranging import FILTER, SORT, arranged, filter_in_words
from stackroom.web.letters import about_report
from stackroom.web.names import with_named_options
from stackroom.web.params import Params
from stackroom.web.resolving import resolved
from stackroom.web.routing import get, post
from stackroom.web.tables import ROWS_PER_PAGE, Paged, PartOfListing, arranged_page, page_of
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import summary

LETTERS_PER_PAGE = 10
# A part of the shelf list with no more rows is sorted or filtered without reading every book.
MOST_FROM_INDEX = 5_000
_ENDINGS = {"table": "txt", "eml": "mbox"}


def index(visit: Visit) -> Answer:
    return visit.page("reports", subjects=BY_SUBJECT, summary=summary)


def known_report(name: str) -> Report[Any, Any]:
    try:
        return report_named(name)
    except UsageError as error:
        raise Problem(404, str(error)) from None


def report(visit: Visit, name: str) -> Answer:
    declared = known_report(name)
    options = forms.values_of(declared.options, resolved(visit, declared.options))
    if visit.query["format"] and not visit.picks.unsettled:
        return download(
            visit, as_arranged(visit.report(name, **options), visit.query), declared.name
        )
    controls = forms.controls(declared.options, visit.query)
    values = {"report": declared, "about": summary(declared.rows), "controls": controls}
    if visit.picks.unsettled or any(
        each.required and each.name not in options for each in controls
    ):
        return visit.page("report", **values, page=None, refusal=None)
    try:
        listing, shown = _viewed(visit, visit.viewer(name, **options))
    except UsageError as error:
        # With nothing chosen yet, the message only says what the report needs.
        status = 400 if options or visit.cut else 200
        return visit.page("report", status, **values, page=None, refusal=str(error))
    shown["choices"] = captions.choices(with_named_options(visit, listing, declared.options))
    return visit.page("report", 200, **values, **shown, refusal=None)


class _LaidOut(NamedTuple):
    """What every page of a report has in common."""

    printed: Listing
    pieces: Sequence[Piece]
    chart: str
    columns: list[str]
    is_document: bool


def _laid_out(listing: Listing) -> _LaidOut:
    printed, document = as_printed(listing)
    return _LaidOut(
        printed=printed,
        pieces=document.pieces if isinstance(document, Document) else (),
        chart=charts_in(document),
        columns=_column_names(printed) if printed.rows else [],
        is_document=isinstance(document, Document),
    )


def _viewed(visit: Visit, viewer: ReportViewer) -> tuple[Listing, dict[str, object]]:
    query, asked = visit.query, visit.query.number("page")
    is_arranged = query.text(FILTER) or query.text(SORT)
    part = None if is_arranged else viewer.page(asked or 1, ROWS_PER_PAGE)
    if is_arranged and (listing := viewer.from_index(MOST_FROM_INDEX)):
        return listing, _shown(visit, listing, _laid_out(listing))
    if part is None:
        listing, laid_out = viewer.prepared(_laid_out)
        # A letter may give the generation, which a cached one outlives.
        if laid_out.is_document and laid_out.printed.generation != listing.generation:
            laid_out = _laid_out(listing)
        return listing, _shown(visit, listing, laid_out)
    laid_out, places = _laid_out(part.listing), page_of(part.total, asked, ROWS_PER_PAGE)
    rows = PartOfListing(**asdict(laid_out.printed), is_arranged=True)
    page = Paged(rows, places.number, places.last, part.total)
    return part.listing, _shown(visit, part.listing, laid_out) | {"page": page}


def _shown(visit: Visit, listing: Listing, laid_out: _LaidOut) -> dict[str, object]:
    printed, pieces = laid_out.printed, laid_out.pieces
    has_mail = any(piece.to for piece in pieces)
    page, letters = arranged_page(printed, visit.query), []
    if has_mail:  # Letters are read as letters, not as rows.
        places = page_of(len(pieces), visit.query.number("page"), LETTERS_PER_PAGE)
        page = Paged(printed, places.number, places.last, len(pieces))
        letters = [
            "\n".join(block_lines(each.blocks, LETTER_COLUMNS)) for each in pieces[places.part]
        ]
    return {
        "page": page,
        "letters": letters,
        "chart": Markup(laid_out.chart),
        "caption": captions.subtitle(listing),
        "choices": captions.choices(listing),
        "pieces": len(pieces),
        "has_mail": has_mail,
        "delivery": about_report(visit, listing),
        "filterable": [] if has_mail else laid_out.columns,
        "files_follow": not (listing.reference or laid_out.is_document),
    }


def _column_names(listing: Listing) -> list[str]:
    return [column.name for column in printed_columns(replace(listing, group=None))]


def _files_follow(listing: Listing) -> bool:
    """An issued report must stay as it was issued, and a letter or a voucher must stay whole."""
    return not listing.reference and not isinstance(as_printed(listing)[1], Document)


def as_arranged(listing: Listing, query: Params) -> Listing:
    """What a file is to hold: the rows as the page shows them, under a title that says so."""
    if not (query.text(FILTER) or query.text(SORT)) or not _files_follow(listing):
        return listing
    printed, only = as_printed(listing)[0], filter_in_words(query)
    title = f"{printed.title}: {only}" if only else printed.title
    return replace(arranged(printed, query), title=title, document=None)


def issue(visit: Visit, name: str) -> Answer:
    declared = known_report(name).options
    options = forms.values_of(declared, resolved(visit, declared))
    if visit.picks.unsettled:
        raise Problem(
            409, "a name in the options no longer means one record; show the report again"
        )

    def record() -> str:
        listing = visit.library.report(
            name, issue=True, operator=visit.operator, printer=_likeliest_file, **options
        )
        return f"/issued/{listing.reference}"

    return visit.redirect(visit.site.idempotency.run_once(visit.form_id, record))


def _likeliest_file(listing: Listing) -> bytes:
    """The PDF that Print gives. Other writers wait meanwhile, so a long report is made as CSV."""
    if len(listing.rows) <= MOST_ROWS:
        with suppress(UsageError):  # A report that cannot be printed can still be issued.
            return render(listing, "pdf")
    return render(listing, "csv")


def issued(visit: Visit, reference: str) -> Answer:
    listing = visit.library.reprint(reference)
    if visit.query["format"]:
        return download(visit, listing, f"{listing.report}-{listing.reference}")
    return visit.page("issued", 200, **_shown(visit, listing, _laid_out(listing)), issued=listing)


def download(visit: Visit, listing: Listing, name: str) -> Answer:
    """A PDF opens in the browser, ready to print; anything else is saved."""
    filename, data = as_file(visit, listing, name)
    wanted = visit.query["format"] or "json"
    how = "inline" if wanted == "pdf" else "attachment"
    headers = {"content-disposition": f'{how}; filename="{filename}"'}
    return Response(data, media_type=FORMATS[wanted].partition(";")[0], headers=headers)


def as_file(visit: Visit, listing: Listing, name: str) -> tuple[str, bytes]:
    """The name and content of a file, in the format and on the paper that the address asks for."""
    wanted, paper = visit.query["format"] or "json", visit.query.text("paper")
    if wanted not in FORMATS:
        raise UsageError(f"format must be one of {', '.join(FORMATS)}, not {quoted(wanted)}")
    if paper not in (None, EXACT, *PAPERS):
        raise UsageError(f"paper must be {', '.join(PAPERS)} or {EXACT}, not {quoted(paper)}")
    stem = f"{name}-{listing.as_of}" if listing.as_of else name
    return f"{stem}.{_ENDINGS.get(wanted, wanted)}", render(listing, wanted, Setup(paper=paper))


ROUTES = [
    get("/reports", index),
    get("/reports/{name:str}", report),
    post("/reports/{name:str}", issue),
    get("/issued/{reference:str}", issued),
]
