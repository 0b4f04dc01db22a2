"""One box that finds any record."""

import unicodedata
from dataclasses import dataclass
from typing import Any

from stackroom.formats.writing.cells import cell
from stackroom.projections.listing import Listing
from stackroom.web.routing import get
from stackroom.web.tables import Paged, keeping, page_of, paged
from stackroom.web.visit import Answer, Visit

HITS_A_PAGE, MOST_PAGES = 25, 200
FIELDS = ("author", "title", "subject", "isbn", "call_number")


@dataclass(frozen=True)
class Shelf:
    """Records that the catalogue's index does not hold, which are found in their report."""

    report: str
    columns: str
    adding: str


SHELVES = {
    "people": Shelf("people", "person name category location email", "AddPerson"),
    "journals": Shelf("journals", "journal title issn frequency status", "AddJournal"),
    "orders": Shelf("orders", "order title author vendor fund ordered status", "PlaceOrder"),
    "funds": Shelf("budget", "fund name department allocated balance", "AddFund"),
    "suppliers": Shelf("suppliers", "supplier name kind country email", "AddSupplier"),
}


def search(visit: Visit) -> Answer:
    wanted, within = visit.query["q"].strip(), visit.query["in"]
    if within in SHELVES:
        found = matching(visit.report(SHELVES[within].report), wanted)
        page = paged(found, visit.query.number("page"))
        return visit.page("search_shelf", shelves=SHELVES, within=within, page=page)
    others, exact = {}, []
    if wanted and not visit.query["page"]:
        others = {
            name: matching(visit.report(shelf.report), wanted)
            for name, shelf in SHELVES.items()
            if name != "journals"
        }
        exact = [
            (shown, kind)
            for kind in ("book", "journal", "person", "order", "fund", "voucher")
            if (shown := visit.find(kind, wanted))
        ]
    others = {name: listing for name, listing in others.items() if listing.rows}
    return visit.page(
        "search", shelves=SHELVES, within="", hits=hits(visit), others=others, exact=exact
    )


def hits(visit: Visit) -> Paged | None:
    """A page of the catalogue's answer, or None if nothing was asked."""
    wanted = visit.query.text("q")
    fields: dict[str, Any] = {name: visit.query.text(name) for name in FIELDS}
    if not wanted and not any(fields.values()):
        return None
    number = min(visit.query.number("page") or 1, MOST_PAGES)
    found = visit.library.search(wanted, **fields, limit=number * HITS_A_PAGE, **visit.cut)
    page, total = paged(found, number, HITS_A_PAGE), found.extra["total"]
    last = min(page_of(total, number, HITS_A_PAGE).last, MOST_PAGES)
    return Paged(page.listing, page.number, last, total)


def matching(listing: Listing, wanted: str) -> Listing:
    """The rows in which every word is found, whatever its case and accents."""
    words = _plain(wanted).replace(",", " ").split()
    if not words:
        return listing
    names = [
        c.name for c in listing.columns if c.kind not in ("money", "date", "integer", "boolean")
    ]
    texts = (_plain(" ".join([cell(row[name]) for name in names])) for row in listing.rows)
    pairs = zip(listing.rows, texts, strict=True)
    return keeping(listing, [row for row, text in pairs if all(word in text for word in words)])


def _plain(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


ROUTES = [get("/search", search)]
