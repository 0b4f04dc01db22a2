"""Subscribing: the title, its price and its pattern, previewed and then entered as one batch."""

import hashlib
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from msgspec import structs

from stackroom.commands.arguments import parse_arguments
from stackroom.commands.outcome import Outcome
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.numbering import tidy
from stackroom.domain.journals.patterns import Pattern
from stackroom.domain.journals.prediction import issues_of
from stackroom.domain.journals.proposal import likely_numbering
from stackroom.domain.journals.proposing import from_covers, in_words
from stackroom.domain.journals.scheduling import SetPattern
from stackroom.domain.journals.titles import AddJournal
from stackroom.web import forms
from stackroom.web.pages.journals.paying import payment_for
from stackroom.web.routing import get, post
from stackroom.web.visit import Answer, Visit

ISSUES_PREVIEWED = 14  # Enough to show a monthly's turn of the volume.
TITLE_FIELDS = ("title", "issn", "copies", "delivery", "expires")
FIRST_ISSUE = {
    "frequency": ("How often", "Choose this unless you type covers below."),
    "first_date": ("Date of the first issue", "The first one that you will receive."),
    "volume": ("Its volume", "Leave it empty if there are no volumes."),
    "number": ("Its number", "Leave it empty if issues go by their dates."),
    "per_volume": ("Issues to a volume", "Leave it empty to have this proposed."),
}


@dataclass(frozen=True)
class Plan:
    commands: list[dict[str, Any]]
    pattern: Pattern | None

    @property
    def words(self) -> str | None:
        return in_words(self.pattern) if self.pattern else None

    @property
    def issues(self) -> list[Issue]:
        return list(islice(issues_of(self.pattern), ISSUES_PREVIEWED)) if self.pattern else []

    @property
    def digest(self) -> str:
        """Tells whether the pattern that would be saved is the one that was previewed."""
        return hashlib.sha256(repr(self.pattern).encode()).hexdigest()[:16]


def show(visit: Visit) -> Answer:
    return _page(visit)


def send(visit: Visit) -> Answer:
    try:
        plan = _plan(visit)
    except (UsageError, Refusal) as error:
        return _page(visit, error.message if isinstance(error, Refusal) else str(error))
    if visit.picks.unsettled:
        return _page(visit, "choose below which record you mean")
    is_agreed = visit.form["save"] == plan.digest
    outcome = visit.picks.submit(plan.commands, dry_run=not is_agreed)
    if outcome.refused:
        return _page(visit, outcome.refused[0].message)
    if not is_agreed:
        return _page(visit, plan=plan, notes=_notes(visit, outcome))
    visit.notify_outcome(outcome)
    return visit.redirect(visit.url("/check-in", journal=plan.commands[0]["journal"]))


def _plan(visit: Visit) -> Plan:
    form, picks = visit.form, visit.picks
    code = form.text("journal") or picks.new_code("journal")
    title = {
        "type": "AddJournal",
        "journal": code,
        "vendor": picks.code("vendor", "supplier", add=True),
        "publisher": picks.code("publisher", "publisher", add=True),
        **{name: form[name] for name in TITLE_FIELDS if form.text(name)},
    }
    payment = payment_for(visit, code)
    pattern, setting = _pattern(visit, code)
    title["frequency"] = pattern.frequency if pattern else form["frequency"]
    return Plan([title, *setting, *payment], pattern)


def _pattern(visit: Visit, code: str) -> tuple[Pattern | None, list[dict[str, Any]]]:
    """The pattern, and the command that sets it. A journal may begin without one."""
    typed = forms.values_of(SetPattern, visit.form.without(["journal"]))
    has_first_issue = bool(typed.keys() - {"frequency"})
    if covers := visit.form.text("covers"):
        if has_first_issue:
            raise UsageError("give either the first issue or a few covers, and empty the other")
        return from_covers(covers)[0], [{"type": "AdoptPattern", "journal": code, "covers": covers}]
    if "frequency" not in typed:
        raise UsageError("say how often the journal comes, or type a few of its covers")
    if not has_first_issue:
        return None, []
    if "first_date" not in typed:
        raise UsageError("give the date of the first issue")
    typed["journal"] = code
    typed |= _proposed(parse_arguments(SetPattern, typed))
    command = parse_arguments(SetPattern, typed)
    return command.pattern("irregular"), [{"type": "SetPattern", **typed}]


def _proposed(command: SetPattern) -> dict[str, Any]:
    """The fields that say where a volume ends, if the librarian has left that open."""
    is_known = command.per_volume or command.volume_months
    if is_known or not command.volume or command.frequency == "irregular":
        return {}
    schedule = structs.replace(command, volume=None).pattern("irregular")
    runs_on = command.numbering == "continuous"
    likely = likely_numbering(schedule, tidy(command.volume), runs_on=runs_on)
    return {
        "per_volume": likely.per_volume,
        "volume_months": list(likely.volume_months),
        "numbering": likely.numbering,
    }


def _notes(visit: Visit, trial: Outcome) -> list[str]:
    notes = [each.message for each in trial.warnings]
    if any(each.fit == "name" for each in visit.library.find("journal", visit.form["title"])):
        notes.append("the library has a journal with this title already")
    if visit.form["save"]:
        notes.append("the pattern has changed, so nothing was saved yet; check it once more")
    return notes


def _page(
    visit: Visit,
    refusal: str | None = None,
    plan: Plan | None = None,
    notes: list[str] | None = None,
) -> Answer:
    title = {each.name: each for each in forms.controls(AddJournal, visit.picks.sent)}
    pattern = {each.name: each for each in forms.controls(SetPattern, visit.form)}
    first_issue = [
        replace(pattern.pop(name), label=label, help=about, required=False)
        for name, (label, about) in FIRST_ISSUE.items()
    ]
    return visit.page(
        "journals/subscribe",
        422 if refusal else 200,
        refusal=refusal,
        plan=plan,
        notes=notes or [],
        title=title,
        first_issue=first_issue,
        unusual=[each for name, each in pattern.items() if name not in ("journal", "date")],
    )


ROUTES = [get("/journals/subscribe", show, "staff"), post("/journals/subscribe", send)]
