"""Submitting decks. What a card means can depend on the library: blank keeps what is there."""

from collections.abc import Iterator, Sequence

from msgspec.structs import asdict

from stackroom.commands.lines import Line
from stackroom.commands.outcome import Outcome, Refused, Remark
from stackroom.commands.processor import Batch, process_plan
from stackroom.commands.repeated_files import Original
from stackroom.formats.reading.batch import Deck
from stackroom.formats.reading.decks import book_control, jurn
from stackroom.formats.reading.decks.cards import DeckRun, cards_of
from stackroom.formats.reading.decks.result import DeckOutcome
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Workspace
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation, Label

_PROGRAMS = {"jurn": jurn.lines, "book-control": book_control.lines}


def run_decks(
    workspace: Workspace, batch: Batch, decks: Sequence[Deck]
) -> tuple[DeckOutcome, list[Line]]:
    submission = _Submission(batch, decks)
    outcome = process_plan(workspace, batch, submission.plan, submission.stamp)
    return submission.finished(outcome), submission.lines


class _Submission:
    def __init__(self, batch: Batch, decks: Sequence[Deck]) -> None:
        self._batch, self._decks = batch, [(deck, cards_of(deck.text)) for deck in decks]
        self._cards = [card.text for _, cards in self._decks for card in cards]
        pieces = [card.encode(errors="surrogatepass") for card in self._cards]
        self._original = Original(pieces, batch.date or clock.today())
        # Worked out again if another writer gets in first.
        self.lines: list[Line] = []
        self._runs: list[DeckRun] = []
        self._earlier: Generation | None = None
        self._on_another_day: Generation | None = None

    def plan(self, snapshot: Snapshot) -> Iterator[Line]:
        self.lines, self._runs = [], []
        if not self._batch.again:
            self._earlier = self._original.earlier(snapshot)
            if self._earlier:
                return
            self._on_another_day = self._original.on_another_day(snapshot, self._batch.source)
        for deck, cards in self._decks:
            self._runs.append(run := DeckRun(snapshot.tables, deck.file, self._original.date))
            for line in _PROGRAMS[deck.program](run, cards):
                self.lines.append(line)
                yield line

    def stamp(self, snapshot: Snapshot, label: Label, refused: Sequence[Refused]) -> Label:
        places = {(each.file, each.line) for each in refused}
        sets = (str(line.raw) for line in self.lines if (line.file, line.number) in places)
        rejected = {card for cards in sets for card in cards.split("\n")}
        left_out = {place for place, card in enumerate(self._cards) if card in rejected}
        return self._original.stamped(snapshot, label, left_out)

    def finished(self, outcome: Outcome) -> DeckOutcome:
        files = [deck.file for deck, _ in self._decks]
        outcome.refused.sort(key=lambda each: (files.index(each.file), each.line))
        outcome.duplicate_of = self._earlier.number if self._earlier else None
        outcome.warnings[:0] = [Remark(None, None, each) for each in self._reminders()]
        requests = [request for run in self._runs for request in run.requests]
        return DeckOutcome(**asdict(outcome), requests=requests)

    def _reminders(self) -> Iterator[str]:
        if self._earlier and self._earlier.label.refused:
            yield (
                "the cards that were refused the first time have not been tried again, even if "
                "they are mended; submit those by themselves"
            )
        elif self._on_another_day:
            yield (
                f"generation {self._on_another_day.number} had the same cards on another date; "
                "a deck has no date of its own, so it counts as new"
            )
