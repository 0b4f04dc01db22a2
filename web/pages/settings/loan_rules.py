"""Loan rules and borrowing limits, each edited with the values in force."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from stackroom.commands.outcome import Refused
from stackroom.domain.circulation.limits import SetBorrowingLimits
from stackroom.domain.circulation.rules import SetLoanRule, scope
from stackroom.domain.core.messages import Command
from stackroom.web import forms
from stackroom.web.access import Problem
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.params import Params
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted


@dataclass(frozen=True)
class LoanPolicyPart:
    """A command that replaces a whole row of a report, so its form must start from that row."""

    command: type[Command]
    report: str
    title: str
    keys: tuple[str, ...]  # The fields that say to whom a row applies.


POLICIES = {
    "rule": LoanPolicyPart(SetLoanRule, "loan-rules", "Loan rule", ("category", "loan_class")),
    "limits": LoanPolicyPart(SetBorrowingLimits, "borrowing-limits", "Limits", ("category",)),
}
LABELS = {
    "category": "Category of borrower",
    "loan_class": "Loan class of book",
    "days": "Loan period in days",
    "max_renewals": "Renewals allowed",
    "fine_per_day": "Fine per day",
    "grace_days": "Days of grace",
    "max_fine": "Highest fine",
    "calendar": "Closed days",
    "recall_days": "Days to return a recalled book",
    "pickup_days": "Days on the hold shelf",
    "recall_fine_per_day": "Fine per day after a recall",
    "until_term_end": "Lend until the end of term",
    "cap_at_price": "Fine no more than the price",
    "all_categories": "Apply to every category",
    "max_loans": "Most books on loan",
    "max_owed": "Most owed in fines",
}
CATEGORIES_NAMED = 12
CLOSED_DAYS = [
    ("next-open", "Due on the next open day"),
    ("open-days", "Count only open days"),
    ("ignore", "Count every day"),
]


def state(visit: Visit) -> str:
    general, *others = visit.report("loan-rules").rows
    fine = general["fine_per_day"]
    fines = f"{fine} a day late" if float(fine) else "no fines"
    more = f", and {counted(len(others), 'other rule')}" if others else ""
    return f"{counted(general['days'], 'day')}, {fines}{more}"


SECTION = SettingsSection("loan-rules", "Loan rules", state, "staff")


def show(visit: Visit) -> Answer:
    rules, limits = (visit.report(each.report).rows for each in POLICIES.values())
    if not limits or limits[0]["category"]:
        limits = [{"category": None, "max_loans": None, "max_owed": None}, *limits]
    return SECTION.page(visit, rules=rules, limits=limits)


def edit(visit: Visit, kind: str) -> Answer:
    """A new row starts as a copy of the general one."""
    policy = _policy(kind)
    row = _row_for(visit, policy, visit.query) or _row_for(visit, policy, Params()) or {}
    keys = tuple((name, visit.query[name]) for name in policy.keys)
    return _form(visit, policy, Params(_as_typed(row) + keys), is_new=bool(visit.query["new"]))


def save(visit: Visit, kind: str) -> Answer:
    policy, form = _policy(kind), visit.form
    is_new = bool(form["_new"])
    if is_new and (clash := _clash(visit, policy)):
        return _form(visit, policy, form, is_new=True, refusal=clash)
    outcome = visit.do(policy.command.__name__, **forms.values_of(policy.command, form))
    if outcome.refused:
        return _form(visit, policy, form, is_new=is_new, refused=outcome.refused[0])
    visit.notify_outcome(outcome)
    category = form.text("category")
    if is_new and category and category not in _categories(visit):
        visit.notify(
            Notice("note", f"nobody is in the category {category} yet; check its spelling")
        )
    return SECTION.saved(visit)


def _clash(visit: Visit, policy: LoanPolicyPart) -> str | None:
    """Adding must not quietly replace what is there."""
    if not any(visit.form.text(name) for name in policy.keys):
        return "say to whom this applies; to change what applies to everyone, go back and edit that"
    if _row_for(visit, policy, visit.form):
        return f"the table has a row for {_scope(visit.form)} already; go back and edit that"
    return None


def _form(
    visit: Visit,
    policy: LoanPolicyPart,
    typed: Params,
    *,
    is_new: bool,
    refused: Refused | None = None,
    refusal: str | None = None,
) -> Answer:
    by_name = {each.name: each for each in forms.controls(policy.command, typed)}
    if not is_new and (typed["category"] or not typed["loan_class"]):
        by_name.pop("all_categories", None)
    controls = [
        _adapted(visit, replace(by_name[name], label=label), policy, is_new=is_new)
        for name, label in LABELS.items()
        if name in by_name
    ]
    return visit.page(
        "settings/loan_rule",
        422 if refused or refusal else 200,
        section=SECTION,
        heading=f"New {policy.title.lower()}" if is_new else f"{policy.title} for {_scope(typed)}",
        is_new=is_new,
        layout=forms.laid_out(controls, refused),
        refusal=refusal,
    )


def _adapted(
    visit: Visit, control: forms.Control, policy: LoanPolicyPart, *, is_new: bool
) -> forms.Control:
    if control.name == "calendar":
        about = "No fine is charged for a closed day, unless every day counts."
        return replace(control, choices=CLOSED_DAYS[1:], blank=CLOSED_DAYS[0][1], help=about)
    if control.name not in policy.keys:
        return control
    if not is_new:
        return replace(control, is_fixed=True)
    known = _categories(visit)[:CATEGORIES_NAMED] if control.name == "category" else []
    return (
        replace(control, help=f"{control.help} In use: {', '.join(known)}.") if known else control
    )


def _categories(visit: Visit) -> list[str]:
    return sorted({row["category"] for row in visit.report("people").rows} - {None})


def _row_for(visit: Visit, policy: LoanPolicyPart, typed: Params) -> Mapping[str, Any] | None:
    rows = visit.report(policy.report).rows
    return next((r for r in rows if all(r[key] == typed.text(key) for key in policy.keys)), None)


def _as_typed(row: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    given = ((name, value) for name, value in row.items() if value is not None)
    return tuple((name, "yes" if value is True else str(value)) for name, value in given)


def _scope(typed: Params) -> str:
    return scope(typed.text("category"), typed.text("loan_class"))


def _policy(kind: str) -> LoanPolicyPart:
    if kind not in POLICIES:
        raise Problem(404, "there is nothing at this address")
    return POLICIES[kind]


ROUTES = [SECTION.get(show), SECTION.get(edit, "/{kind:str}"), SECTION.post(save, "/{kind:str}")]
