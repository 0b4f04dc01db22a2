"""One record, with what can be done to it and its history."""

from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from stackroom.domain.books.annotations import Link
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.filing import words as plain_words
from stackroom.domain.kinds import REGISTERS
from stackroom.formats.writing.cells import cell
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.listing import Listing
from stackroom.projections.record_page import Shown
from stackroom.web.access import Problem
from stackroom.web.actions import buttons_for, commands_for
from stackroom.web.entries import for_entry, restore_url
from stackroom.web.in_force import changed_kind
from stackroom.web.links import web_address
from stackroom.web.pages.check_in import by_volume, issues_of
from stackroom.web.pages.loans import account_of
from stackroom.web.routing import get
from stackroom.web.tables import KINDS, with_rows
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import words

STEPS, MOST_STEPS, POSTINGS, MOST_LINKS = 10, 2_000, 15, 50
BOOKS_READ, BOOKS_SHOWN = 500, 50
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


@dataclass(frozen=True)
class Fact:
    label: str
    values: list[tuple[str, str | None]]  # Each with the address that it leads to.


def record(visit: Visit, kind: str) -> Answer:
    latest = min(visit.query.number("steps") or STEPS, MOST_STEPS)
    former = visit.query.number("former")
    show = partial(visit.library.show, kind, visit.query["id"], former=former, **visit.cut)
    try:
        shown = show(latest=latest)
    except UsageError as error:
        raise Problem(404, str(error)) from None
    key = REGISTERS[kind].field
    code, is_gone = shown.record[key], shown.record["deleted"]
    related = {} if is_gone else _related(visit, shown, code)
    commands = commands_for(shown, related)
    return visit.page(
        "record",
        shown=shown,
        record=shown.record,
        key=key,
        code=code,
        steps=[(step, for_entry(visit, step)) for step in reversed(shown.history)],
        restore_url=restore_url(visit, show(latest=MOST_STEPS)) if is_gone else None,
        facts=_facts(visit, shown, key),
        commands=commands,
        buttons=buttons_for(shown, commands),
        edit=next((name for name in COMMANDS if changed_kind(name) == kind), None),
        **related,
    )


def _facts(visit: Visit, shown: Shown, key: str) -> list[Fact]:
    facts = []
    for name, worded in shown.worded.items():
        if name in _SHOWN_ELSEWHERE or name == key or worded is False or worded in (None, [], {}):
            continue
        kind = (shown.kind == "journal" and _JOURNAL_KINDS.get(name)) or _KINDS.get(name)
        parts = _linked(visit, kind, shown.record[name], cell(worded))
        if name == "series":
            parts = [_in_series(visit, each) for each in shown.record[name]]
        elif name == "links":
            parts = [(each, web_address(Link.of(each).address)) for each in shown.record[name]]
        elif name in ("status", "copy_number") and shown.record.get("status") == "no-copy":
            continue
        facts.append(Fact(words(name), [(worded, web_address(worded))] if name == "url" else parts))
    return facts


def _linked(
    visit: Visit, kind: str | None, value: Any, worded: str
) -> list[tuple[str, str | None]]:
    codes = value if isinstance(value, list) else [value]
    if not kind or not all(isinstance(code, str) for code in codes) or len(codes) > MOST_LINKS:
        return [(worded, None)]
    found = ((code, visit.find(kind, code)) for code in codes)
    return [(_name(each) if each else code, visit.record_url(kind, code)) for code, each in found]


def _in_series(visit: Visit, entry: dict[str, Any]) -> tuple[str, str | None]:
    ((name, address),) = _linked(visit, "series", entry["series"], "")
    return " ; ".join(filter(None, (name, entry["numbering"]))), address


def _name(shown: Shown) -> str:
    """Copies and orders are told apart by their numbers, and other records by their names."""
    name = shown.record.get("heading") or shown.record.get("name")
    return name or shown.title.partition(" ")[2]


def _related(visit: Visit, shown: Shown, code: str) -> dict[str, object]:
    match shown.kind:
        case "book":
            holds, copies = visit.report("holds"), {code, *shown.record["other_copies"]}
            queue = with_rows(holds, [row for row in holds.rows if row["accession"] in copies])
            return {"state": shown.record["availability"], "queue": queue}
        case "voucher":
            lines = visit.report("invoice-vouchers", voucher=code, reprint=True)
            return {"state": lines.rows[0]["status"] if lines.rows else None, "lines": lines}
        case "order":
            vendor = visit.find("supplier", shown.record["vendor"])
            rows = visit.report("orders", vendor=vendor and vendor.record["supplier"]).rows
            return {"state": next((row["status"] for row in rows if row["order"] == code), None)}
        case "person":
            routed = visit.report("journals-by-person", person=code)
            return account_of(visit, code) | {"routed": routed}
        case "journal":
            holdings = visit.report("holdings", journal=code).rows
            issues = issues_of(visit, code)
            return {"issues": issues, "volumes": by_volume(issues)[:2], "holdings": holdings}
        case "subject" | "series":
            return {"books": _books_under(visit, shown, code)}
        case "request" | "interlibrary-loan":
            return {"state": shown.record["status"]}
        case "fund":
            statement = visit.report("fund-statement", fund=code)
            return {
                "totals": [row for row in visit.report("budget").rows if row["fund"] == code],
                "postings": with_rows(statement, statement.rows[::-1][:POSTINGS]),
            }
        case "supplier":
            return {"on_order": visit.report("on-order", vendor=code)}
    return {}


def _books_under(visit: Visit, shown: Shown, code: str) -> Listing:
    """A search finds the books with a heading's words, and their records tell which have it."""
    phrase = " ".join(plain_words(shown.record["heading"])) or code
    asked: dict[str, Any] = {"subject" if shown.kind == "subject" else "title": phrase}
    found = visit.library.search(**asked, limit=BOOKS_READ, **visit.cut)

    def has_it(row: dict[str, Any]) -> bool:
        book = visit.find("book", row["accession"]) if row["accession"] else None
        if book is None:
            return False
        if shown.kind == "series":
            return any(each["series"] == code for each in book.record["series"])
        return code in book.record["subjects"]

    return with_rows(found, list(islice(filter(has_it, found.rows), BOOKS_SHOWN)))


ROUTES = [get("/show/{kind:str}", record)]
