"""Completes an `UnlinkOldLoans` from the log: what stays, the statistics and the guests who go."""

from collections.abc import Iterator

from msgspec.structs import replace

from stackroom.commands.generation import Draft
from stackroom.commands.unlinking.guests import departed_guests
from stackroom.commands.unlinking.stories import EventVersion, Stories
from stackroom.commands.unlinking.tallies import Tallier
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.history.amendments import version_at
from stackroom.domain.retention.links import has_links, links_in, take_out
from stackroom.domain.retention.records import RETENTION
from stackroom.domain.retention.unlinking import LoansUnlinked
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.link_codec import KeptLinks
from stackroom.projections.engine.unlinkings import is_pending
from stackroom.store.log import link_keys


def completed(draft: Draft, event: Event) -> LoansUnlinked:
    """The event is returned as it is if there is nothing to erase."""
    assert isinstance(event, LoansUnlinked)
    tables, codec = draft.snapshot.tables, draft.snapshot.codec
    last = codec.unlinking
    before = max(event.before, last.before) if last else event.before
    if is_pending(tables) or not _may_have_work(draft, before):
        return event

    stories = Stories(tables, before)
    found = [(each.position, stories.add(each)) for each in _versions(draft, _linked(draft))]
    stories.close()
    kept = {at: list(map(stories.is_kept, each)) for at, each in found}

    year_begins = tables.need(RETENTION, 0).year_begins
    tallies, secrets, erases = Tallier(tables, year_begins), {}, False
    for version in _versions(draft, list(kept)):
        if version.day >= before:
            continue
        keeps = kept[version.position]
        erases |= not all(keeps)
        if version.counts and keeps and not keeps[0]:
            link = links_in(version.kind, version.fields)[0]
            tallies.add(version.kind, version.day_counted, link.reader(version.fields))
        if any(keeps):
            secrets[version.position] = take_out(version.kind, version.fields, keeps.__getitem__)
    guests = departed_guests(draft, stories, before)
    if not (erases or guests):
        return event

    since, number = (last.before, last.number + 1) if last else (Day.min, 1)
    counted = tallies.add_active_readers(since, before, codec.kept.counted)
    still_needed = KeptLinks(secrets=secrets, counted=tuple(counted))
    key = link_keys.unlinking_key(number)
    return replace(
        event,
        before=before,
        number=number,
        upto=draft.position,
        year_begins=year_begins,
        tallies=tuple(tallies),
        guests=guests,
        kept_links=link_keys.seal_links(draft.snapshot.keys, key, still_needed),
    )


def _entries(draft: Draft) -> Iterator[tuple[int, int]]:
    """The position and the day, as an ordinal, of every event that can have links."""
    for name, kind in EVENTS.items():
        if has_links(kind):
            yield from draft.snapshot.tables.index.entries(name)


def _may_have_work(draft: Draft, before: Day) -> bool:
    """A short cut for the daily run: within a month, only late entries can add to what is old."""
    last, index = draft.snapshot.codec.unlinking, draft.snapshot.tables.index
    if last is None or last.before < before:
        return any(day < before.toordinal() for _, day in _entries(draft))
    if index.positions_after("Undo", last.upto):  # It may have taken back a loan's last step.
        return True
    return any(at > last.upto and day < before.toordinal() for at, day in _entries(draft))


def _linked(draft: Draft) -> list[int]:
    """The positions of the events that have not lost all their links, in the order of places."""
    codec = draft.snapshot.codec
    last, secrets = codec.unlinking, codec.kept.secrets
    upto, before = (last.upto, last.before.toordinal()) if last else (0, 0)
    found = sorted(at for at, day in _entries(draft) if at > upto or day >= before or at in secrets)
    places = {
        at: draft.event(at).replaces for at in found if draft.snapshot.tables.place_of(at) != at
    }
    return sorted(found, key=lambda at: places.get(at) or at)


def _versions(draft: Draft, positions: list[int]) -> Iterator[EventVersion]:
    for position in positions:
        stored = draft.stored_at(position)
        fields = draft.snapshot.codec.fields(stored)
        place = fields.get("replaces", position)
        counts = version_at(draft.snapshot.tables, place) == position
        yield EventVersion(position, place, counts, EVENTS[stored.topic], fields)
