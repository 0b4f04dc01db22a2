"""Printing the result of a batch: what was accepted, what was refused, and any warnings."""

import re
from collections import Counter

import click
import msgspec

from stackroom.commands.outcome import Outcome, Refused, Remark
from stackroom.formats.reading.imports.counts import Imported
from stackroom.store.log.clock import printable

MOST_WARNINGS, MOST_ALIKE = 50, 5
MOST_IMPORTED = 10  # Enough to see that a file was understood.


def print_outcome(outcome: Outcome, output_format: str, *, numbered: bool = True) -> None:
    """Print what became of each line, and end with status 1 if any was refused."""
    _print_warnings(outcome.warnings, numbered)
    if output_format == "json":
        click.echo(msgspec.json.encode(outcome))
    else:
        if isinstance(outcome, Imported):
            _print_columns(outcome)
        _print_lines(outcome, numbered)
        if isinstance(outcome, Imported) and outcome.reconciliation:
            _print_reconciliation(outcome)
        click.echo(summary(outcome))
    if outcome.refused:
        raise click.exceptions.Exit(1)


def summary(outcome: Outcome) -> str:
    if outcome.duplicate_of is not None and not isinstance(outcome, Imported):
        return (
            f"Nothing changed: this batch was already submitted, as generation "
            f"{outcome.duplicate_of}. Add --again to submit it once more."
        )
    counts = f"{outcome.accepted:,} accepted, {len(outcome.refused):,} refused"
    if isinstance(outcome, Imported):
        counts = (
            f"{outcome.records:,} read; {outcome.added:,} added, {outcome.changed:,} changed, "
            f"{outcome.unchanged:,} unchanged, {len(outcome.refused):,} refused"
        ) + (f", {outcome.repeated:,} repeated" if outcome.repeated else "")
    if outcome.skipped:
        counts += f", {outcome.skipped:,} done before"
    if outcome.generation is not None:
        return f"Generation {outcome.generation}: {counts}."
    if outcome.duplicate_of is not None:
        return f"Already imported, as generation {outcome.duplicate_of}: {counts}."
    advice = " Mend the refused lines, or keep the rest with --keep-going."
    return f"Nothing was written: {counts}.{advice if outcome.accepted and outcome.refused else ''}"


def _print_lines(outcome: Outcome, numbered: bool) -> None:
    listed = outcome.listing[:MOST_IMPORTED] if isinstance(outcome, Imported) else outcome.listing
    lines: list[Remark | Refused] = [*listed, *outcome.refused]
    files = list(dict.fromkeys(each.file for each in lines))
    for each in sorted(lines, key=lambda each: (files.index(each.file), each.line)):
        where = printable(f"{each.file}:{each.line} ").ljust(len(each.file or "") + 6)
        if isinstance(each, Refused):
            verdict = click.style(f"REFUSED {each.code}:", fg="red", bold=True)
        else:
            verdict = click.style("ok", fg="green")
        click.echo(f"{where if numbered else ''}{verdict} {printable(each.message)}")
    if unlisted := outcome.accepted - len(listed):
        click.echo(f"... and {unlisted:,} more accepted.")


def _print_warnings(warnings: list[Remark], numbered: bool) -> None:
    """Only a few of each kind, so that a common one does not bury a rare one."""
    kinds: Counter[str] = Counter()
    shown = 0
    for warning in warnings:
        kind = re.sub(r"'[^']*'|\(.*\)|\S*[0-9]\S*", "", warning.message)
        kinds[kind] += 1
        if warning.line is None or (kinds[kind] <= MOST_ALIKE and shown < MOST_WARNINGS):
            place = ":".join(str(part) for part in (warning.file, warning.line) if part)
            where = f"{place}: " if place and numbered else ""
            click.echo(printable(f"Warning: {where}{warning.message}"), err=True)
            shown += 1
    if more := len(warnings) - shown:
        click.echo(f"... and {more:,} more warnings, which --format json lists.", err=True)


def _print_columns(outcome: Imported) -> None:
    for columns in outcome.columns:
        pairs = columns.used.items()
        used = ", ".join(name if name == column else f"{name}={column}" for name, column in pairs)
        click.echo(printable(f"{columns.file}: using {used or 'nothing'}"))
        if columns.ignored:
            click.echo(printable(f"{columns.file}: ignoring {', '.join(columns.ignored)}"))


def _print_reconciliation(outcome: Imported) -> None:
    click.echo(f"{'':<10}{'In the file':>12}{'In the library':>16}")
    for each in outcome.reconciliation:
        remark = "" if each.in_file == each.in_library else "  differs"
        click.echo(f"{each.what.capitalize():<10}{each.in_file:>12,}{each.in_library:>16,}{remark}")
