"""Making a library from what the first-run page sends: a new one, or one from a backup."""

from pathlib import Path

from stackroom.domain.core.errors import UsageError
from stackroom.library import Library
from stackroom.services.accounts import Account, Accounts, check_password, checked_name
from stackroom.store.errors import LibraryError
from stackroom.store.log import clock
from stackroom.web.pages.settings.accounts import new_password
from stackroom.web.pages.settings.privacy import switch_unlinking
from stackroom.web.params import Params
from stackroom.web.uploads import on_disk

FOR_GOOD = "for-good"
PERIODS = {"30": "30 days", "90": "90 days", "365": "One year", FOR_GOOD: "For good"}


def create(folder: Path, form: Params) -> tuple[Library, Account]:
    """Everything is checked first, so that a refusal leaves the folder as it was."""
    for name, what in (("library", "a name"), ("currency", "a currency")):
        if not form.text(name):
            raise UsageError(f"the library needs {what}")
    if form["days"] not in PERIODS:
        raise UsageError("choose how long to remember who borrowed a book")
    admin = _checked_admin(form)
    library = Library.create(
        folder,
        name=form.text("library"),
        currency=form["currency"],
        time_zone=form.text("time_zone"),
        operator=admin,
    )
    account = Accounts(folder).add(admin, "admin", form["password"])
    if form["days"] != FOR_GOOD:
        library.do("SetRetention", days=form["days"], operator=admin)
        switch_unlinking(folder, on=True)
    return library, account


def restore(folder: Path, form: Params) -> tuple[Library, Account]:
    """A backup holds no accounts, so this too makes an admin."""
    admin = _checked_admin(form)
    if not form.files:
        raise UsageError("choose the backup's file")
    with on_disk(form.files[:1]) as uploads:
        try:
            library = Library.restore(uploads.paths[0], folder)
        except (UsageError, LibraryError) as error:
            raise UsageError(uploads.as_named(str(error))) from error
    return library, Accounts(folder).add(admin, "admin", form["password"])


def currencies() -> list[tuple[str, str]]:
    """The code and name of each currency that is in use somewhere today, by name."""
    from babel.core import get_global
    from babel.numbers import get_currency_name, get_territory_currencies

    territories, today = get_global("territory_currencies"), clock.today()
    codes = {code for each in territories for code in get_territory_currencies(each, today)}
    named = ((code, get_currency_name(code, locale="en")) for code in codes)
    return sorted(named, key=lambda pair: pair[1].casefold())


def _checked_admin(form: Params) -> str:
    name = checked_name(form["name"])
    check_password(new_password(form))
    return name
