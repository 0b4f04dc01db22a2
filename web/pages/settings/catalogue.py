"""Switching the public catalogue on, and giving it the library's logo and colour."""

import re

from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError
from stackroom.services.public_catalogue import COLOUR, LOGO_FILE, CatalogueSettings, save_logo
from stackroom.services.settings import Settings
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.visit import Answer, Visit


def state(visit: Visit) -> str:
    if _in_force(visit).members_only and visit.site.catalogue:
        return "Open to members only"
    return "Open to anyone" if visit.site.catalogue else "Switched off"


SECTION = SettingsSection("catalogue", "Public catalogue", state)


def show(visit: Visit) -> Answer:
    return SECTION.page(visit, values=_in_force(visit))


def save(visit: Visit) -> Answer:
    form, folder = visit.form, visit.library.path
    values = replace(
        _in_force(visit), enabled=bool(form["enabled"]), members_only=bool(form["members_only"])
    )
    if not re.match(COLOUR, form["colour"].strip()):
        return SECTION.page(visit, "the colour must be written like #1d6350", values=values)
    values = replace(values, colour=form["colour"].strip().lower())
    if form.files:
        try:
            values = replace(values, logo=save_logo(folder, form.files[0][1]))
        except UsageError as error:
            return SECTION.page(visit, str(error), values=values)
    elif form["remove_logo"]:
        values = replace(values, logo=None)
        (folder / LOGO_FILE).unlink(missing_ok=True)
    Settings(folder).write(values)
    return SECTION.saved(visit, f"saved; the public catalogue is {state(visit).lower()}")


def _in_force(visit: Visit) -> CatalogueSettings:
    return Settings(visit.library.path).read(CatalogueSettings)


ROUTES = [SECTION.get(show), SECTION.post(save, megabytes=20)]
