"""A record's fields, in the words and the order in which its page gives them."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import msgspec

from stackroom.domain.books.annotations import Link
from stackroom.domain.journals.patterns import Pattern
from stackroom.domain.journals.proposing import in_words
from stackroom.formats.writing.cells import cell
from stackroom.projections.record_page import Shown
from stackroom.web.links import web_address
from stackroom.web.pages.catalogue.languages import language_name
from stackroom.web.tables import KINDS, money
from stackroom.web.visit import Visit
from stackroom.web.wording import words

Part: TypeAlias = tuple[str, str | None]  # A text, and the address that it leads to.

MOST_LINKS = 50
_KINDS = KINDS | {
    **dict.fromkeys(("other_copies", "books"), "book"),
    **dict.fromkeys(("borrower", "requester"), "person"),
    **dict.fromkeys(("merged_into", "journals"), "journal"),
    "orders": "order",
    "funds": "fund",
    "subjects": "subject",
}
_JOURNAL_KINDS = {
    "publisher": "supplier",
    **dict.fromkeys(("subject", "other_subjects"), "subject-group"),
}
_SHOWN_ELSEWHERE = {"title", "name", "heading", "availability", "lines"}
# What the desk is asked about a book: who has it, and where it stands.
_FIRST = {"book": ("author", "borrower", "due", "call_number", "collection", "barcode")}
# Values that nearly every record has, and that mean nothing out of their form.
_USUAL = {("book", "status", "library"), ("journal", "form", "issue"), ("journal", "kept", "yes")}


@dataclass(frozen=True)
class Fact:
    label: str
    values: list[Part]


def facts_of(visit: Visit, shown: Shown, key: str) -> list[Fact]:
    names = dict.fromkeys((*_FIRST.get(shown.kind, ()), *shown.worded))
    return [
        Fact(words(name), _parts(visit, shown, name))
        for name in names
        if name != key and _is_worth_showing(shown, name)
    ]


def _is_worth_showing(shown: Shown, name: str) -> bool:
    worded = shown.worded.get(name)
    if name in _SHOWN_ELSEWHERE or worded is False or worded in (None, [], {}):
        return False
    if name in ("status", "copy_number") and shown.record.get("status") == "no-copy":
        return False
    if name == "shares":
        return [each["fund"] for each in shown.record[name]] != [shown.record.get("fund")]
    return (shown.kind, name, cell(worded)) not in _USUAL


def _parts(visit: Visit, shown: Shown, name: str) -> list[Part]:
    value, worded = shown.record[name], cell(shown.worded[name])
    match name:
        case "series":
            return [_in_series(visit, each) for each in value]
        case "links":
            return [(each, web_address(Link.of(each).address)) for each in value]
        case "url":
            return [(worded, web_address(worded))]
        case "language":
            return [(language_name(worded), None)]
        case "patterns":
            return [(_pattern(each), None) for each in value]
        case "encumbrance":
            return [_of_fund(visit, each["fund"], money(each["amount"])) for each in value]
        case "distributions":
            return [(_route(visit, each), None) for each in value]
    kind = (shown.kind == "journal" and _JOURNAL_KINDS.get(name)) or _KINDS.get(name)
    return _linked(visit, kind, value, worded)


def _pattern(fields: dict[str, Any]) -> str:
    pattern = msgspec.convert(fields, Pattern)
    return f"From {pattern.first_date}: {in_words(pattern)}"


def _of_fund(visit: Visit, code: str, amount: str) -> Part:
    return f"{amount} of {visit.name_of('fund', code)}", visit.record_url("fund", code)


def _route(visit: Visit, route: dict[str, Any]) -> str:
    readers = [visit.name_of("person", code) for code in route["people"]]
    stops = [*readers, "stays in the department"] if route["departmental"] else readers
    return f"Copy {route['copy']}: {' → '.join(stops)}"


def _linked(visit: Visit, kind: str | None, value: Any, worded: str) -> list[Part]:
    codes = value if isinstance(value, list) else [value]
    if not kind or not all(isinstance(code, str) for code in codes) or len(codes) > MOST_LINKS:
        return [(worded, None)]
    found = ((code, visit.find(kind, code)) for code in codes)
    return [(_name(each) if each else code, visit.record_url(kind, code)) for code, each in found]


def _in_series(visit: Visit, entry: dict[str, Any]) -> Part:
    ((name, address),) = _linked(visit, "series", entry["series"], "")
    return " ; ".join(filter(None, (name, entry["numbering"]))), address


def _name(shown: Shown) -> str:
    """Copies and orders are told apart by their numbers, and other records by their names."""
    name = shown.record.get("heading") or shown.record.get("name")
    return name or shown.title.partition(" ")[2]
