"""A title's contents, summary, local notes, genres, keywords, links and language.

They can be long, so they are not in the book's row, which every loan reads. Get them with
`annotations_of(state, book.work)`. Each is read from the title's stored MARC record, unless it has
been edited. So an import stores nothing twice, and a record imported by any release has them.
Whatever changes them also notes a revision of every copy, for the word index.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from msgspec.structs import asdict, replace

from stackroom.domain.books.stored_marc import DataField, fields_in, marc_of, tidy
from stackroom.domain.core.state import State, Table, Value


class Annotations(Value):
    contents: str | None = None  # This and the summary may have several lines.
    summary: str | None = None
    local_notes: tuple[str, ...] = ()
    genres: tuple[str, ...] = ()
    keywords: tuple[str, ...] = ()
    links: tuple[str, ...] = ()  # See `Link`.
    language: str | None = None


class Edits(Value):
    """The annotations that differ from the MARC record's. One that was cleared has no value."""

    names: tuple[str, ...] = ()
    values: Annotations = Annotations()


class Link(NamedTuple):
    """A link is kept as its address, followed by any words to show for it."""

    address: str
    label: str

    @classmethod
    def of(cls, text: str) -> "Link":
        address, _, label = text.partition(" ")
        return cls(address, label)

    @property
    def is_web(self) -> bool:
        """Only such an address may be made clickable."""
        return bool(re.match(r"(https?|ftp)://.", self.address, re.IGNORECASE))


ANNOTATIONS = Annotations.__struct_fields__
NO_EDITS = Edits()
# By work.
EDITS = Table("book.annotation", int, Edits)
# For each annotation, the MARC tag and subfields that hold it.
SOURCES = {
    "contents": ("505", "agrt"),
    "summary": ("520", "ab"),
    "local_notes": ("590", "a"),
    "keywords": ("653", "a"),
    "genres": ("655", "avxyz"),
    "links": ("856", "u"),
    "language": ("041", "a"),
}
_NAMES = {tag: name for name, (tag, _) in SOURCES.items()}
_TAGS = {"008", *_NAMES}
_LANGUAGE_CODE = re.compile("[a-z]{3}")
_NO_LANGUAGE = ("und", "zxx")


def annotations_of(state: State, work: int) -> Annotations:
    recorded, edits = annotations_in(marc_of(state, work)), state.get(EDITS, work)
    if edits is None:
        return recorded
    return replace(recorded, **{name: getattr(edits.values, name) for name in edits.names})


def edited(edits: Edits, given: Mapping[str, Any], marc: str | None) -> Edits:
    """The edits with these further ones, less any that only repeat the MARC record."""
    if not given:
        return edits
    recorded, blank = annotations_in(marc), asdict(Annotations())
    wanted = {name: getattr(edits.values, name) for name in edits.names}
    wanted |= {name: value or blank[name] for name, value in given.items()}
    kept = {name: value for name, value in wanted.items() if value != getattr(recorded, name)}
    return Edits(names=tuple(sorted(kept)), values=Annotations(**kept))


@lru_cache(maxsize=16)  # The copies of a title, which may be thousands, ask one after another.
def annotations_in(marc: str | None) -> Annotations:
    if not marc:
        return Annotations()
    found: defaultdict[str, dict[str, None]] = defaultdict(dict)  # Each text once, in order.
    coded = ""
    for tag, field in fields_in(marc, _TAGS):
        if isinstance(field, str):
            coded = field[35:38] if tag == "008" else coded
        elif (name := _NAMES.get(tag)) and not is_private(tag, field.ind1):
            found[name] |= dict.fromkeys(texts_in(name, _pairs(field)))
    return Annotations(
        contents="\n".join(found["contents"]) or None,
        summary="\n".join(found["summary"]) or None,
        local_notes=tuple(found["local_notes"]),
        genres=tuple(found["genres"]),
        keywords=tuple(found["keywords"]),
        links=tuple(found["links"]),
        language=_language([coded, *found["language"]]),
    )


def is_private(tag: str, first_indicator: str) -> bool:
    """A local note that is marked as not for readers. It stays in the MARC record alone."""
    return (tag, first_indicator) == ("590", "0")


def texts_in(name: str, subfields: Iterable[tuple[str, str]]) -> list[str]:
    """What one MARC field gives to an annotation."""
    pairs = [(code, kept) for code, text in subfields if (kept := tidy(text))]
    texts = [text for code, text in pairs if code in SOURCES[name][1]]
    if name == "links":
        labels = [text for wanted in "y3z" for code, text in pairs if code == wanted]
        texts = [" ".join([text.replace(" ", "%20"), *labels[:1]]) for text in texts]
    elif name == "genres":
        texts = ["--".join(text.rstrip(".") for text in texts)]
    elif name not in ("keywords", "language"):
        texts = [" ".join(texts)]
    return list(filter(None, texts))


def _pairs(field: DataField) -> list[tuple[str, str]]:
    return [pair for subfield in field.subfields for pair in subfield.items()]


def _language(codes: Iterable[str]) -> str | None:
    """Older records run several codes together in one subfield. The first is the main one."""
    for code in codes:
        if _LANGUAGE_CODE.match(code) and code[:3] not in _NO_LANGUAGE:
            return code[:3]
    return None


def doubtful_links(accession: str, links: Iterable[str] | None) -> list[str]:
    return [
        f"book {accession}: the link {link.address} does not begin with https:// or http://, "
        "so it cannot be followed; it is kept as given"
        for link in map(Link.of, links or ())
        if not link.is_web
    ]
