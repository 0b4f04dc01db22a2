"""`stackroom serve`."""

from contextlib import suppress

import click

from stackroom.cli.context import open_library
from stackroom.domain.core.wording import Wording, worded_by


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="The port to listen on. 0 picks a free one.",
)
@click.option(
    "--allow-host",
    "names",
    metavar="NAME",
    multiple=True,
    help="A host name that browsers use to reach this computer.",
)
@click.option("--catalogue", is_flag=True, help="Let anyone search the catalogue at /catalogue.")
@click.option(
    "--base-path",
    metavar="PATH",
    default="",
    help="Serve every page under this path, such as /library, to share a name with another site.",
)
def verb(host: str, port: int, names: tuple[str, ...], catalogue: bool, base_path: str) -> None:
    """Run the web desk, to work in a browser.

    To let other computers use it, first make an account with `stackroom staff`. The HTTP API is
    under /api. Press Ctrl-C to stop.

    \b
    Example:
      stackroom serve --port 8080
    """
    from stackroom.web.hosts import Hosts, parse_base_path
    from stackroom.web.running import announced
    from stackroom.web.server import address_of, keep_pauses_short, listen, server_for
    from stackroom.web.site import Site

    library = open_library()
    site = Site(library, Hosts(host, names, parse_base_path(base_path)), catalogue=catalogue)
    with listen(site, port) as listener, suppress(KeyboardInterrupt):
        server = server_for(site)
        address = address_of(listener) + site.hosts.base_path
        click.echo(f"Serving {library.outline().name} at {address}")
        if site.access.is_open():
            click.echo(
                "There are no accounts, so anyone on this machine may do anything.", err=True
            )
        elif site.hosts.exposed:
            click.echo("Passwords are sent unencrypted unless a proxy adds HTTPS.", err=True)
        keep_pauses_short()
        # Those who use the server know nothing of flags.
        with announced(library.path, address), worded_by(Wording()):
            server.run([listener])
