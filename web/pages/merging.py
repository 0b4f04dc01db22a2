"""Merging doubles: find a pair, compare them side by side, and choose the one that stays."""

from dataclasses import dataclass
from typing import Any

from stackroom.domain.core.errors import quoted
from stackroom.formats.writing.cells import cell
from stackroom.projections.record_page import Shown
from stackroom.web.access import Problem
from stackroom.web.checking import undo_link
from stackroom.web.pages.loans import account_of
from stackroom.web.picker import record_kind
from stackroom.web.routing import get, post
from stackroom.web.site import Notice, NoticeLink
from stackroom.web.tables import arranged_page
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import words

PATH = "/merge"


@dataclass(frozen=True)
class Mergeable:
    among: str  # As the report of likely doubles calls these records.
    picker: str
    command: str
    key: str
    moves: str
    compared: str  # The fields that are set side by side, and that the record which goes loses.


MERGEABLE = (
    Mergeable(
        "people",
        "person",
        "MergePeople",
        "person",
        "Its loans, holds, fines, any block, desk copies, requests and places on routing lists",
        "name email location category expires",
    ),
    Mergeable(
        "titles",
        "title",
        "MergeTitles",
        "accession",
        "Its holds and all its copies, with their own numbers, call numbers and loans,",
        "title author isbn edition publisher place year pages responsibility added_authors "
        "added_titles subjects series notes contents summary",
    ),
    Mergeable(
        "subjects",
        "subject",
        "MergeSubjects",
        "subject",
        "Its books and cross-references",
        "heading",
    ),
    Mergeable(
        "suppliers",
        "supplier",
        "MergeSuppliers",
        "supplier",
        "Its journals, orders, invoices and vouchers",
        "name kind address country email file_number subscription_numbers",
    ),
)


def show(visit: Visit) -> Answer:
    """A record's own page leads here with its key, such as `person`, in place of `first`."""
    query, what = visit.query, _asked_for(visit)
    codes = [visit.picks.code(name, what.picker) for name in ("first", "second")]
    pair = [visit.find(record_kind(what.picker), code) if code else None for code in codes]
    unknown = [code for code, shown in zip(codes, pair, strict=True) if code and not shown]
    refusal = f"nothing called {quoted(unknown[0])} is among the {what.among}" if unknown else None
    if pair[0] and pair[1]:
        if not _is_one(what, pair[0].record, pair[1].record):
            return _compare(visit, what, [pair[0], pair[1]])
        refusal = "those are one record already; choose two different ones"
    # Comparing every title reads the whole catalogue, so it waits to be asked for.
    is_listed = what.among != "titles" or "look" in query
    doubles = visit.report("likely-doubles", among=what.among) if is_listed else None
    return visit.page(
        "merge/find",
        422 if refusal else 200,
        what=what,
        kinds=MERGEABLE,
        refusal=refusal,
        doubles=arranged_page(doubles, query, 50) if doubles else None,
    )


def merge(visit: Visit) -> Answer:
    what, form = _asked_for(visit), visit.form
    outcome = visit.do(what.command, **{what.key: form["going"], "into": form["kept"]})
    if not outcome.generation:
        visit.notify_outcome(outcome)
    else:
        undo = undo_link(visit, outcome.generation)
        kept = NoticeLink(
            "See the record", visit.record_url(record_kind(what.picker), form["kept"])
        )
        visit.notify(
            *(Notice("done", each.message, link=undo) for each in outcome.listing),
            Notice("note", "check that the record which stays has every detail", link=kept),
        )
    return visit.redirect(visit.url(PATH, among=what.among))


def _asked_for(visit: Visit) -> Mergeable:
    sent = visit.picks.sent
    for what in MERGEABLE:
        if what.among == sent["among"] or (what.key in sent and not sent["among"]):
            return what
    if sent["among"]:
        raise Problem(404, "only people, titles, subjects and suppliers can be merged")
    return MERGEABLE[0]


def _is_one(what: Mergeable, first: dict[str, Any], second: dict[str, Any]) -> bool:
    return second[what.key] in (first[what.key], *first.get("other_copies", ()))


def _compare(visit: Visit, what: Mergeable, pair: list[Shown]) -> Answer:
    codes = [shown.record[what.key] for shown in pair]
    details = [
        (words(name), texts)
        for name in what.compared.split()
        if any(texts := [cell(shown.worded[name] or None) for shown in pair])
    ]
    uses = [_uses(visit, what, shown) for shown in pair]
    values: dict[str, Any] = {"kept": None}
    if visit.query["keep"] in codes and visit.may(what.command):
        kept = codes.index(visit.query["keep"])
        command = {"type": what.command, what.key: codes[1 - kept], "into": codes[kept]}
        values = {
            "kept": kept,
            "trial": visit.library.submit([command], dry_run=True, again=True, source="web"),
            "lost": [(x, t[1 - kept]) for x, t in details if t[1 - kept] not in ("", t[kept])],
        }
    return visit.page(
        "merge/compare",
        what=what,
        pair=pair,
        codes=codes,
        details=details,
        uses=[(label, [each[label] for each in uses]) for label in uses[0]],
        **values,
    )


def _uses(visit: Visit, what: Mergeable, shown: Shown) -> dict[str, object]:
    """What hangs on a record, which helps in choosing the one to keep."""
    record, code = shown.record, shown.record[what.key]
    uses: dict[str, object] = {"Added": record["added"]}
    if what.among == "people":
        account: dict[str, Any] = account_of(visit, code)
        uses |= {"On loan": len(account["loans"].rows), "Holds": len(account["holds"].rows)}
        uses["Owes"] = account["owed"]
    elif what.among == "titles":
        uses |= {"Copies": 1 + len(record["other_copies"]), "Call number": record["call_number"]}
    elif what.among == "suppliers":
        uses["Open orders"] = len(visit.report("on-order", vendor=code).rows)
    return uses


ROUTES = [get(PATH, show), post(PATH, merge)]
