"""Opening the socket and configuring the HTTP server."""

import re
import socket

import uvicorn

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.web.app import create_app
from stackroom.web.background import Background
from stackroom.web.site import Site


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
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise UsageError(
            f"cannot listen on {host} port {port}: {cause}; give another --host or --port"
        ) from None
    # Connections inherit this; without it, an answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def server_for(site: Site) -> uvicorn.Server:
    app, background = create_app(site), Background(site.library)
    app.on_startup.append(lambda: background.start())
    app.on_shutdown.append(lambda: background.stop())
    # No access log: it would be a record of who borrowed what, which ForgetPerson cannot reach.
    return uvicorn.Server(
        uvicorn.Config(app, access_log=False, log_level="warning", server_header=False, ws="none")
    )
