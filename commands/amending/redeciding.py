"""Making new versions of events: corrected, restored, or decided again as dependents."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

from msgspec.structs import replace

from stackroom.commands.amending.changing import corrected_fields
from stackroom.commands.amending.dependence import check_codes_kept, check_named_records
from stackroom.commands.amending.recovering import RecoveredCommand, same
from stackroom.commands.amending.renumbering import FreshNumbers
from stackroom.commands.amending.typed import encode_typed
from stackroom.commands.generation import Draft
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event, Refusal, check_not_future
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.history import consequences
from stackroom.domain.history.amendments import Amendment
from stackroom.domain.people.records import PEOPLE, ExplainedEvent, SealedEvent
from stackroom.domain.slips import SlipDetector
from stackroom.projections.engine.refold import Revisit, rehearse
from stackroom.store.log import clock
from stackroom.store.tables.views import View


class Redecider:
    def __init__(self, draft: Draft) -> None:
        self.warnings: list[str] = []
        self._tables = draft.snapshot.tables
        self._fresh = FreshNumbers(self._tables)

    def corrected(self, visit: Revisit, old: Event, changes: Mapping[str, Any]) -> Event:
        """With no changes, the entry is worked out again under the rules as they now stand."""
        self._check_not_forgotten(old)
        recovered = RecoveredCommand(
            old, visit.position, visit.original, self._tables, afresh=not changes
        )
        fields, state = corrected_fields(recovered, changes, visit.revised, self._tables)
        check_not_future(recovered.command(fields).date, clock.today())
        new = self._decided(recovered, visit.position, fields, state, changes)
        if same(new, old):
            raise Refusal("invalid", "that would change nothing; the entry says so already")
        if old.sends == "letter" and changes.keys() <= {"date"} and _named(new) != _named(old):
            raise Refusal(
                "invalid",
                "it would then be about other things than the letters that went out; "
                "undo it if they were never sent",
            )
        slips = SlipDetector(self._tables, clock.today(), lambda: [old.date])
        self.warnings += slips.warnings(recovered.command(fields))
        return new

    def restored(self, visit: Revisit, earlier: Event, replaced_at: int) -> Event:
        """An earlier version as it was, or decided again if what it builds on has changed since."""
        if isinstance(earlier, Amendment):
            return earlier
        recovered = RecoveredCommand(earlier, visit.position, visit.revised, self._tables)
        state = recovered.with_later_records(visit.revised)
        if isinstance(now := recovered.original, Refusal) and consequences.cannot_stand(
            earlier, now
        ):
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
        new = self.again(visit, recovered)
        if earlier.sends and (objection := earlier.objection(new)):
            raise objection
        return new

    def again(self, visit: Revisit, recovered: RecoveredCommand) -> Event:
        state = recovered.with_later_records(visit.revised)
        new = self._decided(recovered, visit.position, recovered.fields(state), state, ())
        check_codes_kept(visit.writes, rehearse(new, visit.position, state).writes)
        return new

    def _check_not_forgotten(self, old: Event) -> None:
        about = PEOPLE.ever(self._tables, old.person) if isinstance(old, ExplainedEvent) else None
        if (isinstance(old, SealedEvent) and old.details is None) or (about and about.forgotten):
            raise Refusal("cannot-undo", "this person has been forgotten, with all their details")

    def _decided(
        self,
        recovered: RecoveredCommand,
        position: int,
        fields: Mapping[str, Any],
        state: View,
        changed: Container[str],
    ) -> Event:
        old = recovered.event
        self._check_not_forgotten(old)
        decision = recovered.decide(fields, state, self._fresh)
        self.warnings += decision.warnings
        if not old.typed and (guesses := list(_guesses(recovered, decision.event, changed))):
            self.warnings.append(
                f"entry {position} was made by an earlier release, which did not record what was "
                f"typed. {' '.join(guesses)}".removesuffix(".")
            )
        typed = encode_typed(recovered.command(fields), decision.event)
        return replace(decision.event, typed=typed, replaces=position, id_digest=old.id_digest)


def _named(event: Event) -> set[int]:
    return set(serials_in(type(event))(event))


def _guesses(recovered: RecoveredCommand, new: Event, changed: Container[str]) -> Iterator[str]:
    kept, worked_out = (
        ", ".join(wording.field(name) for name in names if name not in changed)
        for names in recovered.guessed(new)
    )
    if kept:
        yield f"Kept as stored: {kept}."
    if worked_out:
        yield f"Worked out again, because it agreed with the rules: {worked_out}."
    if not recovered.is_exact:
        yield "Not all of it can be told from the log, so check the result."
