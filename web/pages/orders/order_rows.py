"""The rows of an order that is being written: typed, taken from a suggestion, or looked up."""

from dataclasses import dataclass, fields
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from stackroom.domain.core.errors import UsageError
from stackroom.services.lookup.queries import parse_query
from stackroom.services.lookup.sources import LookupSettings
from stackroom.services.settings import Settings
from stackroom.web.visit import Visit

if TYPE_CHECKING:
    from stackroom.services.lookup.found import FoundRecord

_IMPRINT = ("edition", "publisher", "place", "year", "lccn")


@dataclass
class OrderLine:
    """Each field is the text of the form's box of that name."""

    isbn: str = ""
    title: str = ""
    author: str = ""
    copies: str = ""
    price: str = ""
    request: str = ""
    record: str = ""  # The key under which the site keeps the record that was looked up.

    @property
    def is_blank(self) -> bool:
        return not (self.isbn or self.title or self.author or self.price)

    def found(self, visit: Visit) -> "FoundRecord | None":
        """The record that was looked up, unless the ISBN has been changed since."""
        found = visit.site.looked_up.get(self.record)
        return found if found and found.book["isbn"] == self.isbn else None

    def order_fields(self, visit: Visit) -> dict[str, Any]:
        found = self.found(visit)
        imprint = {name: found.book.get(name) for name in _IMPRINT} if found else {}
        typed = {name: text for name, text in vars(self).items() if name != "record"}
        return {name: value for name, value in (imprint | typed).items() if value}


def lines_sent(visit: Visit) -> list[OrderLine]:
    columns = (visit.picks.sent.all(each.name) for each in fields(OrderLine))
    lines = (OrderLine(*map(str.strip, row)) for row in zip_longest(*columns, fillvalue=""))
    return [line for line in lines if not line.is_blank]


def line_for(request: dict[str, Any]) -> OrderLine:
    names = ("isbn", "title", "author", "copies", "price", "request")
    return OrderLine(**{name: str(request[name] or "") for name in names})


def look_up(visit: Visit, line: OrderLine) -> str | None:
    """Fill in a row from its ISBN. If that cannot be done, say why."""
    try:
        query = parse_query(line.isbn)
    except UsageError as error:
        return str(error)
    if query.index != "isbn":
        return f"{line.isbn} is not an ISBN; check it, or type the title"
    if held := visit.library.search(isbn=query.text).rows:
        line.title, line.author = held[0]["title"], held[0]["author"] or ""
        return None
    if not Settings(visit.library.path).read(LookupSettings).sources:
        return f"type the title of {line.isbn}, or switch on a source for look-ups in Settings"
    records = visit.library.lookup(line.isbn).records
    if not records:
        return f"no source gave a record for {line.isbn}; type its title"
    book, line.record = records[0].book, visit.new_id()
    visit.site.looked_up.put(line.record, records[0])
    line.title, line.author = book["title"] or "", book["author"] or ""
    line.isbn = book["isbn"] or line.isbn
    return None
