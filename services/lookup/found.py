"""A record that a source has sent, and what it says."""

from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlsplit

import msgspec
from pymarc import Field, Record

from stackroom.domain.books.isbn import isbn_key
from stackroom.formats.reading.imports.entries import Values
from stackroom.formats.reading.imports.marc_description import Tagged, describe, implied_copy
from stackroom.formats.reading.imports.marc_serials import describe_serial
from stackroom.formats.reading.marc.records import record_of
from stackroom.services.lookup.queries import LookupQuery
from stackroom.services.lookup.sources import Source


class FoundRow(msgspec.Struct, frozen=True):
    choice: int
    title: str
    author: str | None
    edition: str | None
    publisher: str | None
    year: int | None
    isbn: str | None
    issn: str | None
    call_number: str | None
    source: str


@dataclass(frozen=True)
class FoundRecord:
    source: str  # Its name.
    record: Record
    query: LookupQuery

    @cached_property
    def book(self) -> Values:
        """The fields of `AddBook`, with subjects and series in words."""
        tagged = Tagged(self.record)
        values = describe(tagged) | implied_copy(tagged)
        # A record may cover several bindings. The ISBN that was asked for is the one in hand.
        isbns = filter(None, [values["isbn"], *values["other_isbns"]])
        first, *others = sorted(isbns, key=lambda isbn: not self._is_asked_for(isbn)) or [None]
        return values | {"isbn": first, "other_isbns": others}

    @cached_property
    def journal(self) -> Values | None:
        """None unless this is the record of a serial."""
        tagged = Tagged(self.record)
        return describe_serial(tagged) if tagged.leader[7] in "is" else None

    @property
    def has_the_number(self) -> bool:
        """A source also finds records that only mention a number, as that of another edition."""
        if self.query.index == "issn":
            return (self.journal or {}).get("issn") in self.query.terms
        return self._is_asked_for(self.book["isbn"] or "")

    def row(self, choice: int) -> FoundRow:
        known: Values = {name: self.book.get(name) for name in FoundRow.__struct_fields__}
        known.update(choice=choice, issn=(self.journal or {}).get("issn"), source=self.source)
        return FoundRow(**known)

    def _is_asked_for(self, isbn: str) -> bool:
        return self.query.index == "isbn" and isbn_key(isbn) == isbn_key(self.query.text)


def found_in(source: Source, record: Record, query: LookupQuery) -> FoundRecord:
    """Without the other library's own copies and notes, which would pass for this one's."""
    kept = record_of(str(record.leader), (f for f in record.fields if not _is_local(f.tag)))
    if "001" in kept and "003" not in kept:  # Any two catalogues may have a record no. 1.
        kept.add_ordered_field(Field("003", data=urlsplit(source.url).hostname))
    return FoundRecord(source.name, kept, query)


def _is_local(tag: str) -> bool:
    is_holdings = "841" <= tag <= "878" and tag != "856"
    return is_holdings or tag.startswith(("9", "59")) or not tag.isdigit()
