"""Reading the log for the entries that give rise to messages."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from msgspec.structs import replace

from stackroom.domain.core.messages import Event
from stackroom.domain.history.issued import ReportIssued
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.services.mail.envelopes import Envelope, Fate, Follower
from stackroom.services.mail.kinds import KINDS
from stackroom.services.mail.kinds.kind import MessageKind
from stackroom.services.mail.wording import MessageSettings
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation

JOBS_OPERATOR = "daily jobs"
NO_ADDRESS = "there is no e-mail address"
OLD_DAYS = 14
ENTRY_TYPES = {entry for kind in KINDS.values() for entry in kind.entries}


def recorded_at(generation: Generation) -> datetime:
    return datetime.fromisoformat(generation.label.recorded)


def last_before(snapshot: Snapshot, moment: datetime, floor: int = 0) -> Generation:
    """Counting back, the first generation recorded by `moment` or ending by position `floor`."""
    generation = snapshot.head
    while generation.number and generation.position > floor and recorded_at(generation) > moment:
        generation = snapshot.generation(generation.number - 1)
    return generation


def messages_between(
    snapshot: Snapshot, after: Generation, upto: Generation
) -> Iterator[tuple[Envelope, Event, int]]:
    """Each message that these entries give, as not mailed, with its event and addressee."""
    for stored in snapshot.log.read(after, upto):
        if stored.topic in ENTRY_TYPES:
            event, position = snapshot.codec.decode(stored), stored.position
            for kind in (each for each in KINDS.values() if stored.topic in each.entries):
                for part, serial in _new_parts(snapshot, kind, position, event).items():
                    generation = snapshot.generation_of(position)
                    envelope = Envelope(
                        kind=kind.name,
                        position=position,
                        part=part,
                        origin=event.replaces or position,
                        generation=generation.as_head,
                        recorded=recorded_at(generation),
                        changed=recorded_at(generation),
                        fate="not-mailed",
                    )
                    yield envelope, event, serial


def _new_parts(snapshot: Snapshot, kind: MessageKind, at: int, event: Event) -> dict[int, int]:
    """A corrected entry gives messages only to those whom the first version left out."""
    parts = kind.parts(snapshot, at, event)
    if parts and event.replaces:
        first = kind.parts(snapshot, event.replaces, snapshot.event(event.replaces)).values()
        return {part: serial for part, serial in parts.items() if serial not in first}
    return parts


def read_on(
    snapshot: Snapshot, follower: Follower, settings: MessageSettings, *, is_copy: bool
) -> tuple[list[Envelope], Follower]:
    """The messages of the entries not yet read, and the follower once they have been."""
    if snapshot.log.holds(follower.read_up_to):
        start = snapshot.generation(min(follower.read_up_to.number, snapshot.head.number))
    else:  # The end of the log was lost, and its positions now hold other entries.
        start = last_before(snapshot, follower.read_at)
    if follower.read_up_to.number > start.number and snapshot.log.holds(follower.read_up_to):
        return [], follower  # Another process has read further than this snapshot reaches.
    queued, first_job_day = [], follower.first_job_day
    for envelope, event, serial in messages_between(snapshot, start, snapshot.head):
        kind, day = KINDS[envelope.kind], envelope.recorded.date()
        to, mode = kind.addressee(snapshot.tables, serial), settings.of(kind.name).mode
        can_go = bool(to and to.email) and mode != "off"
        if _is_from_first_release(event) or not to or not (can_go or kind.is_printable):
            continue
        is_by_job = snapshot.generation(envelope.generation.number).label.operator == JOBS_OPERATOR
        first_job_day = first_job_day or (day if is_by_job else None)
        fate: Fate
        if mode == "off":
            fate, reason = "not-mailed", "this kind of message is switched off"
        elif not can_go:
            fate, reason = "to-print", NO_ADDRESS
        elif is_copy and is_by_job and day == first_job_day:
            fate, reason = "held", "the library was restored, and this may have been sent before"
        else:
            reason = _reason_to_hold(snapshot, envelope, event) or ""
            fate = "held" if reason or mode == "hold" else "waiting"
        queued.append(replace(envelope, fate=fate, reason=reason))
    head = snapshot.head.as_head
    return queued, replace(
        follower, read_up_to=head, read_at=clock.now(), first_job_day=first_job_day
    )


def _reason_to_hold(snapshot: Snapshot, envelope: Envelope, event: Event) -> str | None:
    if event.replaces:
        return "it comes from a correction"
    if clock.now() - envelope.recorded > timedelta(OLD_DAYS):
        return f"it was recorded more than {OLD_DAYS} days before any mail was sent"
    return KINDS[envelope.kind].reason_to_hold(snapshot, envelope.position, event)


def _is_from_first_release(event: Event) -> bool:
    """That release sent no mail, so its letters were printed. It stored neither of these."""
    return not (event.unicode if isinstance(event, ReportIssued) else event.typed)
