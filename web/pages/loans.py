"""The pages for lending, returning and renewing with a barcode scanner."""

from decimal import Decimal

from stackroom.commands.outcome import Outcome
from stackroom.domain.circulation.limits import OVERRIDABLE
from stackroom.web.pages.search import matching
from stackroom.web.routing import get, post
from stackroom.web.site import Notice, NoticeButton
from stackroom.web.tables import with_rows
from stackroom.web.visit import Answer, Visit


def lend_page(visit: Visit) -> Answer:
    person = visit.find("person", visit.query["person"])
    if person is None:
        name = visit.query.text("name")
        found = matching(visit.report("people"), name) if name else None
        return visit.page("lend", person=None, found=found)
    return visit.page("lend", person=person.record, **account_of(visit, person.record["person"]))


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
        if not matching(visit.report("people"), code).rows:
            visit.notify(Notice("refused", f"no borrower has the number or name {code}"))
        return visit.redirect(visit.url("/lend", name=code, due=due))
    fields = {"accession": code, "person": person} | ({"due": due} if due else {})
    if visit.form["return_first"]:
        visit.notify_outcome(visit.do("DischargeBook", accession=code))
    outcome = visit.do("ChargeBook", **fields)
    is_no_book = [(r.code, r.field) for r in outcome.refused] == [("unknown-record", "accession")]
    if is_no_book and visit.find("person", code):
        return visit.redirect(visit.url("/lend", person=code))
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
    return visit.page("return", discharges=visit.report("discharges"))


def return_book(visit: Visit) -> Answer:
    code, day = visit.form.text("scan"), visit.form.text("date")
    if code:
        outcome = visit.do("DischargeBook", accession=code, date=day)
        button = (
            None if outcome.refused else NoticeButton("Undo", "UndoDischarge", {"accession": code})
        )
        if [each.code for each in outcome.refused] == ["not-on-loan"]:
            filled = visit.do("FillHold", accession=code)  # It may have been fetched for one.
            outcome = outcome if filled.refused else filled
        visit.notify_outcome(outcome, button)
        book = visit.find("book", code) if outcome.accepted else None
        if book and book.record["availability"] == "hold-shelf":
            visit.notify(Notice("note", f"put {book.record['title']} on the hold shelf"))
        elif book and book.record["availability"] == "reserve":
            visit.notify(Notice("note", f"put {book.record['title']} back on reserve"))
    return visit.redirect(visit.url("/return", date=day))


def renew_page(visit: Visit) -> Answer:
    return visit.page("renew")


def renew(visit: Visit) -> Answer:
    if code := visit.form.text("scan"):
        outcome = visit.do("RenewLoan", accession=code)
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
