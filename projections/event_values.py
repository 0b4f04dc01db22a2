"""An event's fields as JSON values, with records given by their codes."""

from collections.abc import Iterator
from typing import Any

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.messages import Event
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.people.merging import MovedHolds
from stackroom.domain.people.records import SealedEvent
from stackroom.projections.names import Namer

_ENVELOPE = frozenset(Event.__struct_fields__)
# Parts with a currency or a person of their own, which would be taken for the event's.
_KEPT_APART = ("foreign", "passed_on")
# How holds are filed and what an unlinking keeps, which are for the tables alone.
_BOOKKEEPING = ("work", "unlinked_book", "kept_links", "tallies")
# Left out of a comparison, where they would drown the field that was corrected.
_DERIVED = {"closing", "encumbrance", "entries", "hold", "postage_shares", "rule", "shares"}
LONGEST_SHOWN = 300


def values_of(event: Event, names: Namer) -> dict[str, Any]:
    if isinstance(event, ReportIssued):
        plain = names.fields(event)
        shown = ("report", "as_of", "generation", "reference", "layout", "rows")
        return {name: plain[name] for name in shown} | {"options": event.options | plain["people"]}
    data = _flat(event, names)
    # The record's own field gives its code already, as it is today.
    data.pop("number" if isinstance(event, SealedEvent) else "code", None)
    return data


def _flat(struct: msgspec.Struct, names: Namer) -> dict[str, Any]:
    """Its fields and those of its parts, with each record under the name that commands use."""
    data: dict[str, Any] = {}
    for field in fields_of(type(struct)):
        name, shape, value = field.name, field.shape, getattr(struct, field.name)
        if value is msgspec.UNSET or (isinstance(struct, Event) and name in _ENVELOPE):
            continue
        # Beside the readers of a merge, the number of a hold would show whose it was.
        if name in _BOOKKEEPING or (name == "ended" and isinstance(struct, MovedHolds)):
            continue
        if shape.kind == "struct" and name not in _KEPT_APART:
            parts = {} if value is None else _flat(value, names)
            if "serial" in parts:  # Vouchers list their charges by this number.
                parts[name] = parts.pop("serial")
            data |= {part: each for part, each in parts.items() if part not in data}
        elif shape.kind == "list" and shape.item and shape.item.kind == "struct" and value:
            data[name] = [_flat(each, names) for each in value]
        elif name == shape.of and name in REGISTERS:
            data[REGISTERS[name].field] = names.plain(shape, value)
        else:
            data[name] = names.plain(shape, value)
    return data


def differences(old: Event, new: Event, names: Namer) -> dict[str, tuple[Any, Any]]:
    """The fields in which two versions of an event differ, with the old value and the new."""
    was, now = ({"date": x.date.isoformat()} | values_of(x, names) for x in (old, new))
    if (
        isinstance(old, SealedEvent)
        and isinstance(new, SealedEvent)
        and old.details
        and new.details
    ):
        was["person"], now["person"] = old.details.number, new.details.number
    elif hasattr(old, "code"):
        was["code"], now["code"] = old.code, getattr(new, "code", None)
    return dict(_differing(was, now))


def _differing(was: dict[str, Any], now: dict[str, Any]) -> Iterator[tuple[str, tuple[Any, Any]]]:
    """It looks inside an event's parts, and passes over what only the program needs."""
    for name in was | now:
        old, new = was.get(name), now.get(name)
        if old == new or name in _DERIVED:
            continue
        olds, news = (each if isinstance(each, list) else [each] for each in (old, new))
        if not any(isinstance(part, dict) for part in (*olds, *news)):
            if not any(isinstance(x, str) and len(x) > LONGEST_SHOWN for x in (old, new)):
                yield name, (old, new)
        elif len(olds) != len(news):
            yield name, (len(olds), len(news))
        else:
            for one, other in zip(olds, news, strict=True):
                yield from _differing(one or {}, other or {})


def briefly(old: Event, new: Event, names: Namer) -> tuple[str, str]:
    """The fields that differ, as text: first the old values, and then the new."""
    pairs = differences(old, new, names).items()
    before, after = (
        "; ".join(f"{name.replace('_', ' ')} {shown(pair[side])}" for name, pair in pairs)
        for side in (0, 1)
    )
    return before, after


def shown(value: Any) -> str:
    match value:
        case None | "" | []:
            return "(none)"
        case bool():
            return "yes" if value else "no"
        case list():
            return ", ".join(map(shown, value))
        case dict():
            named = (
                f"{wording.column(k)} {shown(each)}"
                for k, each in value.items()
                if each is not None
            )
            return f"({', '.join(named)})"
    return str(value)
