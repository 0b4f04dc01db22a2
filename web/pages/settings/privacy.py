"""How long a finished loan stays linked to its reader, and what else a reader may ask for."""

import calendar
from pathlib import Path

from msgspec.structs import replace

from stackroom.domain.core.wording import noun_for
from stackroom.services.jobs.tasks import JobSettings
from stackroom.services.settings import Settings
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.visit import Answer, Visit

UNLINKING_JOB = "unlink"


def state(visit: Visit) -> str:
    days = visit.library.report("retention").rows[0]["days"]
    if days is None:
        return "Loans stay linked to their readers for good"
    return f"Loans are unlinked from their readers after {days} {noun_for(days, 'day')}"


SECTION = SettingsSection("privacy", "Privacy", state)


def show(visit: Visit) -> Answer:
    return _page(visit, visit.library.report("retention").rows[0])


def save(visit: Visit) -> Answer:
    days, month = visit.form.text("days"), visit.form.text("year_begins")
    typed = {"days": days, "year_begins": month}
    if days and not (days.isascii() and days.isdigit()):
        return _page(visit, typed, "give the days as a whole number, such as 90")
    was_set = visit.library.report("retention").rows[0]["days"] is not None
    if not days and not was_set:
        return SECTION.saved(visit, "nothing was changed")
    outcome = visit.do("SetRetention", **(typed if days else {}))
    if outcome.refused:
        return _page(visit, typed, outcome.refused[0].message)
    if bool(days) != was_set:  # Changing the days leaves the job as the admin has chosen.
        switch_unlinking(visit.library.path, on=bool(days))
    visit.notify_outcome(outcome)
    return SECTION.saved(visit)


def switch_unlinking(folder: Path, *, on: bool) -> None:
    """Without its daily job a retention erases nothing, and without a retention the job fails."""
    settings = Settings(folder)
    jobs = settings.read(JobSettings)
    others = tuple(name for name in jobs.on if name != UNLINKING_JOB)
    settings.write(replace(jobs, on=(*others, UNLINKING_JOB) if on else others))


def held_about(visit: Visit) -> Answer:
    person = visit.picks.code("person", "person")
    if visit.picks.unsettled or not person:
        return show(visit)
    return visit.redirect(visit.url("/reports/person-data", person=person))


def preview_forgetting(visit: Visit) -> Answer:
    days = visit.query.number("days") or 0
    cards = visit.library.forget_expired(days, dry_run=True).cards
    return visit.page(
        "settings/expired_cards", section=SECTION, refusal=None, days=days, cards=cards
    )


def forget(visit: Visit) -> Answer:
    """Only those who were ticked in the preview, though more cards may have expired since."""
    days, chosen = visit.form.number("days") or 0, visit.form.all("person")
    cards = visit.library.forget_expired(days, only=chosen, operator=visit.operator).cards
    count = sum(not card.kept_because for card in cards)
    return SECTION.saved(visit, f"forgot {count:,} {'person' if count == 1 else 'people'}")


def _page(visit: Visit, values: object, refusal: str | None = None) -> Answer:
    return SECTION.page(
        visit,
        refusal,
        values=values,
        months=list(enumerate(calendar.month_name))[1:],
        is_set=visit.library.report("retention").rows[0]["days"] is not None,
        runs=visit.library.audit(type="UnlinkOldLoans", latest=1).rows,
        is_automatic=UNLINKING_JOB in Settings(visit.library.path).read(JobSettings).on,
    )


ROUTES = [
    SECTION.get(show),
    SECTION.post(save),
    SECTION.get(held_about, "/person"),
    SECTION.get(preview_forgetting, "/expired"),
    SECTION.post(forget, "/expired"),
]
