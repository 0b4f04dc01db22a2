"""Funds: opening one with its money, and closing the fiscal year."""

from typing import Any

from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.tables import money
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted


def state(visit: Visit) -> str:
    budget = visit.report("budget")
    if not budget.rows:
        return "None has been opened"
    left = f"{money(budget.totals['balance'])} {visit.outline.currency}"
    return f"{counted(len(budget.rows), 'fund')}, with {left} left"


SECTION = SettingsSection("funds", "Funds", state, "staff")


def show(visit: Visit, refusal: str | None = None) -> Answer:
    years = [each for each in visit.report("fiscal-years").rows if not each["closed"]]
    return SECTION.page(visit, refusal, budget=visit.report("budget"), years=years)


def add(visit: Visit) -> Answer:
    form = visit.form
    code = form.text("fund") or visit.picks.new_code("fund")
    namesakes = [x for x in visit.library.find("fund", form["name"]) if x.fit == "name"]
    if namesakes and namesakes[0].code != code and not form.text("fund"):
        advice = "allocate to that one, or give this one a code of its own"
        return show(visit, f"there is a fund called {namesakes[0].name} already; {advice}")
    details = {"name": form["name"], "department": form.text("department")}
    commands: list[dict[str, Any]] = [{"type": "AddFund", "fund": code, **details}]
    if form.text("amount"):
        commands.append({"type": "AllocateFund", "fund": code, "amount": form["amount"]})
    outcome = visit.picks.submit(commands)
    if outcome.refused:
        return show(visit, outcome.refused[0].message)
    visit.notify_outcome(outcome)
    return SECTION.saved(visit)


def year_end(visit: Visit) -> Answer:
    carries = bool(visit.query["carry_balance"])
    preview = visit.report("year-end", carry_balance=carries)
    return visit.page(
        "settings/year_end", section=SECTION, refusal=None, preview=preview, carries=carries
    )


ROUTES = [SECTION.get(show), SECTION.post(add), SECTION.get(year_end, "/year-end")]
