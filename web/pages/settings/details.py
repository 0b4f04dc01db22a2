"""The library's name, addresses and time zone."""

from stackroom.domain.library import time_zones
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.visit import Answer, Visit

FIELDS = ("name", "address", "email", "time_zone")


def state(visit: Visit) -> str:
    library = visit.outline
    return " · ".join(filter(None, (library.name, library.currency, library.time_zone)))


SECTION = SettingsSection("details", "Name and address", state, "staff")


def show(visit: Visit) -> Answer:
    return SECTION.page(visit, values=_in_force(visit), zones=time_zones())


def save(visit: Visit) -> Answer:
    typed = {name: "\n".join(visit.form[name].strip().splitlines()) for name in FIELDS}
    if typed == _in_force(visit):
        return SECTION.saved(visit, "nothing was changed")
    if not typed["name"]:
        return SECTION.page(visit, "the library needs a name", values=typed, zones=time_zones())
    outcome = visit.do("ChangeLibrary", **{name: text or None for name, text in typed.items()})
    if outcome.refused:
        return SECTION.page(visit, outcome.refused[0].message, values=typed, zones=time_zones())
    visit.notify_outcome(outcome)
    return SECTION.saved(visit)


def _in_force(visit: Visit) -> dict[str, str]:
    return {name: getattr(visit.outline, name) or "" for name in FIELDS}


ROUTES = [SECTION.get(show), SECTION.post(save)]
