"""Decides a batch's commands in order, and writes what was accepted as one generation."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial

import msgspec
from msgspec.structs import replace

from stackroom.commands import repeats
from stackroom.commands.amending.typed import encode_typed
from stackroom.commands.clock_check import clock_warning
from stackroom.commands.generation import Draft, write_generation
from stackroom.commands.lines import Line
from stackroom.commands.outcome import Outcome, Refused, Remark
from stackroom.commands.recent import recent_dates
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import (
    NO_DATE,
    Command,
    Decision,
    Event,
    Refusal,
    Warned,
    check_not_future,
)
from stackroom.domain.core.registers import new_serial
from stackroom.domain.people.records import SealedEvent
from stackroom.domain.slips import SlipDetector
from stackroom.projections.engine.refold import IDS
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.unlinkings import UNLINK
from stackroom.projections.engine.workspace import Workspace
from stackroom.projections.names import Namer
from stackroom.store.log import clock
from stackroom.store.log.chain import Label

# Adds to a batch's label the digests by which a duplicate of it will be recognised.
Stamp = Callable[[Snapshot, Label, Sequence[Refused]], Label]

MOST_REFUSED = 10_000
LONG_BATCH = 20_000  # So many commands repay the start of a second process.


class Batch(msgspec.Struct, frozen=True):
    lines: Sequence[Line]
    source: str
    operator: str | None = None
    date: Day | None = None  # For commands that have none of their own.
    dry_run: bool = False
    keep_going: bool = False
    again: bool = False
    listing: int = 100  # How many of the accepted commands to describe in the outcome.


def process(workspace: Workspace, batch: Batch) -> Outcome:
    """Submit a batch, unless it duplicates an earlier one."""

    def run(draft: Draft) -> Outcome:
        processor = Processor(draft, batch)
        mark = repeats.fingerprint(batch.lines, processor.default_date)
        if not batch.again and processor.is_duplicate(mark):
            return processor.outcome
        processor.take_all(workspace.progress(batch.lines, len(batch.lines), "Deciding"))
        if processor.should_commit:
            label = replace(
                processor.label(),
                content=mark.content,
                dates=mark.dates,
                passed_over=tuple(processor.passed_over),
            )
            processor.commit(label)
        return processor.outcome

    if len(batch.lines) < LONG_BATCH:
        return write_generation(workspace, run)
    from stackroom.commands.long_batches import write_long_generation

    return write_long_generation(workspace, run)


def process_plan(
    workspace: Workspace, batch: Batch, plan: Callable[[Snapshot], Iterable[Line]], stamp: Stamp
) -> Outcome:
    """Submit a batch whose lines depend on the library, as an import's do.

    `plan` takes the place of `batch.lines`. It runs under the writer's lock, and each line is
    decided before the next is asked for.
    """

    def run(draft: Draft) -> Outcome:
        processor = Processor(draft, batch, is_import=True)
        processor.take_all(plan(draft.snapshot))
        if processor.should_commit:
            processor.commit(stamp(draft.snapshot, processor.label(), processor.outcome.refused))
        return processor.outcome

    return write_generation(workspace, run)


def _too_many_refused() -> Refusal:
    return Refusal(
        "invalid",
        f"{MOST_REFUSED:,} commands have been refused, so the rest were not tried and nothing "
        "was written; mend these, and send the whole file again",
    )


class Processor:
    """Decides the lines of one batch into a draft, and keeps count of what became of them."""

    def __init__(self, draft: Draft, batch: Batch, *, is_import: bool = False) -> None:
        self.outcome = Outcome()
        self.passed_over: list[int] = []  # The places of the lines that left no event.
        self._draft, self._batch = draft, batch
        self._snapshot, self._state = draft.snapshot, draft.state
        self._today = clock.today()
        self.default_date = batch.date or self._today
        self._digester = cache(partial(repeats.personal_digester, keys=draft.snapshot.keys))
        self._names = Namer(self._state)
        self._to_enter_again: list[Event] = []  # After the late command that is being decided.
        # What another system recorded is expected to be older than this library's own work.
        self._slips = SlipDetector(
            self._state, self._today, lambda: [] if is_import else recent_dates(draft)
        )
        if warning := clock_warning(draft.snapshot.head):
            self._warn(None, warning)

    def is_duplicate(self, mark: repeats.Fingerprint) -> bool:
        """Whether an earlier generation was made of the same commands on the same dates."""
        lines = self._batch.lines
        if earlier := repeats.earlier_batch(self._snapshot, lines, mark):
            self.outcome.duplicate_of = earlier.number
            if earlier.label.refused:
                self._warn(
                    None,
                    f"{earlier.label.refused:,} of these commands were refused the first time and "
                    "have not been tried again; submit those by themselves",
                )
            return True
        if mark.undated and (
            earlier := repeats.earlier_batch(self._snapshot, lines, mark, any_dates=True)
        ):
            self._warn(
                None,
                f"generation {earlier.number} had the same commands on another date; "
                "these have no dates of their own, so they count as new",
            )
        return False

    def take_all(self, lines: Iterable[Line]) -> None:
        for place, line in enumerate(lines):
            if line.warnings:
                self._warn(line, *line.warnings)
            try:
                event = self._event_for(line)
            except Refusal as refusal:
                self._refuse(line, refusal)
                self.passed_over.append(place)
                if self._is_hopeless():
                    self._refuse(line, _too_many_refused())
                    return
                continue
            if event is None:
                self.outcome.skipped += 1
                self.passed_over.append(place)
            else:
                self._accept(line, event)

    @property
    def should_commit(self) -> bool:
        batch, outcome = self._batch, self.outcome
        is_acceptable = batch.keep_going or not outcome.refused
        return outcome.accepted > 0 and is_acceptable and not batch.dry_run

    def label(self) -> Label:
        label = clock.label(self._batch.operator, self._batch.source)
        return replace(label, refused=len(self.outcome.refused))

    def commit(self, label: Label) -> None:
        self.outcome.generation = self._draft.commit(label)

    def _is_hopeless(self) -> bool:
        """Whether so much has been refused that deciding the rest would only waste time."""
        if len(self.outcome.refused) < MOST_REFUSED:
            return False
        if not self._batch.keep_going:
            return True
        is_first_time = len(self.outcome.refused) == MOST_REFUSED and not self.outcome.accepted
        return is_first_time and all(each.code == "invalid" for each in self.outcome.refused)

    def _event_for(self, line: Line) -> Event | None:
        """The event to record, or None if the line's `id` shows that it was done before."""
        command = line.command
        if isinstance(command, Refusal):
            raise command
        if line.id and self._was_done(command, line.id):
            return None
        if command.date == NO_DATE:
            command = replace(command, date=self.default_date)
        check_not_future(command.date, self._today)
        event = self._decide(command)
        if type(event) is Warned:
            self._warn(line, *event.warnings)
            event = event.event
        if slips := self._slips.warnings(command):
            self._warn(line, *slips)
        if isinstance(event, SealedEvent) and event.person >= new_serial(self._state):
            self._snapshot.keys.provide(event.person)
        if event.name == UNLINK:
            from stackroom.commands.unlinking.completing import completed

            event = completed(self._draft.with_stored_tables(), event)
        return self._with_origin(event, command, line.id)

    def _decide(self, command: Command) -> Decision:
        try:
            return command.decide(self._state)
        except Refusal as refusal:
            if not self._make_way(command, refusal):
                raise
        return command.decide(self._state)

    def _make_way(self, command: Command, refusal: Refusal) -> bool:
        """Whether what stood in the way of a late command was no real obstacle, and has gone."""
        if refusal.code not in ("out-of-order", "cannot-undo"):
            return False
        from stackroom.commands.amending.freeing import free_date
        from stackroom.commands.amending.reordering import make_room

        draft = self._draft.with_stored_tables()
        if free_date(draft, command, refusal):
            return True
        self._to_enter_again = make_room(draft, command)
        return bool(self._to_enter_again)

    def _was_done(self, command: Command, given_id: str) -> bool:
        position = self._state.get(IDS, repeats.id_digest(given_id))
        if position is None:
            return False
        earlier = self._draft.event(position)
        if repeats.repeats_event(command, earlier, self._snapshot.keys):
            return True
        raise Refusal(
            "duplicate",
            f"the id {given_id!r} belongs to a different command, a {earlier.name} dated "
            f"{earlier.date}; give this one an id of its own",
            "id",
        )

    def _with_origin(self, event: Event, command: Command, given_id: str | None) -> Event:
        """Add what was typed, and the digests by which a repeat of the command is recognised."""
        typed = encode_typed(command, event)
        if (digest_of := self._digester(type(command))) and (digest := digest_of(command, event)):
            event = replace(event, typed=typed, personal_digest=digest)
        else:
            event = replace(event, typed=typed)
        if given_id:
            event = replace(
                event,
                id_digest=repeats.id_digest(given_id),
                content_digest=repeats.content_digest(command),
            )
        return event

    def _accept(self, line: Line, event: Event) -> None:
        self._draft.add(event)
        while self._to_enter_again:
            self._draft.add(self._to_enter_again.pop(0))
        self.outcome.accepted += 1
        if self.outcome.accepted <= self._batch.listing:
            self.outcome.listing.append(Remark(line.file, line.number, self._names.sentence(event)))

    def _refuse(self, line: Line, refusal: Refusal) -> None:
        self.outcome.refused.append(
            Refused(line.file, line.number, refusal.code, refusal.message, refusal.field)
        )

    def _warn(self, line: Line | None, *messages: str) -> None:
        file, number = (line.file, line.number) if line else (None, None)
        self.outcome.warnings += [Remark(file, number, message) for message in messages]
