"""Asking another server, which may be slow, down or wrong, with a limit on time and size."""

import socket
import ssl
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from typing import TypeVar

import httpx

T = TypeVar("T")

SECONDS = 7.0
MOST_BYTES = 5_000_000
MOST_REDIRECTS = 3


class ServerFault(Exception):
    """The message goes on from the server's name: "did not answer within 7 seconds"."""


class ErrorStatus(ServerFault):
    def __init__(self, status: int, body: bytes) -> None:
        reason = httpx.codes.get_reason_phrase(status)
        super().__init__(f"answered with the error {status} {reason}".strip())
        self.status, self.body = status, body


def within_time(work: Callable[[], T]) -> T:
    """A socket's timeout covers neither finding the host nor an answer that trickles in."""
    result = Future[T]()

    def run() -> None:
        try:
            result.set_result(work())
        except Exception as error:
            result.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        return result.result(SECONDS)
    except (TimeoutError, httpx.TimeoutException):
        raise ServerFault(f"did not answer within {SECONDS:g} seconds") from None
    except (OSError, UnicodeError, httpx.HTTPError, httpx.InvalidURL) as error:
        raise ServerFault(_cause(error)) from None


class Allowance:
    """What one answer may use. It ends the work that `within_time` has stopped waiting for."""

    def __init__(self) -> None:
        self._deadline, self._bytes = time.monotonic() + SECONDS, MOST_BYTES

    def spend(self, size: int) -> None:
        self._bytes -= size
        if self._bytes < 0:
            raise ServerFault(f"sent more than {MOST_BYTES // 1_000_000} MB")
        if time.monotonic() > self._deadline:
            raise TimeoutError


def fetch(
    address: str,
    params: dict[str, str] | None = None,
    *,
    form: dict[str, str] | None = None,
    headers: dict[str, str] | None = None,
) -> bytes:
    """Get a page, or post a form. A redirect is followed only on the host that was asked."""
    url, allowance = httpx.URL(address).copy_merge_params(params or {}), Allowance()
    with httpx.Client(
        headers={"user-agent": "Stackroom", "accept-encoding": "identity", **(headers or {})},
        timeout=SECONDS,
        verify=_certificates(),
        trust_env=not is_local(url.host),
    ) as client:
        for _ in range(MOST_REDIRECTS + 1):
            with client.stream("POST" if form else "GET", url, data=form) as response:
                if response.next_request is None:
                    return _body(response, allowance)
                moved = response.next_request.url
                if moved.host != url.host or moved.scheme not in (url.scheme, "https"):
                    raise ServerFault(f"has moved to {moved.copy_with(query=None)}")
                url = moved
    raise ServerFault("redirects in a circle")


@cache
def _certificates() -> ssl.SSLContext:
    """The system's own, among which an institution puts that of its own authority."""
    return ssl.create_default_context()


def is_local(host: str | None) -> bool:
    """This machine is never reached through a proxy, and needs no encryption."""
    return host in ("localhost", "127.0.0.1", "::1")


def excerpt(text: object) -> str:
    """Another server's words, made fit to stand in a message."""
    return " ".join("".join(c if c.isprintable() else " " for c in str(text)[:200]).split())


def _body(response: httpx.Response, allowance: Allowance) -> bytes:
    pieces = []
    for piece in response.iter_bytes():
        allowance.spend(len(piece))
        pieces.append(piece)
    if response.status_code != 200:
        raise ErrorStatus(response.status_code, b"".join(pieces))
    return b"".join(pieces)


def _cause(error: BaseException) -> str:
    """httpx wraps the error of the socket, which is the one that says what happened."""
    inner: BaseException | None = error
    while inner:
        match inner:
            case ssl.SSLCertVerificationError():
                return f"has a certificate that cannot be trusted ({inner.verify_message})"
            case ssl.SSLError():
                return "could not make an encrypted connection"
            case socket.gaierror() | UnicodeError():
                return "could not be found; check its address and the network"
            case ConnectionRefusedError():
                return "refused the connection; it may be down"
            case OSError(strerror=str(cause)):
                return f"could not be reached ({cause})"
        inner = inner.__cause__ or inner.__context__
    return "broke off its answer, or sent one that cannot be read"
