"""Opening the socket and configuring the HTTP server."""

import gc
import re
import socket
import sys

import uvicorn
from litestar import Litestar
from litestar.types import ASGIApp

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.web.app import create_app
from stackroom.web.background import Background
from stackroom.web.scheduler import SWITCH_SECONDS
from stackroom.web.site import Site

# The garbage collector stops every thread. So it looks at a few young objects often, and hardly
# ever at the old ones, which are mostly the caches and would take a third of a second.
COLLECT_AFTER = (5_000, 5, 1_000)


def listen(site: Site, port: int) -> socket.socket:
    """Open the listening socket. Port 0 picks any free port."""
    host = site.hosts.listening
    for name in site.hosts.names:
        if re.search(r"[/*,\s]|^[^:]*:\d*$|^$", name):  # It would match no request.
            raise UsageError(
                f"--allow-host takes one bare name, like library.example.org, not {quoted(name)}"
            )
    if site.hosts.exposed and not site.access.accounts.all():
        raise UsageError(
            "other machines could reach this server, and nobody has an account; "
            "make one first with `stackroom staff add NAME --role admin`"
        )
    try:
        return open_socket(host, port)
    except (OSError, TypeError, UnicodeError) as error:
        raise UsageError(
            f"cannot listen on {host} port {port}: {cause_of(error)}; give another --host or --port"
        ) from None


def cause_of(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).partition(" (while")[0]


def open_socket(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.create_server((host, port), family=family)
    # Connections inherit this; without it, an answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def application_for(site: Site) -> Litestar:
    """The site, with the work that goes on beside it for as long as it is served."""
    app, background = create_app(site), Background(site.library)
    app.on_startup.append(lambda: background.start())
    app.on_shutdown.append(lambda: background.stop())
    return app


def server_for(site: Site) -> uvicorn.Server:
    return server_of(application_for(site))


def keep_pauses_short() -> None:
    """Tune the interpreter for a process that does nothing but serve."""
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.freeze()
    gc.set_threshold(*COLLECT_AFTER)


def server_of(app: ASGIApp) -> uvicorn.Server:
    # No access log: it would be a record of who borrowed what, which ForgetPerson cannot reach.
    return uvicorn.Server(
        uvicorn.Config(app, access_log=False, log_level="warning", server_header=False, ws="none")
    )
