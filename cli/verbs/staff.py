"""`stackroom staff`."""

import sys
from pathlib import Path

import click

from stackroom.cli.context import open_library, text_or_json
from stackroom.cli.output import listing_options, print_json, print_listing
from stackroom.domain.core.errors import UsageError
from stackroom.projections.listing import Column, Listing
from stackroom.services.accounts import ROLES, Account, Accounts, Role


@click.group("staff")
def verb() -> None:
    """Manage the accounts and API tokens of the web desk.

    A password is asked for, or read as one line from standard input.

    \b
    Example:
      stackroom staff add ada --role admin
    """


@verb.command()
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(ROLES),
    default="staff",
    show_default=True,
    help="What the account is allowed to do.",
)
@text_or_json
def add(name: str, role: Role, output_format: str) -> None:
    """Make an account. From the first one on, everyone must sign in.

    \b
    Example:
      stackroom staff add ada --role admin
    """
    account = _accounts().add(name, role, _password())
    _print_result(output_format, f"Added {account.name} as {account.role}.", _row(account))


@verb.command()
@click.argument("name")
@click.option(
    "--role", type=click.Choice(ROLES), help="What the account is allowed to do from now on."
)
@click.option("--password", is_flag=True, help="Ask for a new password.")
@text_or_json
def change(name: str, role: Role | None, password: bool, output_format: str) -> None:
    """Change a role or a password, and sign the account out everywhere.

    \b
    Example:
      stackroom staff change ada --password
    """
    if role is None and not password:
        raise UsageError("say what to change: --role, --password or both")
    account = _accounts().change(name, role=role, password=_password() if password else None)
    _print_result(output_format, f"Changed {account.name}, who is {account.role}.", _row(account))


@verb.command()
@click.argument("name")
@text_or_json
def remove(name: str, output_format: str) -> None:
    """Remove an account, with its sessions and tokens. Its name stays in the audit trail.

    \b
    Example:
      stackroom staff remove ada
    """
    account = _accounts().remove(name)
    _print_result(output_format, f"Removed {account.name}.", _row(account))


@verb.command("list")
@listing_options
def list_accounts(output_format: str | None, output: Path | None) -> None:
    """List the accounts, with the ids of their tokens.

    \b
    Example:
      stackroom staff list
    """
    columns = (Column("name", "text"), Column("role", "text"), Column("tokens", "list"))
    rows = list(map(_row, _accounts().all()))
    print_listing(Listing(title="Staff", columns=columns, rows=rows), output_format, output)


@verb.command("add-token")
@click.argument("name")
@text_or_json
def add_token(name: str, output_format: str) -> None:
    """Print a new API token, which acts as this account. It cannot be shown again.

    \b
    Example:
      stackroom staff add-token ada
    """
    token, secret = _accounts().add_token(name)
    _print_result(output_format, secret, {"id": token.id, "token": secret})


@verb.command("revoke-token")
@click.argument("token_id", metavar="ID")
@text_or_json
def revoke_token(token_id: str, output_format: str) -> None:
    """Cancel a token. Its id is in `staff list`, and between the token's first two underscores.

    \b
    Example:
      stackroom staff revoke-token 3fa9c2d1
    """
    account = _accounts().revoke_token(token_id)
    _print_result(output_format, f"Revoked {account.name}'s token {token_id}.", _row(account))


def _accounts() -> Accounts:
    return Accounts(open_library().path)


def _password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.buffer.readline().decode(errors="replace").rstrip("\r\n")
    typed: str = click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    return typed


def _row(account: Account) -> dict[str, object]:
    return {"name": account.name, "role": account.role, "tokens": [t.id for t in account.tokens]}


def _print_result(output_format: str, words: str, value: object) -> None:
    if output_format == "json":
        print_json(value)
    else:
        click.echo(words)
