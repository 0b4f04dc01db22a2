"""Staff accounts, their roles and passwords, and their API tokens."""

from collections.abc import Callable

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.services.accounts import ROLES, Account, Accounts, Role
from stackroom.web.access import Problem
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.params import Params
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

ROLE_HELP: dict[Role, str] = {
    "read-only": "sees every page and report, and changes nothing",
    "staff": "does the daily work, and can undo and correct it",
    "admin": "also keeps the accounts, services and backups, forgets people and closes the year",
}


def state(visit: Visit) -> str:
    if visit.site.access.is_open():
        return "None, so anyone at this computer may do anything"
    return counted(len(_accounts(visit).all()), "account")


SECTION = SettingsSection("accounts", "Staff accounts", state)


def show(visit: Visit, refusal: str | None = None) -> Answer:
    return SECTION.page(visit, refusal, accounts=_accounts(visit).all(), roles=ROLE_HELP)


def add(visit: Visit) -> Answer:
    """The first account ends the time without signing in, so its maker is signed in as it."""
    form, is_first = visit.form, visit.site.access.is_open()
    try:
        role = "admin" if is_first else role_in(form)
        account = _accounts(visit).add(form["name"], role, new_password(form))
    except UsageError as error:
        return show(visit, str(error))
    if is_first:
        visit.cookie = visit.site.access.start_session(account)
    return SECTION.saved(visit, f"added {account.name} as {account.role}")


def show_one(visit: Visit, refusal: str | None = None, secret: str | None = None) -> Answer:
    return visit.page(
        "settings/account",
        422 if refusal else 200,
        section=SECTION,
        refusal=refusal,
        account=_named(visit),
        roles=ROLE_HELP,
        secret=secret,
    )


def change(visit: Visit) -> Answer:
    form, old = visit.form, _named(visit)
    password = new_password(form) or None
    account = _accounts(visit).change(old.name, role=role_in(form), password=password)
    if account.name == visit.operator:  # A change ends the account's sessions, this one too.
        visit.cookie = visit.site.access.start_session(account)
    also = ", with a new password" if password else ""
    visit.notify(Notice("done", f"{account.name} is now {account.role}{also}"))
    is_demoted = account.name == visit.operator and account.role != "admin"
    return visit.redirect(visit.url("/" if is_demoted else SECTION.path))


def remove(visit: Visit) -> Answer:
    if not visit.form["_confirmed"]:
        raise UsageError("tick the box to confirm that the account is to be removed")
    account = _accounts(visit).remove(_named(visit).name)
    return SECTION.saved(visit, f"removed {account.name}, whose name stays in the history")


def add_token(visit: Visit) -> Answer:
    secrets: list[str] = []

    def make() -> str:
        token, secret = _accounts(visit).add_token(_named(visit).name)
        secrets.append(secret)
        return token.id

    token_id = visit.site.idempotency.run_once(visit.form_id, make)
    if not secrets:
        raise UsageError(f"token {token_id} has been made already, and cannot be shown again")
    return show_one(visit, secret=secrets[0])


def revoke_token(visit: Visit) -> Answer:
    account = _accounts(visit).revoke_token(visit.form["token"])
    visit.notify(Notice("done", f"revoked token {visit.form['token']}"))
    return visit.redirect(visit.url(f"{SECTION.path}/one", name=account.name))


def new_password(form: Params) -> str:
    if form["password"] != form["again"]:
        raise UsageError("the two passwords differ; type both again")
    return form["password"]


def _refusable(answer: Callable[[Visit], Answer]) -> Callable[[Visit], Answer]:
    """Shows a refusal on the account's own page."""

    def attempt(visit: Visit) -> Answer:
        try:
            return answer(visit)
        except UsageError as error:
            return show_one(visit, str(error))

    return attempt


def _accounts(visit: Visit) -> Accounts:
    return Accounts(visit.library.path, keeps_an_admin=True)


def _named(visit: Visit) -> Account:
    name = visit.form["name"] or visit.query["name"]
    if account := _accounts(visit).named(name):
        return account
    raise Problem(404, f"there is no account called {quoted(name)}")


def role_in(form: Params) -> Role:
    for role in ROLES:
        if role == form["role"]:
            return role
    raise UsageError("choose a role")


ROUTES = [
    SECTION.get(show),
    SECTION.post(add),
    SECTION.get(show_one, "/one"),
    SECTION.post(_refusable(change), "/one"),
    SECTION.post(_refusable(remove), "/remove"),
    SECTION.post(_refusable(add_token), "/add-token"),
    SECTION.post(_refusable(revoke_token), "/revoke-token"),
]
