"""Proving that the projections are what the log says."""

from itertools import zip_longest

import msgspec

from stackroom.projections.snapshot import Snapshot
from stackroom.store.errors import Damaged
from stackroom.store.tables import Tables


class Verification(msgspec.Struct, frozen=True, kw_only=True):
    ok: bool
    generation: int
    events: int
    head: str  # The latest generation's hash, which vouches for all before it.
    problems: list[str]


def verify(snapshot: Snapshot) -> Verification:
    head, problems = snapshot.head, []
    try:
        with snapshot.replayed(head) as fresh:
            if not _alike(snapshot.tables, fresh):
                problems.append(
                    "the projections differ from a replay of the log; run `stackroom rebuild`"
                )
    except Damaged as damage:
        problems.append(str(damage))
    return Verification(
        ok=not problems,
        generation=head.number,
        events=head.position - head.number - 1,
        head=head.hash.hex(),
        problems=problems,
    )


def _alike(live: Tables, fresh: Tables) -> bool:
    return all(a == b for a, b in zip_longest(live.contents(), fresh.contents()))
