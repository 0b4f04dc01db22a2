"""Lists of references from Zotero, EndNote or a BibTeX file, as a table of books."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from msgspec import json

from stackroom.formats.reading.table import InputTable

_RIS_LINE = re.compile(r"([A-Z][A-Z0-9])\s{1,2}[-–—](?:\s(.*))?")
_WHOLE_WORKS = {"BOOK", "EDBOOK", "EBOOK", "THES", "RPRT", "GEN", "PAMP", "STAND", "MAP", "SER"}


@dataclass
class Citation:
    """One work, whichever form it was written in."""

    line: int
    fields: dict[str, str | None] = field(default_factory=dict)  # By the names of `AddBook`.
    authors: list[str] = field(default_factory=list)
    editors: list[str] = field(default_factory=list)
    subjects: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    fault: str | None = None

    def note_source(self, *parts: str | None) -> None:
        """An article or a chapter is catalogued by itself, with a note of where it appeared."""
        if source := ", ".join(filter(None, parts)):
            self.notes.insert(0, f"In: {source}")

    def cells(self) -> dict[str, str]:
        author, *others = [*self.authors, *self.editors] or [""]
        lists = {"added_authors": others, "subjects": self.subjects, "notes": self.notes}
        cells = {name: text or "" for name, text in self.fields.items()} | {"author": author}
        return cells | {name: list_cell(items) for name, items in lists.items()}


def list_cell(items: list[str]) -> str:
    """Several values as one cell, in a form that importing splits again."""
    if any(re.search(r"[;|\n]", item) for item in items):
        return json.encode(items).decode()
    return "; ".join(items)


def as_table(references: Iterable[Citation]) -> InputTable:
    read = [(each, each.cells()) for each in references]
    header = list(
        dict.fromkeys(["title", "author", *(n for _, row in read for n in row if row[n])])
    )
    if "added_authors" not in header:  # With this column, an author's name is never split.
        header.append("added_authors")
    return InputTable(
        line=1,
        header=header,
        rows=[(each.line, [row.get(name, "") for name in header]) for each, row in read],
        faults={each.line: each.fault for each, _ in read if each.fault},
    )


def is_ris(text: str) -> bool:
    return re.search(r"^TY\s{1,2}[-–—]\s\w", text[:2000], re.MULTILINE) is not None


def read_ris(text: str) -> InputTable:
    records: list[tuple[int, dict[str, list[str]]]] = []
    values: list[str] | None = None  # Those of the last tag, which a line with no tag continues.
    tag = "ER"
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if tagged := _RIS_LINE.fullmatch(line):
            if tagged[1] == "TY" or (tag == "ER" and tagged[1] != "ER"):
                records.append((number, {}))
            tag = tagged[1]
            values = None if tag == "ER" else records[-1][1].setdefault(tag, [])
            if values is not None:
                values.append((tagged[2] or "").strip())
        elif line and values and tag == "KW":  # EndNote gives each further keyword a bare line.
            values.append(line)
        elif line and values:
            values[-1] = f"{values[-1]} {line}".strip()
    return as_table(_from_ris(line, tags) for line, tags in records)


def _from_ris(line: int, tags: dict[str, list[str]]) -> Citation:
    def every(*names: str) -> list[str]:
        return [value for name in names for value in tags.get(name, ()) if value]

    def first(*names: str) -> str | None:
        return next(iter(every(*names)), None)

    is_whole = (first("TY") or "GEN").upper() in _WHOLE_WORKS
    fields = {
        "title": first("TI", "T1", "CT") or (first("BT") if is_whole else None),
        "year": first("PY", "Y1", "DA"),
        "publisher": first("PB"),
        "place": first("CY", "PP"),
        "edition": first("ET"),
        "call_number": first("CN"),
        "language": first("LA"),
        "summary": first("AB", "N2"),
        "links": list_cell(every("UR") or [f"https://doi.org/{doi}" for doi in every("DO")]),
    }
    reference = Citation(
        line=line,
        fields=fields,
        authors=every("AU", "A1"),
        editors=every("ED", "A2", "A3", "A4") if is_whole else [],
        subjects=every("KW"),
        notes=every("N1"),
    )
    pages = "-".join(every("SP", "EP"))
    if is_whole:
        fields |= {"isbn": "; ".join(every("SN")), "volume": first("VL"), "pages": pages}
        fields["series"] = list_cell(every("T3", "T2")[:1])
    else:
        reference.note_source(first("T2", "JF", "JO", "BT", "JA"), first("VL"), first("IS"), pages)
    return reference
