"""Getting an OAuth 2.0 access token, with which to sign in to a mail server by XOAUTH2."""

import http.client
import ssl
import urllib.request
from contextlib import suppress
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit

import msgspec

from stackroom.services.mail.account import (
    CLIENT_SECRET,
    REFRESH_TOKEN,
    MailAccount,
    is_this_computer,
)
from stackroom.services.mail.errors import MailUnavailable

TIMEOUT_SECONDS, LONGEST_ANSWER = 30, 100_000
# For the errors of RFC 6749. The provider's own description is not shown: it may quote a secret.
_ADVICE = {
    "invalid_grant": "the refresh token has expired or was withdrawn; enter a new one",
    "invalid_client": "the client ID or the client secret is wrong, or the secret has expired",
    "invalid_scope": "the scope is wrong",
    "unauthorized_client": "this client is not allowed to sign in that way",
}


class _Grant(msgspec.Struct):
    access_token: str = ""
    refresh_token: str | None = None
    error: str = ""


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *arguments: object, **options: object) -> None:
        return None


def is_safe_token_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    host = parts.hostname or ""
    is_private = parts.scheme == "https" or (parts.scheme == "http" and is_this_computer(host))
    return bool(host) and is_private and not parts.username


def access_token(account: MailAccount, trusted: ssl.SSLContext) -> str:
    """A fresh token: by the refresh token if there is one, or else by the client's secret alone."""
    server, refresh = account.server, account.settings.secret(REFRESH_TOKEN)
    if not is_safe_token_url(server.token_url):
        raise MailUnavailable("the token address must begin with https://")
    fields = {
        "grant_type": "refresh_token" if refresh else "client_credentials",
        "refresh_token": refresh,
        "client_id": server.client_id,
        "client_secret": account.settings.secret(CLIENT_SECRET),
        "scope": server.scope,
    }
    form = urlencode({name: value for name, value in fields.items() if value}).encode()
    grant = _ask(server.token_url, form, trusted)
    if not grant.access_token:
        cause = _ADVICE.get(grant.error, "check the token address, the client ID and the scope")
        raise MailUnavailable(f"the sign-in service gave no token: {cause}")
    if refresh and grant.refresh_token not in (None, "", refresh):
        account.settings.set_secret(REFRESH_TOKEN, grant.refresh_token)
    return grant.access_token


def _ask(url: str, form: bytes, trusted: ssl.SSLContext) -> _Grant:
    opener = urllib.request.build_opener(urllib.request.HTTPSHandler(context=trusted), _NoRedirects)
    try:
        try:
            answer = opener.open(url, form, TIMEOUT_SECONDS)
        except HTTPError as refusal:
            answer = refusal
        with answer, suppress(msgspec.DecodeError, UnicodeDecodeError):
            return msgspec.json.decode(answer.read(LONGEST_ANSWER), type=_Grant)
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = getattr(error, "reason", None) or type(error).__name__
        raise MailUnavailable(f"cannot reach the sign-in service: {cause}") from None
    return _Grant()
