"""Signing in through the institution: its provider, and who gets which role."""

from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError
from stackroom.services.openid.identities import CLIENT_SECRET, ProviderSettings
from stackroom.services.settings import Settings
from stackroom.web.institution import RETURN_PATH, institution_name
from stackroom.web.pages.settings import accounts
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted


def state(visit: Visit) -> str:
    if name := institution_name(visit):
        return f"{name} · {counted(len(visit.site.access.members.all()), 'person', 'people')}"
    return "Off. Staff sign in with passwords."


SECTION = SettingsSection("sign-in", "Sign-in through the institution", state)


def show(visit: Visit, refusal: str | None = None) -> Answer:
    return SECTION.page(
        visit,
        refusal,
        provider=Settings(visit.library.path).read(ProviderSettings),
        return_address=visit.absolute_url(RETURN_PATH),
        members=visit.site.access.members.all(),
        roles=accounts.ROLE_HELP,
    )


def save(visit: Visit) -> Answer:
    from stackroom.services.connections import ServerFault
    from stackroom.services.openid.provider import discover

    form, settings = visit.form, Settings(visit.library.path)
    issuer = form["issuer"].strip().removesuffix("/.well-known/openid-configuration")
    if visit.site.access.is_open():
        return show(visit, "add an account with a password first, for when the service is down")
    if not (issuer and form.text("client_id") and form.text("institution")):
        return show(visit, "give the issuer, the client ID and a name for the button")
    # A saved secret is never sent to another provider.
    is_same = issuer.rstrip("/") == settings.read(ProviderSettings).issuer.rstrip("/")
    secret = form.text("secret") or (settings.secret(CLIENT_SECRET) if is_same else None)
    if not secret:
        return show(visit, "give the client secret that this service has issued")
    try:
        issuer = discover(issuer).issuer
    except ServerFault as fault:
        return show(visit, f"the sign-in service {fault}")
    settings.set_secret(CLIENT_SECRET, secret)
    settings.write(
        ProviderSettings(
            is_on=True,
            institution=" ".join(form["institution"].split())[:60],
            issuer=issuer,
            client_id=form["client_id"].strip(),
            trusts_email=bool(form["trusts_email"]),
        )
    )
    return SECTION.saved(visit, "the service answered, and signing in through it is switched on")


def switch_off(visit: Visit) -> Answer:
    settings = Settings(visit.library.path)
    settings.write(replace(settings.read(ProviderSettings), is_on=False))
    return SECTION.saved(visit, "it is switched off, and those who used it are signed out")


def add(visit: Visit) -> Answer:
    form = visit.form
    try:
        member = visit.site.access.members.add(form["name"], form["email"], accounts.role_in(form))
    except UsageError as error:
        return show(visit, str(error))
    return SECTION.saved(visit, f"{member.name} may now sign in, as {member.role}")


def change_role(visit: Visit) -> Answer:
    member = visit.site.access.members.change(visit.form["member"], accounts.role_in(visit.form))
    return SECTION.saved(visit, f"{member.name} is now {member.role}")


def remove(visit: Visit) -> Answer:
    member = visit.site.access.members.remove(visit.form["member"])
    return SECTION.saved(visit, f"removed {member.name}, whose name stays in the history")


ROUTES = [
    SECTION.get(show),
    SECTION.post(save),
    SECTION.post(switch_off, "/off"),
    SECTION.post(add, "/add"),
    SECTION.post(change_role, "/role"),
    SECTION.post(remove, "/remove"),
]
