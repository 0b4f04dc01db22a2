"""`stackroom verify`."""

from pathlib import Path

import click

from stackroom.cli.context import open_library, pause_collector, text_or_json
from stackroom.cli.output import print_json
from stackroom.history.report_checks import ReportCheck
from stackroom.history.row_differences import Difference
from stackroom.history.verification import Verification
from stackroom.projections.event_values import shown
from stackroom.store.log.clock import printable


@click.command("verify")
@click.option("--report", metavar="FILE", help="Check one saved report, or its reference.")
@click.option("--head", metavar="HASH", help="A hash noted earlier, which the log must still have.")
@click.option(
    "--against",
    multiple=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="A backup or a signed statement, which the log must still agree with. May be repeated.",
)
@click.option(
    "--key",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A file with the public key that must have signed those. [default: this library's key]",
)
@text_or_json
def verb(
    report: str | None,
    head: str | None,
    against: tuple[Path, ...],
    key: Path | None,
    output_format: str,
) -> None:
    """Check the library, or a saved report.

    It checks the hashes, replays the log, and compares the result with the tables in use and with
    every issued report.

    \b
    Example:
      stackroom verify --report budget.csv
    """
    if report is not None and (head is not None or against or key):
        raise click.UsageError("give --report by itself, without --head, --against or --key")
    pause_collector()
    library = open_library()
    result = (
        library.verify(head=head, against=against, key=key)
        if report is None
        else library.verify_report(report)
    )
    if output_format == "json":
        print_json(result)
    else:
        lines = _of_library(result) if isinstance(result, Verification) else _of_report(result)
        click.echo("\n".join(map(printable, lines)))
    if not result.ok:
        raise click.exceptions.Exit(1)


def _of_library(result: Verification) -> list[str]:
    lines = [f"FAILED: {problem}" for problem in result.problems]
    if result.ok:
        lines.append(f"Verified {result.events:,} events up to generation {result.generation}.")
        lines.append(f"Head hash: {result.head}")
    elif result.generation is not None:
        lines.append(
            f"The hash chain holds up to generation {result.generation}. If the log is damaged, "
            f"restore a backup, or save that much with "
            f"`stackroom rebuild --generation {result.generation} --into DIR`."
        )
    if result.noted is not None:
        lines.append(f"The hash that was noted is that of generation {result.noted}.")
    lines += [f"The log agrees with {file}." for file in result.agreed]
    if result.reports:
        matching = sum(report.status == "matches" for report in result.reports)
        lines.append(f"Issued reports: {matching:,} of {len(result.reports):,} proved.")
    return lines + [f"Note: {warning}." for warning in result.warnings]


def _of_report(result: ReportCheck) -> list[str]:
    verdicts = {
        "matches": "Verified",
        "differs": "FAILED",
        "person-forgotten": "Not verified in full",
    }
    verdict = verdicts.get(result.status, "Not verified")
    lines = [f"{verdict}: {result.message}.", *map(_in_words, result.differences)]
    if result.ok and result.reference:
        by_eye = f"To compare a printed copy: stackroom reprint {result.reference}"
        lines.append("The file says the same." if result.compared else by_eye)
    if result.ok and result.changed_by:
        numbers = ", ".join(map(str, result.changed_by))
        lines.append(
            "Note: the same report would now come out otherwise, because of corrections or later "
            f"entries in generation{'s' if len(result.changed_by) > 1 else ''} {numbers}."
        )
    return lines


def _in_words(difference: Difference) -> str:
    row = difference.row
    if difference.change == "changed":
        first = next(iter(row), "")
        return f"  changed: {first} {shown(row.get(first))}: {difference.in_words(list(row))}"
    where = "only in the file" if difference.change == "added" else "not in the file"
    return f"  {where}: {row['line'] if list(row) == ['line'] else difference.in_words(list(row))}"
