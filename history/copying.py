"""Building a new library from the events of another: an old generation, a past day or a backup."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path

from msgspec.structs import replace

from stackroom.commands.creation import check_vacant
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.history.amendments import UNDONE, Amendment
from stackroom.domain.history.issued import ReportIssued
from stackroom.domain.history.omitted import Omitted
from stackroom.domain.retention.unlinking import LoansUnlinked
from stackroom.history.archive import keys_for
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.workspace import Progress, Workspace
from stackroom.store.folder import new_folder
from stackroom.store.log import clock
from stackroom.store.log.chain import GENERATION, Generation, Stored, chained, read_generation
from stackroom.store.log.codec import Codec
from stackroom.store.log.keys import Keyring
from stackroom.store.notebook import COPIED_UP_TO
from stackroom.store.postgres.address import Address

EVENTS_A_COMMIT = 50_000


def build(
    path: Path,
    log: Iterable[Stored],
    key_of: Callable[[int], bytes | None],
    progress: Progress,
    shared: Address | None = None,
) -> Generation:
    """Make a library of these events, with only the keys that they are sealed with.

    It is a library once it has been replayed, or not at all.
    """
    check_vacant(path)
    events, serials = iter(log), set[int]()
    with new_folder(path, shared) as folder:
        if folder.log.head():
            raise UsageError(
                f"{shared} holds a library already, and is left as it is; name an empty database, "
                f"or join that library with {wording.verb('init --log')}"
            )
        while some := list(islice(events, EVENTS_A_COMMIT)):
            folder.log.insert(some)
            serials.update(serial for stored in some for serial in keys_for(stored))
        folder.keys.save({serial: key_of(serial) for serial in sorted(serials)})
        workspace = Workspace(folder, progress)
        try:
            head = workspace.rebuild()
            # The original has mailed these entries, or will, so the copy must not.
            folder.backend.notebook.write({COPIED_UP_TO: str(head.position).encode()})
            return head
        finally:
            workspace.release()


def with_unlinkings(log: Iterable[Stored], later: Iterable[Stored]) -> Iterator[Stored]:
    """A log that is cut short, then a generation of the unlinkings that came after the cut.

    They hide what the copy would otherwise show, and hold the links of loans that stayed open.
    """
    last = None
    for last in log:
        yield last
    if last and (events := [(stored.topic, stored.state) for stored in later]):
        label = clock.label(None, "unlinkings made since")
        yield from chained(read_generation(last), events, label)[0]


def cut_by_date(keys: Keyring, log: Iterable[Stored], as_of: Day) -> Iterator[Stored]:
    """The events dated up to a day, at their own positions and generations, chained anew."""
    codec = Codec(EVENTS, keys)
    gap = (Omitted.name, codec.encode(Omitted(date=as_of)))
    events: list[tuple[str, bytes]] = []
    held_back: list[Stored] = []  # Generations with nothing left in them do not end the copy.
    previous: Generation | None = None
    whole_upto, left_out = -1, {UNDONE}
    for stored in log:
        if stored.topic != GENERATION:
            kept = _is_kept(codec.decode(stored), as_of, whole_upto, left_out)
            if not kept:
                left_out.add(stored.position)
            events.append((stored.topic, stored.state) if kept else gap)
            continue
        original = read_generation(stored)
        label, omitted = original.label, sum(topic == Omitted.name for topic, _ in events)
        if omitted > label.omitted:
            # The digests that detect duplicates describe the whole batch, so drop them.
            label = replace(label, omitted=omitted, content="", dates="", passed_over=())
            label = replace(label, source=f"{label.source} (cut at {as_of})")
        rechained, previous = chained(previous, events, label)
        if previous.hash == original.hash:
            whole_upto = original.number
        held_back += rechained
        events = []
        if previous.events:
            yield from held_back
            held_back = []


def _is_kept(event: Event, as_of: Day, whole_upto: int, left_out: set[int]) -> bool:
    if isinstance(event, Amendment):  # Whenever it was made, it says what was true on those days.
        return not all({swap.before, swap.after} <= left_out for swap in event.swaps)
    if isinstance(event, LoansUnlinked) and event.number:  # What it erased is gone on every day.
        return True
    # Only a clock set back can date a report before events that it was made from.
    if isinstance(event, ReportIssued) and event.generation > whole_upto:
        return False
    return event.timeless or event.date <= as_of
