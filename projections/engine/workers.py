"""Spreading a long job over the computer's cores.

The workers are fresh interpreters. `multiprocessing` would either fork, which is unsafe in the
threaded web server, or run the caller's script again. A worker ends when its input is closed, so
none outlives a process that is killed.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from itertools import cycle
from typing import Generic, TypeVar

from stackroom.domain.core import wording

T = TypeVar("T")
R = TypeVar("R")

MOST_WORKERS = 4
YOUNG_OBJECTS = 200_000  # A task makes so many, and looking among them for cycles finds none.


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def map_in_workers(work: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
    """As `map`, for work that can be pickled and has no side effects."""
    count = min(usable_cores(), MOST_WORKERS)
    if count == 1:
        yield from map(work, tasks)
        return
    with ExitStack() as stack:
        workers = [stack.enter_context(closing(_Worker(work))) for _ in range(count)]
        busy: deque[_Worker[T, R]] = deque()
        for task, worker in zip(tasks, cycle(workers)):
            finished = [busy.popleft().result()] if len(busy) == count else []
            worker.begin(task)
            busy.append(worker)
            yield from finished
        yield from (worker.result() for worker in busy)


class _Worker(Generic[T, R]):
    """If its process fails in any way, the work is done here, where an error can be reported."""

    _task: T

    def __init__(self, work: Callable[[T], R]) -> None:
        self._work = work
        self._process: subprocess.Popen[bytes] | None = None
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable or "", "-P", "-m", __name__],
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )

    def begin(self, task: T) -> None:
        self._task = task
        if self._process and self._process.stdin:
            try:
                pickle.dump((wording.in_use(), self._work, task), self._process.stdin)
                self._process.stdin.flush()
            except (OSError, pickle.PickleError, AttributeError):
                self.close()

    def result(self) -> R:
        if self._process and self._process.stdout:
            try:
                result: R = pickle.load(self._process.stdout)
            except (OSError, EOFError, pickle.PickleError):
                self.close()
            else:
                return result
        return self._work(self._task)

    def close(self) -> None:
        if process := self._process:
            self._process = None
            with suppress(OSError), process:
                process.kill()


def _serve() -> None:
    gc.set_threshold(YOUNG_OBJECTS)
    while True:
        try:
            words, work, task = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        with wording.worded_by(words):
            sys.stdout.buffer.write(pickle.dumps(work(task)))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
