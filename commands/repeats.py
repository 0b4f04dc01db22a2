"""Detects duplicate submissions, so that entering a command or a batch twice is idempotent.

No stored digest lets anyone confirm a guessed name: a command's content is digested without its
personal fields, and those are digested apart, under the keys of the people concerned.
"""

import hashlib
from collections.abc import Callable, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, TypeAlias

import msgspec
from msgspec.structs import replace

from stackroom.commands.lines import Line
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import NO_DATE, Command, Event, Refusal
from stackroom.domain.core.shapes import fields_of, serial_fields
from stackroom.domain.history.amendments import version_at
from stackroom.domain.retention.links import is_unlinked
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.fold import BATCHES
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.store.log.chain import Generation
from stackroom.store.log.keys import Keyring
from stackroom.store.log.pages import one_after_another

Digester: TypeAlias = Callable[[Command, Event], bytes | None]

_AT_ONCE = 500
# Sorted and without defaults, so that a release that adds a field leaves old digests true.
_encode = msgspec.msgpack.Encoder(order="sorted").encode


@cache
def _personal(command: type[Command]) -> dict[str, Any]:
    """Each personal field, with what stands in for it in a digest of the rest."""
    return {
        field.name: None if field.required else field.default
        for field in sorted(fields_of(command), key=lambda field: field.name)
        if field.shape.personal
    }


@cache
def _blanks(command: type[Command]) -> dict[str, Any]:
    return {"date": NO_DATE, **_personal(command)}


def _content(command: Command) -> tuple[str, Command]:
    kind = type(command)
    return kind.__name__, replace(command, **_blanks(kind))


def id_digest(given: str) -> bytes:
    return hashlib.blake2b(given.encode(errors="surrogatepass"), digest_size=16).digest()


def content_digest(command: Command) -> bytes:
    return hashlib.blake2b(_encode(_content(command)), digest_size=16).digest()


def personal_digest(command: Command, event: Event, keys: Keyring) -> bytes | None:
    """Empty if the command has no personal field set, and None if it names someone now forgotten.

    The event must name everyone whom the command does, because the digest uses their keys.
    """
    values = []
    for name, absent in _personal(type(command)).items():
        if (value := getattr(command, name)) != absent:
            values.append((name, value))
    if not values:
        return b""
    secret, people = b"", serial_fields(type(event), "person")(event)
    # Sorted, so that the order in which an event declares its fields is no part of the format.
    for person in people if len(people) == 1 else sorted(set(filter(None, people))):
        if person:
            key = keys.key(person)
            if key is None:
                return None
            secret += key
    if not secret:  # With no key, say no more than which fields were cleared.
        values = [(name, bool(value)) for name, value in values]
    return hashlib.blake2b(secret + _encode(values), digest_size=8).digest()


def personal_digester(kind: type[Command], keys: Keyring) -> Digester | None:
    """`personal_digest` for a batch, where people recur. None if it would always be empty."""
    if not _personal(kind):
        return None
    given = attrgetter(*_personal(kind))
    people_in = serial_fields(EVENTS[kind.__name__], "person")
    known: dict[object, bytes | None] = {}

    def digest(command: Command, event: Event) -> bytes | None:
        who = given(command), *people_in(event)
        if (found := known.get(who)) is None:
            found = known[who] = personal_digest(command, event, keys)
        return found

    return digest


def _same_people(command: Command, event: Event, keys: Keyring) -> bool | None:
    digest = None if is_unlinked(event) else personal_digest(command, event, keys)
    return None if digest is None else digest == event.personal_digest


def repeats_event(command: Command, event: Event, keys: Keyring) -> bool:
    """Whether a command says what an earlier one with its `id` did. It may leave the date out."""
    return (
        command.date in (NO_DATE, event.date)
        and content_digest(command) == event.content_digest
        and _same_people(command, event, keys) is not False
    )


class Fingerprint(msgspec.Struct, frozen=True):
    content: str
    dates: str
    undated: bool  # Whether any command took the default date.


def fingerprint(lines: Sequence[Line], default_date: Day) -> Fingerprint:
    content, dates = hashlib.sha256(), []
    for start in range(0, len(lines), _AT_ONCE):
        parts: list[object] = []
        for line in lines[start : start + _AT_ONCE]:
            command = line.command
            if isinstance(command, Refusal):
                parts.append(None)  # An unreadable line might hold a name anywhere.
                continue
            parts.append(_content(command))
            if line.id:
                parts.append(id_digest(line.id))
            dates.append(command.date)
        content.update(one_after_another(_encode(parts)))
    if undated := NO_DATE in dates:
        dates = [default_date if day == NO_DATE else day for day in dates]
    dated = hashlib.sha256(_encode(dates))
    return Fingerprint(content.hexdigest()[:32], dated.hexdigest()[:32], undated)


def earlier_batch(
    snapshot: Snapshot, lines: Sequence[Line], mark: Fingerprint, *, any_dates: bool = False
) -> Generation | None:
    """The latest generation that was made of these commands."""
    for (_, number), _ in reversed(snapshot.tables.scan(BATCHES, mark.content)):
        generation = snapshot.generation(number)
        dated_alike = any_dates or generation.label.dates == mark.dates
        if (
            dated_alike
            and not is_undone(snapshot, generation)
            and _names_same_people(snapshot, lines, generation)
        ):
            return generation
    return None


def is_undone(snapshot: Snapshot, generation: Generation) -> bool:
    """A batch that has been undone as a whole may be submitted again."""
    return not any(version_at(snapshot.tables, at) for at in snapshot.entries_of(generation))


def _names_same_people(snapshot: Snapshot, lines: Sequence[Line], generation: Generation) -> bool:
    """A batch that concerned only people since forgotten cannot be compared, and counts as new."""
    passed_over = set(generation.label.passed_over)
    accepted = (line.command for place, line in enumerate(lines) if place not in passed_over)
    confirmed = False
    for position, command in zip(snapshot.entries_of(generation), accepted, strict=False):
        assert isinstance(command, Command)
        same: bool | None = True
        if _personal(type(command)):
            same = _same_people(command, snapshot.event(position), snapshot.keys)
        if same is False:
            return False
        confirmed = confirmed or same is True
    return confirmed
