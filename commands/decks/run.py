"""Submitting decks. What a card means can depend on the library: blank keeps what is there."""

from collections.abc import Iterator, Sequence

from msgspec.structs import asdict

from stackroom.commands import clock
from stackroom.commands.decks import book_control, jurn
from stackroom.commands.decks.cards import Run, cards_of
from stackroom.commands.decks.outcome import DeckOutcome
from stackroom.commands.lines import Line
from stackroom.commands.processor import Batch, process_plan
from stackroom.commands.readers.batch import Deck
from stackroom.domain.state import State
from stackroom.projections.workspace import Workspace

_PROGRAMS = {"jurn": jurn.lines, "book-control": book_control.lines}


def run_decks(
    workspace: Workspace, batch: Batch, decks: Sequence[Deck]
) -> tuple[DeckOutcome, list[Line]]:
    runs: list[Run] = []
    lines: list[Line] = []

    def plan(state: State) -> Iterator[Line]:
        runs[:] = [Run(state, deck.file, batch.date or clock.today()) for deck in decks]
        lines.clear()
        for run, deck in zip(runs, decks, strict=True):
            for line in _PROGRAMS[deck.program](run, cards_of(deck.text)):
                lines.append(line)
                yield line

    outcome = process_plan(workspace, batch, plan)
    files = [deck.file for deck in decks]
    outcome.refused.sort(key=lambda each: (files.index(each.file), each.line))
    requests = [request for run in runs for request in run.requests]
    return DeckOutcome(**asdict(outcome), requests=requests), lines
