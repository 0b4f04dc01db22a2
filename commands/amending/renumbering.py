"""Keeping an event's records when it is decided again, and numbering any further ones."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from stackroom.domain.core.messages import Event
from stackroom.domain.core.registers import HIGHEST, SERIAL, new_serial
from stackroom.domain.core.shapes import Shape, fields_of, names_records, serials_in
from stackroom.domain.core.state import State
from stackroom.domain.history.consequences import RECORD_TABLES
from stackroom.store.tables.revision import Rehearsal
from stackroom.store.tables.views import View

_FAR_BEYOND = 1 << 40
_CODE_FIELDS = ("code", "accession")


class FreshNumbers:
    """Hands out serials and codes that the library has never used."""

    def __init__(self, present: State) -> None:
        self._present = present
        self._taken = defaultdict[str, int](int)

    def next(self, counter: str) -> int:
        self._taken[counter] += 1
        return self._highest(counter)

    def is_spent(self, counter: str, number: int) -> bool:
        return number <= self._highest(counter)

    def _highest(self, counter: str) -> int:
        return (self._present.get(HIGHEST, counter) or 0) + self._taken[counter]


def renumbered(
    event: Event,
    decide: Callable[[View], Event],
    state: View,
    own: Mapping[str, Sequence[int]],
    fresh: FreshNumbers,
) -> Event:
    """`event` is what `decide` gave in `state`, and `own` the serials that it added before."""
    first_new = new_serial(state)
    if max(serials_in(type(event))(event), default=0) < first_new:
        return event
    named = {kind: serials_in(type(event), kind)(event) for kind in RECORD_TABLES}
    if all(x < first_new or x in own.get(kind, ()) for kind in named for x in named[kind]):
        return event
    # Any other serial is a new record's or a later one's. Only the new ones move with the counter.
    shifted = Rehearsal(state)
    shifted.put(HIGHEST, SERIAL, first_new - 1 + _FAR_BEYOND)
    probe, serials, further = decide(shifted), {}, set()
    for kind in named:
        moved = sorted(x for x in serials_in(type(probe), kind)(probe) if x >= _FAR_BEYOND)
        kept = iter(own.get(kind, ()))
        for serial in (x - _FAR_BEYOND for x in moved):
            serials[kind, serial] = next(kept, 0) or fresh.next(SERIAL)
            if serials[kind, serial] not in own.get(kind, ()):
                further.add((kind, serial))

    def code_for(kind: str, serial: int, code: str) -> str:
        """Give a further record a free code, if the one that was next then is taken now."""
        was_next = code.isdecimal() and int(code) > (state.get(HIGHEST, kind) or 0)
        is_spent = was_next and fresh.is_spent(kind, int(code))
        return str(fresh.next(kind)) if (kind, serial) in further and is_spent else code

    result: Event = _rewritten(event, Shape("struct", struct=type(event)), serials, code_for)
    return result


def _rewritten(
    value: Any,
    shape: Shape,
    serials: Mapping[tuple[str, int], int],
    code_for: Callable[[str, int, str], str],
) -> Any:
    if not value or not names_records(shape):
        return value
    if shape.item:
        return tuple(_rewritten(each, shape.item, serials, code_for) for each in value)
    if shape.kind == "serial":
        return serials.get((shape.of or "", value), value)
    fields = fields_of(shape.struct)
    parts = {f.name: _rewritten(getattr(value, f.name), f.shape, serials, code_for) for f in fields}
    # A part that adds a record begins with that record's serial, and has its code beside it.
    first = fields[0]
    for name in (each for each in _CODE_FIELDS if each in parts and first.shape.of):
        parts[name] = code_for(first.shape.of or "", getattr(value, first.name), parts[name])
    return replace(value, **parts)
