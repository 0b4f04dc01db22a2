"""One box that finds any record."""

from contextlib import suppress
from dataclasses import dataclass

from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing.cells import cell
from stackroom.history.issuing import REFERENCE
from stackroom.projections.catalogue.browsing import Results, Search
from stackroom.projections.listing import Listing
from stackroom.projections.reports.with_words import (
    NOT_SEARCHED,
    ORDERS_WITH_WORDS,
    PEOPLE_WITH_WORDS,
    folded,
    having,
    wanted_words,
)
from stackroom.projections.search.query import MOST_CHARACTERS, Query
from stackroom.web.names import with_names
from stackroom.web.routing import get
from stackroom.web.tables import arranged_page, with_rows
from stackroom.web.visit import Answer, Visit

MOST_HEADINGS = 5
NUMBERED = ("book", "journal", "person", "order", "fund", "voucher")
FIELDS = {
    "title": "Title",
    "author": "Author",
    "subject": "Subject",
    "isbn": "ISBN or ISSN",
    "call_number": "Call number",
}


@dataclass(frozen=True)
class RecordList:
    """Records that the catalogue's index does not hold, which are found in their report."""

    report: str
    columns: str
    adding: str


RECORD_LISTS = {
    "people": RecordList("people", "person name category location email", "AddPerson"),
    "journals": RecordList("journals", "journal title issn frequency status", "AddJournal"),
    "orders": RecordList(
        "orders", "order title author vendor_name fund_name ordered status", "PlaceOrder"
    ),
    "funds": RecordList("budget", "fund name department allocated balance", "AddFund"),
    "suppliers": RecordList("suppliers", "supplier name kind country email", "AddSupplier"),
}


def search(visit: Visit) -> Answer:
    wanted, within = visit.query["q"].strip(), visit.query["in"]
    if REFERENCE.fullmatch(wanted.upper()):
        return visit.redirect(visit.url(f"/issued/{wanted.upper()}"))
    if within in RECORD_LISTS:
        page = arranged_page(_listed(visit, within, wanted), visit.query)
        return visit.page("search_list", record_lists=RECORD_LISTS, within=within, page=page)
    others, exact, headings = {}, [], []
    if wanted and not visit.query["page"]:
        others = _other_records(visit, wanted)
        exact = [
            (shown, kind)
            for kind in visit.library.kinds_with_code(wanted, NUMBERED, **visit.cut)
            if (shown := visit.find(kind, wanted, even_deleted=True))
        ]
        headings = [
            (kind, match)
            for kind in ("subject", "series")
            for match in visit.library.find(kind, wanted, limit=MOST_HEADINGS, **visit.cut)
            if match.fit in ("name", "words")
        ]
    others = {name: listing for name, listing in others.items() if listing.rows}
    hits = _titles(visit)
    if hits and hits.searched_for and (others or exact):
        hits = None  # A reader's name is not a misspelt title.
    return visit.page(
        "search",
        record_lists=RECORD_LISTS,
        within="",
        hits=hits,
        others=others,
        exact=exact,
        headings=headings,
    )


def _as_option(wanted: str) -> str:
    return " ".join(wanted[:MOST_CHARACTERS].split())


def _listed(visit: Visit, within: str, wanted: str) -> Listing:
    """There may be tens of thousands of people and orders, so only those that match are made."""
    words = _as_option(wanted)
    with suppress(UsageError):  # A text that no option can hold is looked for in the whole list.
        if words and within == "people":
            return visit.report(PEOPLE_WITH_WORDS, words=words)
        if words and within == "orders":
            return with_names(visit, visit.report(ORDERS_WITH_WORDS, words=words, names=True))
    found = report_matching(visit, RECORD_LISTS[within].report, wanted)
    return with_names(visit, found) if within == "orders" else found


def _other_records(visit: Visit, wanted: str) -> dict[str, Listing]:
    found, words = {}, _as_option(wanted)
    with suppress(UsageError):  # A text that no record could hold is not found in one.
        found["people"] = visit.report(PEOPLE_WITH_WORDS, words=words)
        found["orders"] = with_names(visit, visit.report(ORDERS_WITH_WORDS, words=words))
    for name in ("funds", "suppliers"):
        found[name] = report_matching(visit, RECORD_LISTS[name].report, wanted)
    return found


def query_of(visit: Visit) -> Query:
    """Of a very long text only the start is searched for."""
    texts = {name: visit.query.text(name) for name in FIELDS} | {"words": visit.query.text("q")}
    return Query(**{name: text[:MOST_CHARACTERS] for name, text in texts.items() if text})


def _titles(visit: Visit) -> Results | None:
    """A page of the catalogue's answer, or None if nothing was asked."""
    search = Search(query=query_of(visit), page=visit.query.number("page") or 1)
    if search.query == Query():
        return None
    return visit.library.catalogue(**visit.cut).search(search, with_facets=False)


def matching(listing: Listing, wanted: str) -> Listing:
    """The rows in which every word is found, whatever its case and accents."""
    return _matching(listing, _texts(listing), wanted) if wanted_words(wanted) else listing


def report_matching(visit: Visit, name: str, wanted: str) -> Listing:
    """As `matching`, with the text of the rows cached beside the report."""
    if not wanted_words(wanted):
        return visit.report(name)
    listing, texts = visit.viewer(name).prepared(_texts)
    return _matching(listing, texts, wanted)


def _texts(listing: Listing) -> list[str]:
    names = [c.name for c in listing.columns if c.kind not in NOT_SEARCHED]
    # A text is taken as it stands, which matters with tens of thousands of rows.
    rows = (map(row.__getitem__, names) for row in listing.rows)
    return [
        folded(" ".join([x if type(x) is str else cell(x) for x in row if x is not None]))
        for row in rows
    ]


def _matching(listing: Listing, texts: list[str], wanted: str) -> Listing:
    return with_rows(listing, having(wanted, listing.rows, texts))


def has_words(text: str, wanted: str) -> bool:
    plain = folded(text)
    return all(word in plain for word in wanted_words(wanted))


ROUTES = [get("/search", search)]
