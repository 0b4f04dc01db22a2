"""Submitting files of commands, which may be JSON, tables, card decks or EDIFACT invoices."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath

from msgspec.structs import replace

from stackroom.commands.lines import Line, command_named
from stackroom.commands.outcome import Outcome, Remark
from stackroom.commands.processor import Batch, process
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.messages import Command, Refusal
from stackroom.formats.reading.batch import Deck, Edifact, read_commands
from stackroom.formats.reading.decks.recognition import Program
from stackroom.formats.reading.input_file import InputFile
from stackroom.formats.writing.rejects import Rejects
from stackroom.projections.engine.workspace import Workspace


def submit_files(
    workspace: Workspace,
    batch: Batch,
    files: Sequence[InputFile],
    command: str | None,
    deck: Program | None,
    mapping: Mapping[str, str],
    rejects: Rejects | None,
) -> Outcome:
    """The files supply `batch.lines`. `command` is for rows that name none."""
    lines, decks = _read(workspace, files, command, deck, mapping, keep_raw=bool(rejects))
    outcome: Outcome
    if decks:
        from stackroom.formats.reading.decks.run import run_decks

        if lines:
            raise UsageError(
                f"{decks[0].file} is a card deck; submit it apart from {lines[0].file}"
            )
        outcome, lines = run_decks(workspace, batch, decks)
    else:
        outcome = process(workspace, replace(batch, lines=lines))
    outcome.warnings[:0] = [each for file in files for each in file.warnings.values()]
    outcome.warnings += _advice_on_old_loans(outcome, lines)
    if rejects:
        rejects.save(outcome, (((x.file, x.number), x.raw) for x in lines), commands=True)
    return outcome


def _advice_on_old_loans(outcome: Outcome, lines: Sequence[Line]) -> list[Remark]:
    """A library that is moving in meets this when its loans are older than its records."""
    too_early = {
        (each.file, each.line)
        for each in outcome.refused
        if each.code == "out-of-order" and " was added on " in each.message
    }
    commands = (x.command for x in lines if (x.file, x.number) in too_early) if too_early else ()
    if not any(type(each).__name__ == "ChargeBook" for each in commands):
        return []
    advice = f"if these loans began in an earlier system, use {wording.verb('import loans')}"
    return [Remark(file=None, line=None, message=advice)]


def command_names(
    files: Sequence[InputFile], command: str | None, mapping: Mapping[str, str]
) -> set[str]:
    """The names of the commands in the files, leaving out card decks and EDIFACT invoices."""
    lines, _ = _read(None, files, command, None, mapping, keep_raw=False)
    return {type(line.command).__name__ for line in lines if isinstance(line.command, Command)}


def source_label(files: Iterable[InputFile]) -> str:
    return ", ".join(PurePath(file.name).name for file in files)


def _invoices(workspace: Workspace, found: Edifact) -> list[Line]:
    from stackroom.formats.reading.edifact.commands import invoice_lines

    return workspace.read(lambda snapshot: invoice_lines(snapshot.tables, found.file, found.text))


def _read(
    workspace: Workspace | None,
    files: Sequence[InputFile],
    command: str | None,
    deck: Program | None,
    mapping: Mapping[str, str],
    *,
    keep_raw: bool,
) -> tuple[list[Line], list[Deck]]:
    if deck not in (None, "jurn", "book-control"):
        raise UsageError(f"{wording.option('deck')} must be jurn or book-control")
    try:
        command = command_named(command).__name__ if command else None
    except Refusal as refusal:
        raise UsageError(refusal.message) from None
    lines: list[Line] = []
    decks: list[Deck] = []
    for file in files:
        found = read_commands(file, command, deck, mapping, keep_raw=keep_raw)
        if isinstance(found, Edifact):
            found = _invoices(workspace, found) if workspace else []
        if isinstance(found, Deck):
            decks.append(found)
        elif found:
            lines += found
        else:
            file.warn("there are no commands in it")
    return lines, decks
