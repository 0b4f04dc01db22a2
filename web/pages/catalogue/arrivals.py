"""New arrivals, as a page and as an Atom feed."""

from xml.etree.ElementTree import Element, SubElement, tostring

from litestar import Response

from stackroom.formats.writing.cells import printable
from stackroom.web.pages.catalogue.citations import in_a_sentence
from stackroom.web.pages.catalogue.frame import page, public
from stackroom.web.pages.catalogue.records import address_of
from stackroom.web.visit import Answer, Visit

MOST_ARRIVALS = 50


def arrivals(visit: Visit) -> Answer:
    return page(visit, "arrivals", titles=visit.library.catalogue().arrivals(MOST_ARRIVALS))


def feed(visit: Visit) -> Answer:
    titles, library = visit.library.catalogue().arrivals(MOST_ARRIVALS), visit.outline.name
    latest = titles[0].added.isoformat() if titles else visit.outline.as_of
    root = Element("feed", xmlns="http://www.w3.org/2005/Atom")
    _describe(root, f"New at {library}", visit.absolute_url("/catalogue/new"), latest, library)
    SubElement(root, "link", rel="self", href=visit.absolute_url("/catalogue/new.atom"))
    for title in titles:
        entry, day = SubElement(root, "entry"), title.added.isoformat()
        _describe(entry, title.title, address_of(visit, title), day, title.author or library)
        SubElement(entry, "summary").text = printable(in_a_sentence(title))
    document = tostring(root, encoding="utf-8", xml_declaration=True)
    return Response(document, media_type="application/atom+xml")


def _describe(parent: Element, title: str, address: str, day: str, author: str) -> None:
    """Add what Atom requires of both a feed and an entry."""
    SubElement(parent, "title").text = printable(title)
    SubElement(parent, "id").text = address
    SubElement(parent, "link", href=address)
    SubElement(parent, "updated").text = f"{day}T00:00:00Z"
    SubElement(SubElement(parent, "author"), "name").text = printable(author)


ROUTES = [public("/catalogue/new", arrivals), public("/catalogue/new.atom", feed)]
