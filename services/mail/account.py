"""Which mail server to use, and how to sign in to it."""

import ipaddress
import os
import re
import socket
from dataclasses import dataclass
from typing import Literal, TypeAlias
from urllib.parse import parse_qs, unquote, urlsplit

from stackroom.services.mail.errors import MailUnavailable
from stackroom.services.settings import Section, Settings

VARIABLE = "STACKROOM_SMTP"
PASSWORD, CLIENT_SECRET, REFRESH_TOKEN = "mail.password", "mail.client-secret", "mail.refresh-token"

Encryption: TypeAlias = Literal["starttls", "tls", "none"]
USUAL_PORTS: dict[Encryption, int] = {"starttls": 587, "tls": 465, "none": 25}
_SCHEMES: dict[str, Encryption] = {"smtp+starttls": "starttls", "smtps": "tls", "smtp": "none"}


class MailSettings(Section, frozen=True):
    section = "mail"
    on: bool = False
    host: str = ""
    port: int | None = None  # By default, the usual one for the encryption.
    encryption: Encryption = "starttls"
    sign_in: Literal["password", "oauth", "none"] = "password"
    user: str = ""
    sender: str = ""  # By default, the library's own address.
    certificate: str = ""  # As PEM: an authority to trust besides this computer's own.
    token_url: str = ""
    client_id: str = ""
    scope: str = ""


@dataclass(frozen=True, repr=False)
class MailAccount:
    server: MailSettings
    password: str | None
    settings: Settings  # For the OAuth secrets, since a refresh token may be replaced on each use.
    last_resort_sender: str = ""

    @property
    def port(self) -> int:
        return self.server.port or USUAL_PORTS[self.server.encryption]

    def sender(self, library_email: str | None) -> str:
        user = self.server.user if "@" in self.server.user else ""
        return self.server.sender or library_email or user or self.last_resort_sender


def is_set_by_variable() -> bool:
    return bool(os.environ.get(VARIABLE))


def is_mail_on(settings: Settings) -> bool:
    return is_set_by_variable() or settings.read(MailSettings).on


def account_in_use(settings: Settings) -> MailAccount:
    """The one in $STACKROOM_SMTP, or else the saved one if it is switched on."""
    if url := os.environ.get(VARIABLE):
        return _from_url(url, settings)
    if not settings.read(MailSettings).on:
        raise MailUnavailable(f"mail is not switched on; set it up in Settings, or set ${VARIABLE}")
    return saved_account(settings)


def saved_account(settings: Settings) -> MailAccount:
    """Whether or not it is switched on, so that it can be tried first."""
    return MailAccount(settings.read(MailSettings), settings.secret(PASSWORD), settings)


def _from_url(url: str, settings: Settings) -> MailAccount:
    try:
        parts = urlsplit(url.strip())
        encryption, port = _SCHEMES[parts.scheme], parts.port
        if not parts.hostname or parts.path.strip("/") or parts.fragment:
            raise ValueError
    except (KeyError, ValueError):  # The URL is not quoted, since it may hold a password.
        raise MailUnavailable(
            f"${VARIABLE} must look like smtp+starttls://USER:PASSWORD@HOST:587, or begin with "
            "smtps:// or smtp://; write any / ? or # in the password as %2F, %3F or %23"
        ) from None
    saved = settings.read(MailSettings)
    server = MailSettings(
        on=True,
        host=parts.hostname,
        port=port,
        encryption=encryption,
        sign_in="password" if parts.username else "none",
        user=unquote(parts.username or ""),
        sender=parse_qs(parts.query.replace("+", "%2B")).get("from", [saved.sender])[0],
        certificate=saved.certificate,
    )
    password = unquote(parts.password or "")
    return MailAccount(server, password, settings, f"stackroom@{socket.gethostname()}")


def is_host_name(host: str) -> bool:
    """A name or an IP address, with no scheme, port or path."""
    return bool(re.fullmatch(r"[\w.-]{1,253}|[0-9a-fA-F]*(:[0-9a-fA-F]*){2,7}", host))


def is_this_computer(host: str) -> bool:
    """Only there may a secret be sent without encryption."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
