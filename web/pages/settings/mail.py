"""The mail server, and a test message."""

import re
import ssl

import msgspec

from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing.as_eml import mail_address
from stackroom.formats.writing.pieces import Addressee
from stackroom.services.mail import account
from stackroom.services.mail.account import MailSettings
from stackroom.services.mail.errors import MailError
from stackroom.services.mail.oauth import is_safe_token_url
from stackroom.services.mail.transport import Mail, connected, trusting
from stackroom.services.settings import Settings
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit

SECRETS = {
    "password": account.PASSWORD,
    "client_secret": account.CLIENT_SECRET,
    "refresh_token": account.REFRESH_TOKEN,
}
HIGHEST_PORT = 65_535
_CERTIFICATE = re.compile(r"-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----")
_NOT_A_CERTIFICATE = "paste the whole certificate, from BEGIN to END CERTIFICATE"


def state(visit: Visit) -> str:
    settings = Settings(visit.library.path)
    if account.is_set_by_variable():
        return "On, as set where the server was started"
    saved = settings.read(MailSettings)
    return f"On, through {saved.host}" if saved.on else "Off: notices and letters must be printed"


SECTION = SettingsSection("mail", "Mail", state)


def show(visit: Visit, refusal: str | None = None) -> Answer:
    settings = Settings(visit.library.path)
    values = msgspec.structs.asdict(settings.read(MailSettings))
    typed = {name: visit.form[name] for name in values}
    typed["certificate"] = _certificates_in(typed["certificate"])
    return SECTION.page(
        visit,
        refusal,
        values=typed if refusal else values,
        kept={name for name, key in SECRETS.items() if settings.secret(key)},
        by_variable=account.is_set_by_variable(),
        can_test=bool(values["host"]) or account.is_set_by_variable(),
    )


def save(visit: Visit) -> Answer:
    settings = Settings(visit.library.path)
    old = settings.read(MailSettings)
    try:
        new = _typed(visit)
        secrets = _secrets(visit, settings, old, new)
    except UsageError as error:
        return show(visit, str(error))
    for name, key in SECRETS.items():
        settings.set_secret(key, secrets[name])
    outbox = visit.library.outbox
    if not (old.on and new.on) and not account.is_set_by_variable():
        outbox.switch_off()  # Also before switching on, to hold whatever is left from before.
    settings.write(new)
    if not new.on:
        return SECTION.saved(visit, "saved, with mail switched off")
    outbox.switch_on()
    visit.library.jobs.retry_failed()
    return SECTION.saved(visit, "saved. What is recorded from now on will be mailed")


def _typed(visit: Visit) -> MailSettings:
    fields = {name: visit.form[name].strip() for name in MailSettings.__struct_fields__}
    pasted = fields["certificate"]
    fields["certificate"] = _certificates_in(pasted)
    if pasted and not fields["certificate"]:
        raise UsageError(_NOT_A_CERTIFICATE)
    port = visit.form.number("port")
    try:
        new = msgspec.convert(fields | {"on": bool(fields["on"]), "port": port}, MailSettings)
    except msgspec.ValidationError:
        raise UsageError("choose the encryption and the way of signing in") from None
    if port is not None and not 0 < port <= HIGHEST_PORT:
        raise UsageError(f"the port is a number up to {HIGHEST_PORT}, such as 587")
    if (new.on or new.host) and not account.is_host_name(new.host):
        raise UsageError("give the server's bare name, such as smtp.example.org")
    sender = new.sender or visit.outline.email or new.user
    if (new.on or new.sender) and not mail_address("", sender):
        raise UsageError("give the e-mail address that messages are sent from")
    if new.on and new.sign_in != "none":
        if not new.user:
            raise UsageError("give the user name with which to sign in")
        if new.encryption == "none" and not account.is_this_computer(new.host):
            raise UsageError("a password is never sent unencrypted; choose STARTTLS or TLS")
    if (
        new.on
        and new.sign_in == "oauth"
        and not (new.client_id and is_safe_token_url(new.token_url))
    ):
        raise UsageError("OAuth needs a client ID, and a token address that begins with https://")
    try:
        trusting(new.certificate)
    except (ssl.SSLError, TypeError, ValueError):
        raise UsageError(_NOT_A_CERTIFICATE) from None
    return new


def _certificates_in(pasted: str) -> str:
    """A server's file often holds its private key too, which must be neither kept nor shown."""
    return "\n".join(_CERTIFICATE.findall(pasted))


def _secrets(
    visit: Visit, settings: Settings, old: MailSettings, new: MailSettings
) -> dict[str, str | None]:
    """A secret is kept only for the server that it was given for, so none can be redirected."""
    is_same = (old.host, old.user, old.token_url) == (new.host, new.user, new.token_url)
    used = {"password": ["password"], "oauth": ["client_secret", "refresh_token"], "none": []}
    secrets: dict[str, str | None] = dict.fromkeys(SECRETS)
    for name in used[new.sign_in]:
        secrets[name] = visit.form[name] or (settings.secret(SECRETS[name]) if is_same else None)
    if new.on and used[new.sign_in] and not any(secrets.values()):
        what = "password" if new.sign_in == "password" else "client secret or the refresh token"
        raise UsageError(f"type the {what}; it is asked for again when the server or user changes")
    return secrets


def test(visit: Visit) -> Answer:
    settings, outline = Settings(visit.library.path), visit.outline
    to = visit.form["to"].strip()
    mail = Mail(
        to=Addressee("", None, to),
        subject=f"Test message from {outline.name}",
        text="This message shows that Stackroom can send the library's mail.\n",
    )
    try:
        is_saved = not account.is_set_by_variable()
        used = account.saved_account(settings) if is_saved else account.account_in_use(settings)
        with connected(used, Addressee(outline.name, None, outline.email)) as session:
            session.send(mail)
    except MailError as error:
        visit.notify(Notice("refused", str(error)))
        return SECTION.saved(visit)
    return SECTION.saved(visit, f"the mail server took a message for {to}; see that it arrives")


ROUTES = [SECTION.get(show), SECTION.post(save), SECTION.post(test, "/test")]
