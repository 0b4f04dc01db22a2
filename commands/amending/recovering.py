"""Recovering the command behind an event, and deciding it again."""

from collections.abc import Container, Iterable, Mapping
from functools import cached_property
from typing import Any

import msgspec
from msgspec.structs import replace

from stackroom.commands.amending import first_release
from stackroom.commands.amending.later_records import WithLaterRecords
from stackroom.commands.amending.reading_back import AsTyped, leaves_of, values_in
from stackroom.commands.amending.renumbering import FreshNumbers, renumbered
from stackroom.commands.amending.typed import IN_EVENT, decode_typed
from stackroom.domain.core.messages import Command, Event, Refusal, Warned
from stackroom.domain.core.shapes import fields_of, names_records, serials_in
from stackroom.domain.core.state import State
from stackroom.domain.history.consequences import RECORD_TABLES
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.library import currency
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.engine.refold import Writes, rehearse
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.revision import MissingRow, Rehearsal
from stackroom.store.tables.views import View

_EMPTY_ENVELOPE = {f.name: f.default for f in fields_of(Event) if not f.required}
_FARTHEST = 1_000_000


def same(one: Event, other: Event) -> bool:
    """Whether two events record the same decision."""
    return replace(one, **_EMPTY_ENVELOPE) == replace(other, **_EMPTY_ENVELOPE)


class RecoveredCommand:
    """One event's command. `before` is the state on which the event stands."""

    def __init__(
        self,
        event: Event,
        position: int,
        before: View,
        present: StoredTables,
        *,
        afresh: bool = False,
    ) -> None:
        """`afresh` works out again what the event took from a rule that has been corrected."""
        self._afresh = afresh
        self.event, self.command_type = event, COMMANDS[event.name]
        self._position, self._present = position, present
        self._leaves = leaves_of(event)
        self._before = self.with_later_records(before)

    @cached_property
    def added(self) -> dict[str, list[int]]:
        """The serials of the records that the event adds, by kind."""
        named = {kind: serials_in(type(self.event), kind)(self.event) for kind in RECORD_TABLES}
        return {
            kind: sorted(own)
            for kind, serials in named.items()
            if (own := [serial for serial in serials if self._is_own(kind, serial)])
        }

    def fields(self, state: State) -> dict[str, Any]:
        """What the command was given, naming records by the codes that they have in `state`."""
        as_typed, names = self._reading
        values = self._candidates(self._as_typed_in(state), as_typed=as_typed)
        return {"date": self.event.date} | {name: values[name] for name in names}

    def command(self, fields: Mapping[str, Any]) -> Command:
        try:
            return msgspec.convert(fields, self.command_type)
        except msgspec.ValidationError as error:
            raise Refusal("invalid", f"its fields no longer make a command: {error}") from None

    def decide(self, fields: Mapping[str, Any], state: View, fresh: FreshNumbers) -> Warned:
        """Records that it adds keep their serials. Any further ones are numbered by `fresh`."""
        command = self.command(fields)
        decision = _decided(command, state)
        event = renumbered(
            decision.event, lambda other: _decided(command, other).event, state, self.added, fresh
        )
        return replace(decision, event=event)

    def attempt(self, state: View) -> Event | Refusal:
        """What the command gives in another state, as a trial that uses up no serial."""
        state = self.with_later_records(state)
        return self._attempt(self.fields(state), state)

    @cached_property
    def original(self) -> Event | Refusal:
        """The command's result at its own position, which earlier amendments may have changed."""
        return self._attempt(self.fields(self._before), self._before)

    @property
    def is_exact(self) -> bool:
        """False for an event of the first release that no guess at its command gives again."""
        return bool(self.event.typed) or (
            isinstance(self.original, Event) and same(self.original, self.event)
        )

    def guessed(self, new: Event) -> tuple[list[str], list[str]]:
        """For an event of the first release: the dates and amounts that may have been typed.

        First come those that are kept as stored, and then those that `new` has worked out again.
        """
        leaves, given = leaves_of(new), self._reading[1]
        doubtful = [
            field.name
            for field in fields_of(self.command_type)
            if field.default is None
            and field.shape.kind in ("date", "amount", "decimal")
            and field.name in self._leaves
            and self._leaves[field.name].value
        ]
        changed = [name for name in doubtful if leaves.get(name) != self._leaves[name]]
        return [x for x in doubtful if x in given], [x for x in changed if x not in given]

    def with_later_records(self, state: View, more: Iterable[tuple[str, int]] = ()) -> View:
        """`more` are records, by kind and serial, that the event is going to name."""
        named = (
            (kind, serial)
            for kind in REGISTERS
            for serial in serials_in(type(self.event), kind)(self.event)
        )
        return WithLaterRecords(state, self._present, self._position).naming((*named, *more))

    def _is_own(self, kind: str, serial: int) -> bool:
        table = RECORD_TABLES[kind]
        return self._before.get(table, serial) is None and (table, serial) in self._writes

    @cached_property
    def _writes(self) -> Writes:
        return rehearse(self.event, self._position, self._before).writes

    def _as_typed_in(self, state: State) -> AsTyped:
        def code(kind: str, serial: int) -> str | None:
            table = RECORD_TABLES[kind]
            record = state.get(table, serial) or self._before.get(table, serial)
            if record is None and (table, serial) in self._writes:
                record = self._writes[table, serial].row
            return getattr(record, "code", None)

        return AsTyped(code, currency(state).text)

    def _candidates(self, spelling: AsTyped, *, as_typed: bool) -> dict[str, Any]:
        """A value for each field that may have been given.

        Records are named afresh from the event, because codes change, unless `as_typed`.
        """
        stored = values_in(self._leaves, self.command_type, spelling)
        guessed = first_release.PERMISSIONS | stored | first_release.guesses(self.event, spelling)
        values = {
            field.name: guessed[field.name]
            for field in fields_of(self.command_type)
            if field.name in guessed and (guessed[field.name] is not None or field.shape.nullable)
        }
        for name, typed in self._typed.items():
            is_code = typed and stored.get(name) and names_records(self._leaves[name].shape)
            if typed != IN_EVENT and (as_typed or not is_code):
                values[name] = typed
        return values

    @cached_property
    def _typed(self) -> dict[str, Any]:
        typed = decode_typed(self.event.typed) if self.event.typed else {}
        # A long text that changed nothing is in neither place, and is as good as not given.
        has = {name for name, leaf in self._leaves.items() if leaf.value}
        return {name: each for name, each in typed.items() if each != IN_EVENT or name in has}

    @cached_property
    def _reading(self) -> tuple[bool, list[str]]:
        """Whether codes are best taken as they were typed, and the fields to give."""
        spelling = self._as_typed_in(self._before)
        every = self._candidates(spelling, as_typed=False)
        if not self.event.typed:
            return False, self._fewest(every, first_release.always_given(self.event))
        given = [name for name in self._typed if name in every]  # A forgotten name is not.
        if not self._distance({name: every[name] for name in given}):
            return False, given
        # An event may store another record than was named, such as a title's first copy.
        typed = self._candidates(spelling, as_typed=True)
        if not self._distance({name: typed[name] for name in given}):
            return True, given
        # A rule has been corrected since. What the entry was given under it is as if typed.
        pinned = given if self._afresh else self._fewest(every, given)
        return False, given if self._distance({name: every[name] for name in pinned}) else pinned

    def _fewest(self, values: dict[str, Any], kept: Container[str]) -> list[str]:
        """Leave out each optional field that is not needed to come this close to the event."""
        optional = [f.name for f in fields_of(self.command_type) if not f.required]
        distance, count_before = self._distance(values), 0
        while len(values) != count_before:
            count_before = len(values)
            for name in (each for each in optional if each in values and each not in kept):
                fewer = {key: value for key, value in values.items() if key != name}
                nearer = self._distance(fewer)
                if nearer < distance or nearer == distance < _FARTHEST:
                    values, distance = fewer, nearer
        return list(values)

    def _distance(self, values: Mapping[str, Any]) -> int:
        """In how many fields these values decide otherwise than the event records."""
        decided = self._attempt({"date": self.event.date, **values}, self._before)
        if isinstance(decided, Refusal):
            return _FARTHEST
        if same(decided, self.event):
            return 0
        leaves = leaves_of(decided)
        return 1 + sum(leaves.get(name) != leaf for name, leaf in self._leaves.items())

    def _attempt(self, fields: Mapping[str, Any], state: View) -> Event | Refusal:
        try:
            return self.decide(fields, state, FreshNumbers(self._present)).event
        except Refusal as refusal:
            return refusal


def _decided(command: Command, state: View) -> Warned:
    try:
        decision = command.decide(Rehearsal(state))
    except MissingRow:
        raise Refusal("unknown-record", "a record that it needs is not there") from None
    return decision if isinstance(decision, Warned) else Warned(decision, ())
