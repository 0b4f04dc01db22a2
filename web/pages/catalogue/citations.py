"""A title as a reference: in a sentence, as RIS, and as the COinS that Zotero finds in a page."""

import re
from collections.abc import Iterable
from urllib.parse import urlencode

from stackroom.projections.catalogue.titles import Title
from stackroom.projections.reports.books.citation import sentence

_LIFE_DATES = re.compile(r",? (?:[bd]\. |ca\. |fl\. )?[0-9]{3,4}\??(?:-.*|\.?)$")
_RIS_TYPES = {
    "Journal": "JFULL",
    "Map": "MAP",
    "Score": "MUSIC",
    "Video": "VIDEO",
    "Audio": "SOUND",
    "Manuscript": "MANSCPT",
}


def in_a_sentence(title: Title) -> str:
    """In the author-date style: `Example, Ada. 1966. Optics. 2nd ed. Exampleton: Sample.`"""
    imprint = ": ".join(filter(None, (title.place, title.publisher)))
    author, year = "".join(_authors(title)), str(title.year or "")
    opening = (author, year, title.title) if author else (title.title, year)
    return " ".join(sentence(part) for part in (*opening, title.edition, imprint) if part)


def context_object(title: Title, added_authors: Iterable[str] = ()) -> str:
    """An OpenURL 1.0 ContextObject, for the title of a `Z3988` span."""
    is_journal = title.kind == "journal"
    pairs = [
        ("ctx_ver", "Z39.88-2004"),
        ("rft_val_fmt", f"info:ofi/fmt:kev:mtx:{title.kind}"),
        ("rft.genre", title.kind),
        ("rft.jtitle" if is_journal else "rft.btitle", title.title),
        *(("rft.au", name) for name in _authors(title, added_authors)),
        ("rft.date", title.year),
        ("rft.edition", title.edition),
        ("rft.place", title.place),
        ("rft.pub", title.publisher),
        ("rft.issn" if is_journal else "rft.isbn", title.standard_number),
    ]
    return urlencode([(name, value) for name, value in pairs if value])


def ris(title: Title, added_authors: Iterable[str], address: str) -> str:
    tags = [
        ("TY", _RIS_TYPES.get(title.form, "BOOK")),
        ("TI", title.title),
        *(("AU", name) for name in _authors(title, added_authors)),
        ("PY", title.year),
        ("ET", title.edition),
        ("CY", title.place),
        ("PB", title.publisher),
        ("SN", title.standard_number),
        ("CN", title.call_number),
        ("UR", address),
    ]
    lines = [f"{tag}  - {' '.join(str(value).split())}" for tag, value in tags if value]
    return "\r\n".join([*lines, "ER  - ", ""])


def _authors(title: Title, added: Iterable[str] = ()) -> list[str]:
    """Without the years of birth and death that a catalogue's headings have."""
    return [_LIFE_DATES.sub("", name) for name in (title.author, *added) if name]
