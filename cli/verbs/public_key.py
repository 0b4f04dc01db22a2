"""`stackroom public-key`."""

import click

from stackroom.cli.context import open_library
from stackroom.store.signing import allowed_signer


@click.command("public-key")
def verb() -> None:
    """Print the key that checks the library's signatures.

    Give it to the auditor beforehand. It is no secret, and is printed as a line for the file of
    allowed signers that `ssh-keygen` reads.

    \b
    Example:
      stackroom public-key
    """
    click.echo(allowed_signer(open_library().public_key()))
