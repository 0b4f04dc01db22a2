"""An amendment finds the events to project again only if projections keep to one rule."""

import pytest
import random_commands

from stackroom.domain.core.shapes import serials_in
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.engine.refold import record_in, rehearse
from stackroom.store.tables.revision import Rehearsal, Revision


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
def test_a_projection_reads_only_rows_that_it_writes_or_that_its_event_names(
    library, monkeypatch, seed
):
    for batch in random_commands.batches(seed):
        library.submit(batch, keep_going=True)
    reads, get, scan = [], Rehearsal._version, Rehearsal._versions

    def noting_get(self, rows, key):
        reads.append((rows.spec, key))
        return get(self, rows, key)

    def noting_scan(self, rows, prefix, since):
        reads.append((rows.spec, prefix))
        return scan(self, rows, prefix, since)

    monkeypatch.setattr(Rehearsal, "_version", noting_get)
    monkeypatch.setattr(Rehearsal, "_versions", noting_scan)

    def unfollowed(snapshot):
        tables, found, checked = snapshot.tables, set(), 0
        for position, _ in (each for name in COMMANDS for each in tables.index.entries(name)):
            if tables.place_of(position):
                event = snapshot.event(position)
                reads.clear()
                writes = rehearse(event, position, Revision(tables).original(position)).writes
                named, checked = serials_in(type(event))(event), checked + len(reads)
                found |= {
                    (event.name, table.name)
                    for table, key in reads
                    if (table, key) not in writes
                    and table.role not in ("global", "counter")
                    and record_in(key) not in named
                }
        assert checked > 1000
        return found

    assert library._workspace.read(unfollowed) == set()
