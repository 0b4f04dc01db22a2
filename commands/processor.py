"""Decides a batch's commands in order, and writes what was accepted as one generation."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial

import msgspec
from msgspec.structs import replace

from stackroom.commands import clock, repeats
from stackroom.commands.generation import Draft, write_generation
from stackroom.commands.lines import Line
from stackroom.commands.outcome import Outcome, Refused, Remark
from stackroom.domain.fields import Day
from stackroom.domain.messages import Command, Event, Refusal, Warned
from stackroom.domain.people.commands import ForgetPerson
from stackroom.domain.people.records import SealedEvent
from stackroom.domain.registers import new_serial
from stackroom.projections.fold import IDS
from stackroom.projections.names import Namer
from stackroom.projections.snapshot import Snapshot
from stackroom.projections.workspace import Progress, Workspace
from stackroom.store.log import Label

# Adds to a batch's label what will tell a repeat of it.
Stamp = Callable[[Snapshot, Label, Sequence[Refused]], Label]

_UNDATED = Day.min


class Batch(msgspec.Struct, frozen=True):
    lines: Sequence[Line]
    source: str
    operator: str | None = None
    date: Day | None = None  # For commands that have none of their own.
    dry_run: bool = False
    keep_going: bool = False
    again: bool = False
    listing: int = 100  # How many accepted commands to put into words.


def process(workspace: Workspace, batch: Batch) -> Outcome:
    outcome = write_generation(
        workspace, lambda draft: _Run(draft, batch).outcome(workspace.progress)
    )
    if outcome.generation and ForgetPerson in {type(line.command) for line in batch.lines}:
        workspace.settle()
    return outcome


def process_plan(
    workspace: Workspace, batch: Batch, plan: Callable[[Snapshot], Iterable[Line]], stamp: Stamp
) -> Outcome:
    """A batch whose lines depend on the library, as an import's do; `batch.lines` is not used.

    `plan` runs under the writer's lock, and each line is decided before the next is asked for.
    """
    return write_generation(
        workspace, lambda draft: _Run(draft, batch).decided(plan(draft.snapshot), stamp)
    )


class _Run:
    def __init__(self, draft: Draft, batch: Batch) -> None:
        self._draft, self._batch = draft, batch
        self._snapshot, self._tables = draft.snapshot, draft.snapshot.tables
        self._digester = cache(partial(repeats.personal_digester, keys=draft.snapshot.keys))
        self._today = clock.today()
        self._date = batch.date or self._today
        self._names = Namer(draft.snapshot.tables)
        self._outcome = Outcome()
        self._passed_over: tuple[int, ...] = ()

    def outcome(self, progress: Progress) -> Outcome:
        batch = self._batch
        mark = repeats.fingerprint(batch.lines, self._date)
        if not batch.again and self._is_repeat(mark):
            return self._outcome
        return self.decided(
            progress(batch.lines, len(batch.lines), "Deciding"),
            lambda _, label, __: replace(
                label, content=mark.content, dates=mark.dates, passed_over=self._passed_over
            ),
        )

    def decided(self, lines: Iterable[Line], stamp: Stamp) -> Outcome:
        batch, outcome = self._batch, self._outcome
        self._passed_over = tuple(at for at, line in enumerate(lines) if not self._take(line))
        if outcome.accepted and not batch.dry_run and (batch.keep_going or not outcome.refused):
            label = replace(clock.label(batch.operator, batch.source), refused=len(outcome.refused))
            outcome.generation = self._draft.commit(stamp(self._snapshot, label, outcome.refused))
        return outcome

    def _is_repeat(self, mark: repeats.Fingerprint) -> bool:
        lines = self._batch.lines
        if earlier := repeats.earlier_batch(self._snapshot, lines, mark):
            self._outcome.duplicate_of = earlier.number
            if earlier.label.refused:
                self._warn(
                    None,
                    f"{earlier.label.refused} of these commands were refused the first time and "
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

    def _take(self, line: Line) -> bool:
        """Whether the line became an event."""
        outcome, command = self._outcome, line.command
        if line.warnings:
            self._warn(line, *line.warnings)
        try:
            if isinstance(command, Refusal):
                raise command
            if line.id and self._was_done(command, line.id):
                outcome.skipped += 1
                return False
            event = self._decide(command, line)
        except Refusal as refusal:
            outcome.refused.append(
                Refused(line.file, line.number, refusal.code, refusal.message, refusal.field)
            )
            return False
        self._draft.add(event)
        outcome.accepted += 1
        if outcome.accepted <= self._batch.listing:
            outcome.listing.append(Remark(line.file, line.number, event.sentence(self._names)))
        return True

    def _was_done(self, command: Command, given_id: str) -> bool:
        position = self._tables.get(IDS, repeats.id_digest(given_id))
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

    def _decide(self, command: Command, line: Line) -> Event:
        if (day := command.date) == _UNDATED:
            command = replace(command, date=(day := self._date))
        if day > self._today:
            raise Refusal(
                "future-date",
                f"this is dated {day}, but today is {self._today}; enter it once it has happened",
                "date",
            )
        event = command.decide(self._tables)
        if isinstance(event, Warned):
            self._warn(line, *event.warnings)
            event = event.event
        if isinstance(event, SealedEvent) and event.person >= new_serial(self._tables):
            self._snapshot.keys.provide(event.person)
        if (digest_of := self._digester(type(command))) and (digest := digest_of(command, event)):
            event = replace(event, personal_digest=digest)
        if line.id:
            event = replace(
                event,
                id_digest=repeats.id_digest(line.id),
                content_digest=repeats.content_digest(command),
            )
        return event

    def _warn(self, line: Line | None, *messages: str) -> None:
        file, number = (line.file, line.number) if line else (None, None)
        self._outcome.warnings += [Remark(file, number, message) for message in messages]
