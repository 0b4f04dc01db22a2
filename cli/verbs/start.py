"""`stackroom start`."""

import socket
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

import click

from stackroom.cli.context import library_path, open_library
from stackroom.commands.creation import check_not_url, check_vacant
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.wording import Wording, worded_by
from stackroom.library import Library
from stackroom.store.folder import has_library

if TYPE_CHECKING:
    from stackroom.web.site import Site

HOST = "127.0.0.1"
USUAL_PORTS = range(8000, 8020)


@click.command("start")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="The port to listen on. 0 picks any.  [default: the first free one from 8000]",
)
@click.option("--no-browser", is_flag=True, help="Print the address, and do not open a browser.")
def verb(port: int | None, no_browser: bool) -> None:
    """Open the library in a browser, and set it up there if it is new.

    Only this computer can reach it; for others, see `stackroom serve`. Press Ctrl-C to stop.

    \b
    Example:
      stackroom start
    """
    from stackroom.web.first_run import FirstRun
    from stackroom.web.running import running_at
    from stackroom.web.server import address_of, keep_pauses_short, server_for, server_of

    folder = library_path()
    if (address := running_at(folder)) and port in (None, urlsplit(address).port):
        click.echo(f"This library is already being served at {address}")
        if not no_browser:
            _open_browser(address)
        return
    library = open_library() if has_library(folder) else None
    if library is None:
        _check_vacant(folder)
    with _listen(port) as listener, ExitStack() as stack, suppress(KeyboardInterrupt):
        address = address_of(listener)
        if library:
            server = server_for(stack.enter_context(_site(library, address)))
            click.echo(f"Serving {library.outline().name} at {address}")
        else:
            server = server_of(FirstRun(folder, lambda made: _site(made, address)))
            click.echo(f"There is no library in {click.format_filename(folder)} yet.", err=True)
            click.echo(f"Set one up at {address}")
        click.echo("Leave this window open while you work. Ctrl-C stops Stackroom.", err=True)
        if not no_browser:  # Some browsers do not return until they are closed.
            threading.Thread(target=_open_browser, args=[address], daemon=True).start()
        keep_pauses_short()
        with worded_by(Wording()):
            server.run([listener])


def _check_vacant(folder: Path) -> None:
    """The user may not have named it: in a Mac's home folder, `library` is the system's Library."""
    check_not_url(folder)
    try:
        check_vacant(folder)
    except UsageError:
        raise UsageError(
            f"{folder.absolute()} is not empty and holds no Stackroom library, so it is left as "
            "it is. Name your library's folder, or a new one, like this: "
            "stackroom -L ~/our-library start"
        ) from None


@contextmanager
def _site(library: Library, address: str) -> Iterator["Site"]:
    from stackroom.web.hosts import Hosts
    from stackroom.web.running import announced
    from stackroom.web.site import Site

    with announced(library.path, address):
        yield Site(library, Hosts(HOST))


def _listen(port: int | None) -> socket.socket:
    from stackroom.web.server import cause_of, open_socket

    if port is None:
        for usual in USUAL_PORTS:
            with suppress(OSError):
                return open_socket(HOST, usual)
    try:
        return open_socket(HOST, port or 0)
    except OSError as error:
        raise UsageError(
            f"cannot listen on port {port or 0}: {cause_of(error)}; "
            "leave out --port, and a free one is chosen"
        ) from None


def _open_browser(address: str) -> None:
    with suppress(webbrowser.Error):
        if webbrowser.open(address):
            return
    click.echo("No browser could be opened. Open that address in one yourself.", err=True)
