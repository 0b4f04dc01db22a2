"""`stackroom serve`."""

from contextlib import suppress

import click

from stackroom.cli.context import open_library
from stackroom.domain.core.wording import Wording, worded_by


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any."
)
@click.option(
    "--allow-host",
    "names",
    metavar="NAME",
    multiple=True,
    help="A name by which browsers reach this server.",
)
@click.option("--catalogue", is_flag=True, help="Let anyone search the catalogue at /catalogue.")
def verb(host: str, port: int, names: tuple[str, ...], catalogue: bool) -> None:
    """Serve the desks to a browser, and the HTTP API under /api.

    Beyond this machine it needs an account first: see `stackroom staff`. Ctrl-C stops it.

    \b
    Example:
      stackroom serve --port 8080
    """
    from stackroom.web.hosts import Hosts
    from stackroom.web.server import address_of, listen, server_for
    from stackroom.web.site import Site

    library = open_library()
    site = Site(library, Hosts(host, names), catalogue=catalogue)
    with listen(site, port) as listener, suppress(KeyboardInterrupt):
        server = server_for(site)
        click.echo(f"Serving {library.outline().name} at {address_of(listener)}")
        if site.access.is_open():
            click.echo(
                "There are no accounts, so anyone on this machine may do anything.", err=True
            )
        elif site.hosts.exposed:
            click.echo("Passwords travel in the clear unless a proxy adds HTTPS.", err=True)
        with worded_by(Wording()):  # Those who use the server know nothing of flags.
            server.run([listener])
