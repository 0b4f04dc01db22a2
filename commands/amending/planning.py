"""Walks the history from the first changed event, and settles what becomes of each later one."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from msgspec.structs import replace

from stackroom.commands.amending.changing import corrected_fields
from stackroom.commands.amending.dependence import Footprint, check_codes_kept, check_named_records
from stackroom.commands.amending.recall import Recall, same
from stackroom.commands.amending.renumbering import FreshNumbers
from stackroom.commands.amending.typed import encode_typed
from stackroom.commands.generation import Draft
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event, Refusal, check_not_future
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.history import consequences
from stackroom.domain.history.amendments import UNDONE, Amendment, Cause
from stackroom.domain.people.records import SealedEvent
from stackroom.domain.slips import SlipDetector
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.engine.refold import Refold, Revisit, rehearse
from stackroom.projections.names import Namer
from stackroom.store.log import clock
from stackroom.store.tables.revision import MissingRow
from stackroom.store.tables.views import View

# Entries made under a changed rule stand, so only this many are looked at, for the warnings.
LOOKED_AT_AFTER_A_RULE = 1000


class Target(NamedTuple):
    """What is wanted at one position: nothing, an earlier version, or some fields changed."""

    cause: Cause = "asked"
    version: int = UNDONE
    replaced_at: int = 0  # When that version stopped counting.
    changes: Mapping[str, Any] | None = None


class Rewrite(NamedTuple):
    position: int
    old: Event | None
    new: Event | None
    cause: Cause
    version: int = UNDONE  # Where `new` is in the log, if it is there already.


class Planner:
    """Dependents are decided again if `redecide`, and otherwise undone. Nothing is written."""

    def __init__(self, draft: Draft, targets: Mapping[int, Target], *, redecide: bool) -> None:
        self.changes: list[Rewrite] = []
        self.unchanged: list[tuple[int, Event]] = []  # Dependents that come out the same.
        self.odd: list[tuple[Event, Refusal | None]] = []  # No dependents, but would now differ.
        self.objections: list[Refusal] = []
        self.warnings: list[str] = []
        self.changes_a_rule = False  # And there are more later entries than are looked at.
        self._draft, self._tables = draft, draft.snapshot.tables
        self._targets, self._redecide = targets, redecide
        self.end = draft.position + 1
        self.refold = Refold(self._tables, draft.fold.event_at, self.end)
        self._footprint = Footprint()
        self._fresh = FreshNumbers(self._tables)
        self._names = Namer(self._tables)

    def run(self) -> None:
        """Raises `Refusal` if the change is impossible. See also `objections`."""
        self.refold.include(self._targets)
        for visit in self.refold.visits():
            target = self._targets.get(visit.position)
            try:
                change = self._asked(visit, target) if target else self._later(visit)
                self.refold.settle(visit, change.new if change else visit.event)
                if change:
                    self._note(visit, change)
            except MissingRow:
                message = "it needs a record that was entered after it; undo it and enter it again"
                raise self._blaming(visit, target, Refusal("cannot-undo", message)) from None
            except Refusal as refusal:
                raise self._blaming(visit, target, refusal) from None

    def _blaming(self, visit: Revisit, target: Target | None, refusal: Refusal) -> Refusal:
        event = visit.event or (self._draft.event(target.version) if target else None)
        if event is None or refusal in self.objections or (target and target.changes is not None):
            return refusal
        entry = f"entry {visit.position} of {event.date} ({event.sentence(self._names)[:-1]})"
        return Refusal(refusal.code, f"{entry} would then be refused: {refusal.message}")

    def _note(self, visit: Revisit, change: Rewrite) -> None:
        self.changes.append(change)
        if change.old:
            self._footprint.add(visit, change.old, visit.writes)
        if change.new:
            writes = rehearse(change.new, visit.position, visit.revised).writes
            self._footprint.add(visit, change.new, writes)
        self.refold.follow(event.name for event in consequences.ALWAYS_CHECKED)
        if any(table in consequences.RULE_TABLES for table, _ in visit.writes):
            self.changes_a_rule |= visit.position + LOOKED_AT_AFTER_A_RULE < self.end
            self.refold.include_next(LOOKED_AT_AFTER_A_RULE)
        for event in filter(None, (change.old, change.new)):
            for serial in serials_in(type(event))(event):
                self.refold.follow([serial, *consequences.neighbours(self._tables, serial)])

    # The events that were named.

    def _asked(self, visit: Revisit, target: Target) -> Rewrite:
        new = None
        if target.changes is not None:
            assert visit.event
            new = self._corrected(visit, visit.event, target.changes)
        elif target.version:
            earlier = self._draft.event(target.version)
            new = self._restored(visit, earlier, target.replaced_at)
            if new is earlier:
                return Rewrite(visit.position, visit.event, new, target.cause, target.version)
        return Rewrite(visit.position, visit.event, new, target.cause)

    def _corrected(self, visit: Revisit, old: Event, changes: Mapping[str, Any]) -> Event:
        recall = self._recall(old, visit.position, visit.original)
        fields, state = corrected_fields(recall, changes, visit.revised, self._tables)
        check_not_future(recall.command(fields).date, clock.today())
        new = self._decided(recall, visit.position, fields, state)
        if same(new, old):
            raise Refusal("invalid", "that would change nothing; the entry says so already")
        self._warn_of_guesses(recall, changes)
        slips = SlipDetector(self._tables, clock.today(), lambda: [old.date])
        self.warnings += slips.warnings(recall.command(fields))
        return new

    def _restored(self, visit: Revisit, earlier: Event, replaced_at: int) -> Event:
        """An earlier version as it was, or decided again if what it builds on has changed since."""
        if isinstance(earlier, Amendment):
            return earlier
        recall = self._recall(earlier, visit.position, visit.revised)
        state = recall.with_later_records(visit.revised)
        if isinstance(now := recall.original, Refusal) and consequences.cannot_stand(earlier, now):
            raise now
        writes = rehearse(earlier, visit.position, state).writes
        check_named_records(earlier, state, writes)
        then = self._tables.cut(replaced_at - 1, Day.max).cut(visit.position - 1, Day.max)
        named = (
            (table, serial)
            for kind, table in consequences.RECORD_TABLES.items()
            for serial in serials_in(type(earlier), kind)(earlier)
        )
        rows = (*named, *(cell for cell in writes if cell[0].story))
        is_as_then = all(then.get(*cell) == visit.revised.get(*cell) for cell in rows)
        is_in_step = isinstance(now, Refusal) or now.copied() == earlier.copied()
        if (is_as_then and is_in_step) or earlier.sends == "letter":
            return earlier
        if isinstance(now, Event) and same(now, earlier):
            return earlier
        return self._decided(recall, visit.position, recall.fields(state), state)

    # The events after them.

    def _later(self, visit: Revisit) -> Rewrite | None:
        event = visit.event
        if event is None or event.name not in COMMANDS:
            return None
        is_dependent = self._footprint.supports(visit, event) and not event.permanent
        if is_dependent and not self._redecide:
            return self._dependent(visit, event, None)
        recall = self._recall(event, visit.position, visit.original)
        now = self._verdict(visit, recall)
        if now is None:
            if is_dependent:
                self.unchanged.append((visit.position, event))
            return None
        if not self._must_change(visit, recall, now, is_dependent=is_dependent):
            self.odd.append((event, now if isinstance(now, Refusal) else None))
            return None
        if not self._redecide or (isinstance(now, Refusal) and event.objection(None)):
            return self._dependent(visit, event, None)
        if isinstance(now, Refusal):
            raise now
        state = recall.with_later_records(visit.revised)
        new = self._decided(recall, visit.position, recall.fields(state), state)
        check_codes_kept(visit.writes, rehearse(new, visit.position, state).writes)
        self._warn_of_guesses(recall, ())
        return self._dependent(visit, event, new)

    def _verdict(self, visit: Revisit, recall: Recall) -> Event | Refusal | None:
        """What the event's command gives in the revised history, or None if that is no news."""
        event, now = recall.event, recall.attempt(visit.revised)
        try:
            check_named_records(event, recall.with_later_records(visit.revised), visit.writes)
        except Refusal as refusal:
            return None if event.permanent else now if isinstance(now, Refusal) else refusal
        if isinstance(now, Event) and same(now, event):
            return None
        was = recall.original
        if isinstance(now, Refusal):
            return None if isinstance(was, Refusal) and was.code == now.code else now
        return None if isinstance(was, Event) and same(was, now) else now

    def _must_change(
        self, visit: Revisit, recall: Recall, now: Event | Refusal, *, is_dependent: bool
    ) -> bool:
        event = recall.event
        if isinstance(now, Refusal):
            return is_dependent or consequences.cannot_stand(event, now)
        if event.permanent or (event.sends == "letter" and self._redecide):
            return False  # A letter said what it said.
        was = recall.original if isinstance(recall.original, Event) else event
        return (
            is_dependent
            or now.copied() != was.copied()
            or self._footprint.shares_a_story(visit, event)
        )

    def _dependent(self, visit: Revisit, old: Event, new: Event | None) -> Rewrite:
        if old.permanent:
            raise Refusal("cannot-undo", "a person who has been forgotten must have nothing open")
        if objection := old.objection(new):
            self.objections.append(objection)
            if self._redecide or old.sends is None:  # An undo goes on, to list every dependent.
                raise objection
        return Rewrite(visit.position, old, new, "dependent")

    def _recall(self, event: Event, position: int, before: View) -> Recall:
        return Recall(event, position, before, self._tables)

    def _decided(
        self, recall: Recall, position: int, fields: Mapping[str, Any], state: View
    ) -> Event:
        old = recall.event
        if isinstance(old, SealedEvent) and old.details is None:
            raise Refusal("cannot-undo", "this person has been forgotten, with all their details")
        decision = recall.decide(fields, state, self._fresh)
        self.warnings += decision.warnings
        typed = encode_typed(recall.command(fields), decision.event)
        return replace(decision.event, typed=typed, replaces=position, id_digest=old.id_digest)

    def _warn_of_guesses(self, recall: Recall, changed: Iterable[str]) -> None:
        kept, worked_out = ([x for x in each if x not in changed] for each in recall.guessed())
        parts = (
            []
            if recall.is_exact
            else ["what it was given cannot be told in full, so check the result"]
        )
        if kept:
            parts.append(f"its {', '.join(kept)} stays as stored")
        if worked_out:
            parts.append(f"its {', '.join(worked_out)} matched the rules and is worked out again")
        if parts:
            self.warnings.append(
                f"the {recall.event.name} of {recall.event.date} was entered by an earlier "
                f"release, which did not record what was typed: {', and '.join(parts)}"
            )
