"""Walks the history from the first changed event, and settles what becomes of each later one."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from stackroom.commands.amending.dependence import Footprint, check_named_records
from stackroom.commands.amending.recovering import RecoveredCommand, same
from stackroom.commands.amending.redeciding import Redecider
from stackroom.commands.generation import Draft
from stackroom.domain.core.messages import Event, Refusal
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.history import consequences
from stackroom.domain.history.amendments import UNDONE, Cause
from stackroom.domain.retention.links import is_unlinked
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.engine.refold import Refold, Revisit, rehearse
from stackroom.projections.names import Namer
from stackroom.store.tables.revision import MissingRow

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
        # Entries that are not dependents, but would now be decided differently.
        self.odd: list[tuple[int, Event, Refusal | None]] = []
        self.objections: list[Refusal] = []
        self.changes_a_rule = False  # And there are more later entries than are looked at.
        self._draft, self._tables = draft, draft.snapshot.tables
        self._targets, self.redecide = targets, redecide
        self.end = draft.position + 1
        self.refold = Refold(self._tables, draft.fold.event_at, self.end)
        self._footprint = Footprint()
        self._versions = Redecider(draft)
        self.warnings = self._versions.warnings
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
        way_out = "" if target else ". Correct or undo that entry first"
        return Refusal(refusal.code, f"{entry} would then be refused: {refusal.message}{way_out}")

    def _note(self, visit: Revisit, change: Rewrite) -> None:
        self.changes.append(change)
        old = visit.writes
        new = rehearse(change.new, visit.position, visit.revised).writes if change.new else {}
        for event, writes, other in ((change.old, old, new), (change.new, new, old)):
            if event and event.gathers:  # What it still does as before supports nothing new.
                writes = {cell: each for cell, each in writes.items() if other.get(cell) != each}
            if event:
                self._footprint.add(visit, event, writes)
        self.refold.follow(event.name for event in consequences.ALWAYS_CHECKED)
        if any(table in consequences.RULE_TABLES for table, _ in visit.writes):
            self.changes_a_rule |= visit.position + LOOKED_AT_AFTER_A_RULE < self.end
            self.refold.include_next(LOOKED_AT_AFTER_A_RULE)
        for event in filter(None, (change.old, change.new)):
            for serial in serials_in(type(event))(event):
                self.refold.follow([serial, *consequences.neighbours(self._tables, serial)])

    # The events that were named.

    def _asked(self, visit: Revisit, target: Target) -> Rewrite:
        versions = visit.event, self._draft.event(target.version) if target.version else None
        if any(map(is_unlinked, filter(None, versions))):
            raise Refusal("cannot-undo", "the entry has been unlinked from its reader, for good")
        new = None
        if target.changes is not None:
            assert visit.event
            new = self._versions.corrected(visit, visit.event, target.changes)
        elif target.version:
            earlier = self._draft.event(target.version)
            new = self._versions.restored(visit, earlier, target.replaced_at)
            if new is earlier:
                return Rewrite(visit.position, visit.event, new, target.cause, target.version)
        return Rewrite(visit.position, visit.event, new, target.cause)

    # The events after them.

    def _later(self, visit: Revisit) -> Rewrite | None:
        event = visit.event
        if event is None or event.name not in COMMANDS:
            return None
        is_dependent = self._footprint.supports(visit, event) and not event.permanent
        if is_dependent and not (self.redecide or event.gathers):
            return self._dependent(visit, event, None)
        recovered = RecoveredCommand(event, visit.position, visit.original, self._tables)
        now = self._verdict(visit, recovered)
        if now is None:
            if is_dependent:
                self.unchanged.append((visit.position, event))
            return None
        if not self._must_change(visit, recovered, now, is_dependent=is_dependent):
            self.odd.append((visit.position, event, now if isinstance(now, Refusal) else None))
            return None
        if self.redecide and isinstance(now, Refusal) and not event.objection(None):
            raise now
        is_kept = isinstance(now, Event) and (self.redecide or _is_trimmed(event, now))
        return self._dependent(
            visit, event, self._versions.again(visit, recovered) if is_kept else None
        )

    def _verdict(self, visit: Revisit, recovered: RecoveredCommand) -> Event | Refusal | None:
        """The result of the event's command in the revised history, or None if it is the same."""
        event, now = recovered.event, recovered.attempt(visit.revised)
        try:
            check_named_records(event, recovered.with_later_records(visit.revised), visit.writes)
        except Refusal as refusal:
            if event.permanent:
                return None
            can_be_trimmed = event.gathers and not self.redecide
            return now if isinstance(now, Refusal) or can_be_trimmed else refusal
        if isinstance(now, Event) and same(now, event):
            return None
        was = recovered.original
        if isinstance(now, Refusal):
            return None if isinstance(was, Refusal) and was.code == now.code else now
        return None if isinstance(was, Event) and same(was, now) else now

    def _must_change(
        self,
        visit: Revisit,
        recovered: RecoveredCommand,
        now: Event | Refusal,
        *,
        is_dependent: bool,
    ) -> bool:
        event = recovered.event
        if isinstance(now, Refusal):
            return is_dependent or consequences.cannot_stand(event, now)
        if event.permanent:
            return now.copied() != event.copied()
        if event.sends == "letter" and self.redecide:
            return False  # A letter that was sent is not rewritten.
        was = recovered.original if isinstance(recovered.original, Event) else event
        return (
            is_dependent
            or now.copied() != was.copied()
            or self._footprint.shares_a_story(visit, event)
        )

    def _dependent(self, visit: Revisit, old: Event, new: Event | None) -> Rewrite:
        if old.permanent:
            message = "a person who has been forgotten must have nothing open"
            raise old.objection(new) or Refusal("cannot-undo", message)
        if objection := old.objection(new):
            objection = Refusal(objection.code, f"{objection.message} (see entry {visit.position})")
            self.objections.append(objection)
            if self.redecide or old.sends is None:  # An undo goes on, to list every dependent.
                raise objection
        return Rewrite(visit.position, old, new, "dependent")


def _is_trimmed(old: Event, new: Event) -> bool:
    """Whether an event that gathered many things still has some of them, and no others."""
    before, after = (set(serials_in(type(each))(each)) for each in (old, new))
    return old.gathers and bool(after) and after <= before
