"""Serving the site under a path, such as /library/.

Routes, pages and redirects are all written as if the site were at the root. `UnderPath` takes the
path off each request and puts it on each address in the response, so no other code knows of it.

It finds addresses in the `Location` and `Set-Cookie` headers, and in the attributes `href`, `src`,
`action`, `formaction`, `data-url` and `data-*-url`. So a script must take its addresses from such
an attribute, and an address that leaves the site is made with `Visit.absolute_url`.
"""

import re
from dataclasses import dataclass

from litestar import Request
from litestar.datastructures import MutableScopeHeaders
from litestar.types import ASGIApp, Message, Receive, Scope, Send

from stackroom.web.access import Problem
from stackroom.web.routing import AnyRequest, bare_problem

# Templates escape the quotation mark, so this cannot match anything that a user has typed.
_ADDRESS = re.compile(rb'\s(?:href|src|action|formaction|data-(?:[a-z]+-)*url)="(?=/(?!/))')


@dataclass(frozen=True)
class UnderPath:
    """ASGI middleware. The `base` begins with a slash and does not end with one."""

    app: ASGIApp
    base: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        send = _Prefixing(send, self.base)
        if not f"{scope['path']}/".startswith(f"{self.base}/"):
            request: AnyRequest = Request(scope)
            problem = Problem(404, f"this library is at {self.base}/, and not at this address")
            response = bare_problem(request, problem).to_asgi_response(None, request)
            await response(scope, receive, send)
            return
        scope["path"] = scope["path"].removeprefix(self.base) or "/"
        headers = MutableScopeHeaders(scope)
        if referer := headers.get("referer"):
            base = re.escape(self.base)
            headers["referer"] = re.sub(rf"^(https?://[^/]*){base}(?=/)", r"\1", referer)
        await self.app(scope, receive, send)


class _Prefixing:
    """Sends one response, with the base put before each of the site's own addresses."""

    def __init__(self, send: Send, base: str) -> None:
        self._send, self._base = send, base.encode()
        self._held: Message | None = None  # A page's headers wait until its new length is known.
        self._page = b""

    async def __call__(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            message["headers"] = [(name, self._header(name, v)) for name, v in message["headers"]]
            if _is_page(MutableScopeHeaders.from_message(message)):
                self._held = message
                return
        elif message["type"] == "http.response.body" and self._held:
            self._page += message["body"]
            if message.get("more_body"):
                return
            message["body"] = _ADDRESS.sub(lambda found: found[0] + self._base, self._page)
            length = str(len(message["body"]))
            MutableScopeHeaders.from_message(self._held)["content-length"] = length
            await self._send(self._held)
        await self._send(message)

    def _header(self, name: bytes, value: bytes) -> bytes:
        if name == b"location" and re.match(rb"/(?!/)", value):
            return self._base + value
        if name == b"set-cookie":
            return re.sub(rb"; Path=/(?=;|$)", b"; Path=" + self._base, value)
        return value


def _is_page(headers: MutableScopeHeaders) -> bool:
    """A file to download is left as it is, since it may be signed."""
    is_html = headers.get("content-type", "").startswith("text/html")
    return is_html and "content-disposition" not in headers
