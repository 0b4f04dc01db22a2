"""Checks of a request's host and origin, and the security headers of every response."""

import ipaddress
import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from litestar.datastructures import Headers, MutableScopeHeaders
from litestar.types import Message, Scope

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.web.access import Problem

_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",  # Pages name borrowers.
}


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def parse_base_path(typed: str) -> str:
    path = f"/{typed.strip().strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII):
        raise UsageError(
            "--base-path takes a path of letters, digits and hyphens, like /library, "
            f"not {quoted(typed)}"
        )
    return path


@dataclass(frozen=True)
class Hosts:
    listening: str = "127.0.0.1"
    names: tuple[str, ...] = ()  # Further names by which the server is reached.
    base_path: str = ""  # Such as "/library". It is empty for a site at the root.

    @property
    def exposed(self) -> bool:
        return not all(map(is_loopback, (self.listening, *self.names)))

    def check(self, headers: Headers, method: str, *, is_open: bool) -> None:
        host = headers.get("host", "").lower()
        if not self._is_ours(_hostname(f"//{host}")):
            raise Problem(400, "this server does not go by that name; see `serve --allow-host`")
        if is_open and any(name in headers for name in ("forwarded", "x-forwarded-for")):
            raise Problem(403, "a server behind a proxy needs accounts; see `stackroom staff add`")
        origin = headers.get("origin", "").lower()
        if method == "POST" and origin and origin.partition("://")[2] != host:
            raise Problem(403, "this was sent by a page of another site")

    def _is_ours(self, name: str) -> bool:
        if is_loopback(name) or name in (each.lower() for each in (self.listening, *self.names)):
            return True
        try:
            ipaddress.ip_address(name)  # An IP address is safe from DNS rebinding.
        except ValueError:
            return False
        return self.exposed


def _hostname(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


async def add_safety_headers(message: Message, scope: Scope) -> None:
    if message["type"] == "http.response.start":
        headers = MutableScopeHeaders.from_message(message)
        # A browser's PDF viewer does not start under the whole policy.
        is_pdf = headers.get("content-type") == "application/pdf"
        headers["content-security-policy"] = "frame-ancestors 'none'" if is_pdf else _POLICY
        for name, value in _HEADERS.items():
            headers.setdefault(name, value)
