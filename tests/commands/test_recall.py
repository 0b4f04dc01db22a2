"""The command behind any event can be recovered, which is what lets `correct` serve them all."""

import tarfile
from pathlib import Path

import pytest
import random_commands
from msgspec.structs import replace

from stackroom import Library
from stackroom.commands.amending.recovering import RecoveredCommand, same
from stackroom.domain.core.messages import Event
from stackroom.projections.dispatch import COMMANDS
from stackroom.store.tables.revision import Revision

RELEASED = Path(__file__).parents[1] / "released" / "1.0.0" / "library.tar.gz"


def not_reproduced(library):
    """The events that their recovered commands do not give again, and the types that were tried."""
    tried = set()

    def check(snapshot):
        tables = snapshot.tables
        # A late entry may undo earlier ones, which those in between were decided on.
        undone = [
            range(min(swap.position for swap in snapshot.event(at).swaps), at)
            for at, _ in tables.index.entries("Undo")
        ]
        for position, _ in (each for name in COMMANDS for each in tables.index.entries(name)):
            event = snapshot.event(position)
            tried.add(event.name)
            # A forgotten person's details are gone, and cannot be given again.
            if (
                tables.place_of(position)
                and getattr(event, "details", True)
                and not event.permanent
            ):
                again = RecoveredCommand(
                    event, position, Revision(tables).original(position), tables
                ).original
                is_same = isinstance(again, Event) and same(again, event)
                if not is_same and not any(position in span for span in undone):
                    yield event, again

    return library._workspace.read(lambda each: list(check(each))), tried


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 8))]
)
def test_every_event_comes_out_again_from_its_recovered_command(library, seed):
    for batch in random_commands.batches(seed):
        library.submit(batch, keep_going=True)
    failures, tried = not_reproduced(library)
    assert failures == []
    assert len(tried) > 90


@pytest.mark.slow
def test_so_does_every_event_that_the_first_release_stored(tmp_path):
    with tarfile.open(RELEASED) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path)
    with Library(tmp_path) as library:
        failures, tried = not_reproduced(library)
    # Where two patterns predict one number, that release took the date of either.
    failures = [
        (event, again)
        for event, again in failures
        if not (event.name == "ReceiveIssue" and isinstance(again, Event))
        or not same(replace(again, issue_date=event.issue_date), event)
    ]
    # A letter is kept word for word, and those written today say more. That release also missed
    # skipped parts and numbers, and it claimed one issue, 2:1, that stood in a back volume.
    failures = [
        (event, again)
        for event, again in failures
        if event.name != "SendReminders"
        or not isinstance(again, Event)
        or {(x.volume, x.number) for x in set(event.reminders) - set(again.reminders)}
        - {("2", "1")}
    ]
    # A run of reminders that found none due does not show which journal it was limited to.
    assert [event for event, _ in failures if getattr(event, "reminders", None) != ()] == []
    assert len(tried) == 111
