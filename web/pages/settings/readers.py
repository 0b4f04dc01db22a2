"""Letting readers sign in to the catalogue, and borrow for themselves."""

from urllib.parse import urlsplit

from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError
from stackroom.services.readers.settings import ReaderSettings, parse_site_address
from stackroom.services.settings import Settings
from stackroom.web.hosts import is_loopback
from stackroom.web.institution import institution_name
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.visit import Answer, Visit


def state(visit: Visit) -> str:
    access = visit.site.reader_access
    if not access.settings.enabled:
        return "Switched off"
    if not visit.site.catalogue:
        return "Waiting for the public catalogue to be switched on"
    if not (access.sends_links or institution_name(visit)):
        return "Waiting for mail or the institution's sign-in to be set up"
    return (
        "Switched on, with self-service loans" if access.settings.self_borrowing else "Switched on"
    )


SECTION = SettingsSection("readers", "Readers' accounts", state)


def show(visit: Visit) -> Answer:
    return _page(visit, visit.site.reader_access.settings)


def save(visit: Visit) -> Answer:
    form = visit.form
    values = ReaderSettings(
        enabled=bool(form["enabled"]),
        self_borrowing=bool(form["self_borrowing"]),
        site_address=form["site_address"].strip(),
    )
    if values.enabled or values.site_address:
        try:
            values = replace(values, site_address=parse_site_address(values.site_address))
        except UsageError as error:
            return _page(visit, values, str(error))
    Settings(visit.library.path).write(values)
    return SECTION.saved(visit, f"saved; readers' accounts are {state(visit).lower()}")


def _page(visit: Visit, values: ReaderSettings, refusal: str | None = None) -> Answer:
    saved = visit.site.reader_access.settings.site_address
    return SECTION.page(
        visit,
        refusal,
        values=values,
        institution=institution_name(visit),
        is_local=is_loopback(urlsplit(saved).hostname or ""),
    )


ROUTES = [SECTION.get(show), SECTION.post(save)]
