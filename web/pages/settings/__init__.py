"""Settings: the list of its sections.

A section is a module with a `SECTION` and its `ROUTES`, a template in templates/settings/, and a
line in `GROUPS`. The module `details` is a short example.
"""

from stackroom.domain.core.errors import UsageError
from stackroom.store.errors import LibraryError
from stackroom.web.pages.settings import (
    accounts,
    backups,
    calendar,
    catalogue,
    details,
    funds,
    issued,
    jobs,
    loan_rules,
    lookup,
    mail,
    messages,
    privacy,
    readers,
    sign_in,
    verifying,
)
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.routing import get
from stackroom.web.visit import Answer, Visit

GROUPS = {
    "The library": [
        details,
        loan_rules,
        calendar,
        funds,
    ],
    "Staff and readers": [
        accounts,
        sign_in,
        catalogue,
        readers,
        privacy,
    ],
    "Services": [
        lookup,
        mail,
        messages,
    ],
    "Safekeeping": [
        backups,
        verifying,
        jobs,
        issued,
    ],
}


def index(visit: Visit) -> Answer:
    groups = {
        title: [(each.SECTION, _state(visit, each.SECTION)) for each in modules]
        for title, modules in GROUPS.items()
    }
    return visit.page("settings/index", groups=groups)


def first_steps(visit: Visit) -> Answer:
    """Where the first-run page leads: what a new library does next, in order."""
    sections = (each.SECTION for modules in GROUPS.values() for each in modules)
    return visit.page(
        "settings/first_steps", states={each.name: _state(visit, each) for each in sections}
    )


def _state(visit: Visit, section: SettingsSection) -> str | None:
    """None if the user may not open it. One section's damaged file does not hide the others."""
    if not (visit.user and visit.user.has(section.role)):
        return None
    try:
        return section.state(visit).removesuffix(".")
    except (LibraryError, UsageError, OSError) as error:
        return str(error)


ROUTES = [
    get("/settings", index, "staff"),
    get("/settings/first-steps", first_steps, "staff"),
    *(route for modules in GROUPS.values() for each in modules for route in each.ROUTES),
]
