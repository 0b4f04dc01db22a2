"""`stackroom send-mail`."""

import sys

import click

from stackroom.cli.context import open_library, text_or_json
from stackroom.cli.output import print_json
from stackroom.domain.core.wording import noun_for


@click.command("send-mail")
@text_or_json
def verb(output_format: str) -> None:
    """Mail the notices and letters that are recorded and not yet delivered.

    The mail server is the one in $STACKROOM_SMTP, such as smtp+starttls://USER:PASSWORD@HOST:587,
    or else the one in Settings. The first run goes back only 24 hours. The status is 1 if any
    message remains; the web desk's Outbox shows each one.

    \b
    Example:
      stackroom send-mail
    """
    run = open_library().send_mail()
    if output_format == "json":
        print_json(run)
    else:
        click.echo(f"Sent {run.sent} {noun_for(run.sent, 'message')}.")
        others = {
            "Still waiting, to be tried again": run.waiting,
            "Held for approval": run.held,
            "Refused by the mail server": run.failed,
            "In doubt, and not sent again unless you ask": run.in_doubt,
            "To print, since there is no e-mail address": run.to_print,
        }
        for fate, count in others.items():
            if count:
                click.echo(f"{fate}: {count}.")
        if run.remaining > run.waiting or run.to_print:
            click.echo("Deal with these in the Outbox of `stackroom serve`.")
    if run.problem:
        click.echo(f"Error: {run.problem}", err=True)
    if run.remaining:
        sys.exit(1)
