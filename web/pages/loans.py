"""The pages for lending, returning and renewing with a barcode scanner."""

from decimal import Decimal

from stackroom.commands.outcome import Outcome
from stackroom.domain.circulation.limits import OVERRIDABLE
from stackroom.projections.matches import Match
from stackroom.web.picker import is_like_a_code
from stackroom.web.routing import get, post
from stackroom.web.site import Notice, NoticeButton, NoticeLink
from stackroom.web.tables import money, with_rows
from stackroom.web.visit import Answer, Visit

MOST_FOUND = 20


def lend_page(visit: Visit) -> Answer:
    person = visit.find("person", visit.query["person"])
    if person is None:
        name = visit.query.text("name")
        found = (
            visit.library.find("person", name, limit=MOST_FOUND + 1, **visit.cut) if name else []
        )
        return visit.page("lend", person=None, found=found, books=[])
    account = account_of(visit, person.record["person"])
    return visit.page(
        "lend", person=person.record, books=_books(visit, visit.query["title"]), **account
    )


def _books(visit: Visit, title: str) -> list[Match]:
    """The copies to choose from, when a title has been typed in place of a scan."""
    is_title = title.strip() and not is_like_a_code(title)
    return visit.library.find("book", title, limit=MOST_FOUND, **visit.cut) if is_title else []


def _is_title(visit: Visit, outcome: Outcome, text: str) -> bool:
    return _is_no_book(outcome) and bool(_books(visit, text))


def _is_no_book(outcome: Outcome) -> bool:
    return [(r.code, r.field) for r in outcome.refused] == [("unknown-record", "accession")]


def account_of(visit: Visit, person: str) -> dict[str, object]:
    """The values that account.html shows."""
    account = visit.report("account", person=person)
    holds = [row for row in account.rows if row["kind"].startswith("hold-")]
    out = [
        row for row in account.rows if row["kind"] in ("on-loan", "recalled", "claimed-returned")
    ]
    late = {"kind": "overdue"}
    out = [r | late if r["kind"] == "on-loan" and r["due"] < account.as_of else r for r in out]
    return {
        "loans": with_rows(account, sorted(out, key=lambda row: row["date"], reverse=True)),
        "holds": with_rows(account, holds),
        "stops": [row for row in account.rows if row["kind"] in ("expired", "blocked")],
        "borrowed": visit.report("interlibrary-loans", person=person),
        "owed": Decimal(account.totals["owed"]),
    }


def lend(visit: Visit) -> Answer:
    """Scanning a card selects a borrower, a book is lent to them, and an empty scan clears them."""
    code, person, due = (visit.form.text(name) for name in ("scan", "person", "due"))
    if code is None:
        return visit.redirect("/lend")
    if person is None:
        if visit.find("person", code):
            return visit.redirect(visit.url("/lend", person=code, due=due))
        if not visit.library.find("person", code):
            visit.notify(Notice("refused", f"no borrower has the number or name {code}"))
        return visit.redirect(visit.url("/lend", name=code, due=due))
    fields = {"accession": code, "person": person} | ({"due": due} if due else {})
    if visit.form["return_first"]:
        visit.notify_outcome(visit.do("DischargeBook", accession=code))
    outcome = visit.do("ChargeBook", **fields)
    if _is_no_book(outcome) and visit.find("person", code):
        return visit.redirect(visit.url("/lend", person=code))
    if _is_title(visit, outcome, code):
        return visit.redirect(visit.url("/lend", person=person, due=due, title=code))
    visit.notify_outcome(outcome, _after_charge(visit, outcome, fields))
    return visit.redirect(visit.url("/lend", person=person, due=due))


def _after_charge(visit: Visit, outcome: Outcome, fields: dict[str, str]) -> NoticeButton | None:
    """The button beside a charge's outcome: to undo it, or to get past its refusal."""
    code = fields["accession"]
    if not outcome.refused:
        return NoticeButton("Undo", "UndoCharge", {"accession": code})
    if outcome.refused[0].code != "on-loan":
        return _override(outcome, "ChargeBook", fields)
    book = visit.find("book", code)
    if book and book.record["borrower"] == fields["person"]:
        return NoticeButton("Renew it", "RenewLoan", {"accession": code})
    again = fields | {"scan": code, "return_first": "yes"}
    return NoticeButton("Return it and lend", "ChargeBook", again, path="/lend")


def return_page(visit: Visit) -> Answer:
    return visit.page(
        "return", discharges=visit.report("discharges"), books=_books(visit, visit.query["title"])
    )


def return_book(visit: Visit) -> Answer:
    code, day = visit.form.text("scan"), visit.form.text("date")
    if code:
        outcome = visit.do("DischargeBook", accession=code, date=day)
        if _is_title(visit, outcome, code):
            return visit.redirect(visit.url("/return", date=day, title=code))
        button = (
            None if outcome.refused else NoticeButton("Undo", "UndoDischarge", {"accession": code})
        )
        if [each.code for each in outcome.refused] == ["not-on-loan"]:
            filled = visit.do("FillHold", accession=code)  # It may have been fetched for one.
            outcome = outcome if filled.refused else filled
        visit.notify_outcome(outcome, button)
        _offer_payment(visit, outcome, visit.url("/return", date=day))
        book = visit.find("book", code) if outcome.accepted else None
        if book and book.record["availability"] == "hold-shelf":
            visit.notify(Notice("note", f"put {book.record['title']} on the hold shelf"))
        elif book and book.record["availability"] == "reserve":
            visit.notify(Notice("note", f"put {book.record['title']} back on reserve"))
    return visit.redirect(visit.url("/return", date=day))


def _offer_payment(visit: Visit, outcome: Outcome, back: str) -> None:
    """After a return that brought a fine, say all that the borrower now owes."""
    if not outcome.generation:
        return
    rows = visit.library.audit(generation=outcome.generation, type="DischargeBook").rows
    data = rows[-1]["data"] if rows else {}
    person = (
        Decimal(data.get("fine") or 0) and data["person"] and visit.find("person", data["person"])
    )
    if not person:
        return
    owed = visit.report("account", person=data["person"]).totals["owed"]
    if Decimal(owed) > 0:
        address = visit.url("/do/pay-fine", person=data["person"], amount=owed, _back=back)
        said = f"{person.record['name']} owes {money(owed)} {visit.outline.currency} in all"
        visit.notify(Notice("note", said, link=NoticeLink("Take payment", address)))


def renew_page(visit: Visit) -> Answer:
    return visit.page("renew", books=_books(visit, visit.query["title"]))


def renew(visit: Visit) -> Answer:
    if code := visit.form.text("scan"):
        outcome = visit.do("RenewLoan", accession=code)
        if _is_title(visit, outcome, code):
            return visit.redirect(visit.url("/renew", title=code))
        visit.notify_outcome(outcome, _override(outcome, "RenewLoan", {"accession": code}))
    return visit.redirect("/renew")


def _override(outcome: Outcome, command: str, fields: dict[str, str]) -> NoticeButton | None:
    is_allowed = any(each.code in OVERRIDABLE for each in outcome.refused)
    return NoticeButton("Allow it", command, fields | {"override": "yes"}) if is_allowed else None


ROUTES = [
    get("/lend", lend_page),
    post("/lend", lend),
    get("/return", return_page),
    post("/return", return_book),
    get("/renew", renew_page),
    post("/renew", renew),
]
