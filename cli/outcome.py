"""The input-and-error listing of a batch."""

import click

from stackroom.cli.output import print_json
from stackroom.commands.clock import printable
from stackroom.commands.outcome import Outcome, Refused, Remark

MOST_WARNINGS = 50


def print_outcome(outcome: Outcome, output_format: str, *, numbered: bool = True) -> None:
    """Print what became of each line, and end with status 1 if any was refused."""
    for warning in outcome.warnings[:MOST_WARNINGS]:
        where = f"{warning.file}:{warning.line}: " if warning.file and numbered else ""
        click.echo(printable(f"Warning: {where}{warning.message}"), err=True)
    if (more := len(outcome.warnings) - MOST_WARNINGS) > 0:
        click.echo(f"... and {more:,} more warnings, which --format json lists.", err=True)
    if output_format == "json":
        print_json(outcome)
    else:
        _print_lines(outcome, numbered)
        click.echo(summary(outcome))
    if outcome.refused:
        raise click.exceptions.Exit(1)


def summary(outcome: Outcome) -> str:
    if outcome.duplicate_of is not None:
        return (
            f"Nothing changed: this batch is already in, as generation {outcome.duplicate_of}. "
            "--again submits it once more."
        )
    counts = f"{outcome.accepted:,} accepted, {len(outcome.refused):,} refused"
    if outcome.skipped:
        counts += f", {outcome.skipped:,} done before"
    if outcome.generation is not None:
        return f"Generation {outcome.generation}: {counts}."
    way_out = " Mend the refused lines, or keep the rest with --keep-going."
    return (
        f"Nothing was written: {counts}.{way_out if outcome.accepted and outcome.refused else ''}"
    )


def _print_lines(outcome: Outcome, numbered: bool) -> None:
    lines: list[Remark | Refused] = [*outcome.listing, *outcome.refused]
    files = list(dict.fromkeys(each.file for each in lines))
    for each in sorted(lines, key=lambda each: (files.index(each.file), each.line)):
        where = printable(f"{each.file}:{each.line}").ljust(len(each.file or "") + 6)
        if isinstance(each, Refused):
            verdict = click.style(f"REFUSED {each.code}:", fg="red", bold=True)
        else:
            verdict = click.style("ok", fg="green")
        click.echo(f"{where if numbered else ''}{verdict} {printable(each.message)}")
    if unlisted := outcome.accepted - len(outcome.listing):
        click.echo(f"... and {unlisted:,} more accepted.")
