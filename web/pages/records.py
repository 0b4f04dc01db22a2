"""One record, with what can be done to it and its history."""

from functools import partial

from stackroom.domain.core.errors import UsageError
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.record_page import Shown
from stackroom.web.access import Problem
from stackroom.web.actions import buttons_for, commands_for
from stackroom.web.entries import for_entries, restore_url
from stackroom.web.facts import facts_of
from stackroom.web.in_force import changed_kind
from stackroom.web.pages.check_in import by_volume, issues_of
from stackroom.web.pages.loans import account_of
from stackroom.web.routing import get
from stackroom.web.tables import with_rows
from stackroom.web.visit import Answer, Visit

STEPS, MOST_STEPS, POSTINGS = 10, 2_000, 15
BOOKS_SHOWN = 50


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
    wants_marc = kind == "book" and visit.query["marc"] and not is_gone
    commands = commands_for(shown, related)
    return visit.page(
        "record",
        shown=shown,
        record=shown.record,
        key=key,
        code=code,
        steps=list(zip(shown.history, for_entries(visit, shown.history), strict=True))[::-1],
        restore_url=restore_url(visit, show(latest=MOST_STEPS)) if is_gone else None,
        facts=facts_of(visit, shown, key),
        marc=visit.library.marc_text(code, **visit.cut) if wants_marc else None,
        commands=commands,
        buttons=buttons_for(shown, commands),
        edit=next((name for name in COMMANDS if changed_kind(name) == kind), None),
        **related,
    )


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
            books = visit.library.books_under(shown.kind, code, limit=BOOKS_SHOWN, **visit.cut)
            return {"books": books}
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


ROUTES = [get("/show/{kind:str}", record)]
