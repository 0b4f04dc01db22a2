"""The catalogues that can be asked, and those that the library has switched on."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import urlsplit

import msgspec

from stackroom.domain.core.errors import UsageError, nearest, quoted
from stackroom.services.lookup.queries import Index
from stackroom.services.settings import Section


@dataclass(frozen=True)
class Source:
    name: str
    url: str
    protocol: Literal["sru", "z3950", "open-library"] = "sru"
    indexes: Mapping[Index, str] = field(default_factory=dict)  # Its names in CQL, where known.
    about: str = ""


LISTED = {
    "loc": Source(
        "Library of Congress",
        "z3950://lx2.loc.gov:210/LCDB",
        "z3950",
        about="Strongest in English. Its records have LC call numbers and subjects.",
    ),
    "k10plus": Source(
        "K10plus",
        "https://sru.k10plus.de/opac-de-627",
        indexes={"isbn": "pica.isb", "issn": "pica.iss", "title": "pica.tit"},
        about="A union catalogue of German research libraries, in many languages.",
    ),
    "dnb": Source(
        "Deutsche Nationalbibliothek",
        "https://services.dnb.de/sru/dnb?recordSchema=MARC21-xml",
        indexes={"isbn": "num", "issn": "num", "title": "tit"},
        about="What is published in Germany or in German.",
    ),
    "swisscovery": Source(
        "swisscovery",
        "https://swisscovery.slsp.ch/view/sru/41SLSP_NETWORK?version=1.2",
        indexes={"isbn": "alma.isbn", "issn": "alma.issn", "title": "alma.title"},
        about="The union catalogue of Swiss academic libraries.",
    ),
    "open-library": Source(
        "Open Library",
        "https://openlibrary.org",
        "open-library",
        about="Books only. Its records are brief, so it is best asked last.",
    ),
}


class Chosen(msgspec.Struct, frozen=True):
    address: str  # A key of `LISTED`, or the URL of a source of the library's own.
    name: str = ""

    @property
    def source(self) -> Source:
        return source_at(self.address, self.name)


class LookupSettings(Section, frozen=True):
    section = "lookup"
    sources: tuple[Chosen, ...] = ()  # In the order in which they are asked.


def source_at(address: str, name: str = "") -> Source:
    address = address.strip()
    if listed := LISTED.get(address.lower()):
        return listed
    try:
        url = urlsplit(address)
        is_whole = bool(url.hostname) and url.port != 0 and address.isprintable()
    except ValueError:
        is_whole = False
    if "@" in address.partition("://")[2].partition("/")[0]:  # Not quoted: it holds a password.
        raise UsageError("a source that needs a name and password cannot be used")
    if not is_whole or url.scheme not in ("http", "https", "z3950"):
        raise UsageError(
            f"{quoted(address)} is not the address of a source; write https://host/database for "
            f"SRU, or z3950://host:port/database for Z39.50{nearest(address, LISTED)}"
        )
    if url.scheme == "z3950" and not url.path.strip("/"):
        raise UsageError(f"{quoted(address)} names no database; write z3950://host:port/database")
    protocol: Literal["sru", "z3950"] = "z3950" if url.scheme == "z3950" else "sru"
    return Source(name or f"{url.netloc}{url.path}".rstrip("/"), address, protocol)
