"""The page of a book or a journal, its citation, and the journals from A to Z."""

from string import ascii_uppercase
from urllib.parse import urlencode

from litestar import Response

from stackroom.projections.catalogue.browsing import BookPage
from stackroom.projections.catalogue.journals import OTHER_LETTERS
from stackroom.projections.catalogue.titles import Title
from stackroom.projections.search.entries import subject_parts
from stackroom.web.access import Problem
from stackroom.web.pages.catalogue import citations
from stackroom.web.pages.catalogue.frame import page, public
from stackroom.web.pages.catalogue.languages import language_name
from stackroom.web.visit import Answer, Visit

LETTERS = (*ascii_uppercase, OTHER_LETTERS)


def book(visit: Visit) -> Answer:
    found = _book(visit)
    language = found.particulars.annotations.language
    return page(
        visit,
        "book",
        title=found.title,
        about=found.particulars,
        shelf=found.shelf,
        language=language and language_name(language),
        citation=citations.in_a_sentence(found.title),
        subject_parts=subject_parts,
    )


def citation(visit: Visit) -> Answer:
    found = _book(visit)
    text = citations.ris(
        found.title, found.particulars.added_authors, address_of(visit, found.title)
    )
    return Response(
        text.encode(errors="replace"),
        media_type="application/x-research-info-systems; charset=utf-8",
        headers={"content-disposition": 'attachment; filename="citation.ris"'},
    )


def journal(visit: Visit) -> Answer:
    shown = visit.find("journal", visit.query["id"])
    found = visit.library.catalogue().journal(shown.record["journal"]) if shown else None
    if found is None:
        raise Problem(404, "the catalogue has no such journal")
    return page(visit, "journal", title=found.title, journal=found, subject_parts=subject_parts)


def journals(visit: Visit) -> Answer:
    asked = visit.query["letter"].upper()
    letter = asked if asked in LETTERS else None
    found = visit.library.catalogue().journals(letter, visit.query.number("page") or 1)
    return page(visit, "journals", found=found, letter=letter, letters=LETTERS)


def address_of(visit: Visit, title: Title) -> str:
    return visit.absolute_url(f"/catalogue/{title.kind}?{urlencode({'id': title.code})}")


def _book(visit: Visit) -> BookPage:
    shown = visit.find("book", visit.query["id"])  # This also takes a barcode.
    found = visit.library.catalogue().book(shown.record["accession"]) if shown else None
    if found is None:
        raise Problem(404, "the catalogue has no such book")
    return found


ROUTES = [
    public("/catalogue/book", book),
    public("/catalogue/citation", citation),
    public("/catalogue/journal", journal),
    public("/catalogue/journals", journals),
]
