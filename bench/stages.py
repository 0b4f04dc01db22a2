"""Where the time of `submit` and `rebuild` goes, by sampling the stack of an unaltered run."""

import gc
import os
import signal
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

from stackroom import Library
from stackroom.commands import processor, repeats
from stackroom.commands.generation import Draft
from stackroom.formats.reading.batch import read_commands
from stackroom.projections.engine.fold import Fold
from stackroom.store.log import chain
from stackroom.store.tables.index import Index
from stackroom.store.tables.present import StoredTables
from stackroom.store.tables.table_files import TableFile

OTHER = "The loop, and the rest"
# A sample counts towards the innermost of these functions that it falls within.
STAGES: dict[str, list[Callable[..., object]]] = {
    "Read and validate the commands": [read_commands],
    "Digests, for telling a repeat": [repeats.fingerprint, repeats.personal_digest],
    "Rules": [processor.Processor._event_for],
    "Read rows, for rules and projections": [
        StoredTables.get,
        StoredTables.need,
        StoredTables.changed,
    ],
    "Encode, hash, and write or read the log": [Draft.add, chain.Log.append, chain._checked_runs],
    "Decode events, and the projections' steps": [Fold.event],
    "Replace rows, keeping their past": [StoredTables.put, StoredTables.delete],
    "Index for the audit trail": [Index.add, Index.flush],
    "Checksum, write and sync the rows": [StoredTables.flush, TableFile.write, TableFile.sync],
    OTHER: [processor.Processor.take_all, Fold.replay],
}
_BY_CODE = {each.__code__: stage for stage, functions in STAGES.items() for each in functions}


def _sampled(work: Callable[[], object]) -> Counter[str]:
    """Microseconds of CPU time by stage."""
    spent, last = Counter[str](), time.process_time_ns()

    def sample(_: int, frame: FrameType | None) -> None:
        nonlocal last
        if frame and frame.f_lasti <= 0:  # Signals wait for the next call, which has cost nothing.
            frame = frame.f_back
        while frame and frame.f_code not in _BY_CODE:
            frame = frame.f_back
        now = time.process_time_ns()
        spent[_BY_CODE[frame.f_code] if frame else OTHER] += (now - last) // 1000
        last = now

    signal.signal(signal.SIGPROF, sample)
    signal.setitimer(signal.ITIMER_PROF, 0.002, 0.002)
    gc.disable()  # As the verbs do.
    try:
        work()
    finally:
        gc.enable()
        signal.setitimer(signal.ITIMER_PROF, 0)
    return spent


@contextmanager
def _on_one_core() -> Iterator[None]:
    """So that no work goes to another process, where it would not be sampled."""
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def profile(history: Path, events: int, folder: Path) -> list[list[str]]:
    """A row for each stage: its microseconds per event in `submit` and in `rebuild`."""
    with _on_one_core(), Library.create(folder) as library:
        both = _sampled(lambda: library.submit_files(history)), _sampled(library.rebuild)
    rows = [[stage, *(f"{each[stage] / events:.1f}" for each in both)] for stage in STAGES]
    return [*rows, ["Total", *(f"{each.total() / events:.1f}" for each in both)]]
