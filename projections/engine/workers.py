"""Spreading a long job over the computer's cores.

The workers are fresh interpreters. `multiprocessing` would either fork, which is unsafe in the
threaded web server, or run the caller's script again. A worker ends when its input is closed, so
none outlives a process that is killed.
"""

import fcntl
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, suppress
from itertools import cycle
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from stackroom.domain.core import wording

T = TypeVar("T")
R = TypeVar("R")

MOST_WORKERS = 4
TASKS_EACH = 3  # A worker has more in hand, so that it need not wait while the caller is busy.
SWITCH_SECONDS = 0.0002  # How long a worker goes on before it turns to a task that is arriving.
PIPE_BYTES = 1024**2  # Room for a result or more, where the system allows it.
NICENESS = 3  # The caller's part cannot be shared out, so it must not wait for a core.
YOUNG_OBJECTS = 200_000  # A task makes so many, and looking among them for cycles finds none.


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def start_interpreter(module: str) -> subprocess.Popen[bytes] | None:
    """Run a module in a new process, with pipes to and from it. None if that cannot be done."""
    process = None
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable or "", "-P", "-m", module],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        _widen(process)
    return process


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
            finished = [busy.popleft().result()] if len(busy) == count * TASKS_EACH else []
            worker.begin(task)
            busy.append(worker)
            yield from finished
        yield from (worker.result() for worker in busy)


class _Worker(Generic[T, R]):
    """If its process fails in any way, the work is done here, where an error can be reported."""

    def __init__(self, work: Callable[[T], R]) -> None:
        self._work = work
        self._tasks: deque[T] = deque()
        self._process = start_interpreter(__name__)

    def begin(self, task: T) -> None:
        self._tasks.append(task)
        if self._process and self._process.stdin:
            try:
                pickle.dump((wording.in_use(), self._work, task), self._process.stdin)
                self._process.stdin.flush()
            except (OSError, pickle.PickleError, AttributeError):
                self.close()

    def result(self) -> R:
        task = self._tasks.popleft()
        if self._process and self._process.stdout:
            try:
                result: R = pickle.load(self._process.stdout)
            except (OSError, EOFError, pickle.PickleError):
                self.close()
            else:
                return result
        return self._work(task)

    def close(self) -> None:
        if process := self._process:
            self._process = None
            with suppress(OSError), process:
                process.kill()


def _widen(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "linux" and process.stdin and process.stdout:
        for pipe in process.stdin, process.stdout:
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)


def _serve() -> None:
    """Tasks are received in a thread, or the caller and the worker could both be stuck writing."""
    with suppress(OSError):
        os.nice(NICENESS)
    gc.set_threshold(YOUNG_OBJECTS)
    sys.setswitchinterval(SWITCH_SECONDS)
    given: SimpleQueue[Any] = SimpleQueue()

    def receive() -> None:
        given.put(pickle.load(sys.stdin.buffer))

    def answer() -> None:
        words, work, task = given.get()
        with wording.worded_by(words):
            sys.stdout.buffer.write(pickle.dumps(work(task)))
        sys.stdout.buffer.flush()

    threading.Thread(target=_repeat, args=[receive]).start()
    _repeat(answer)


def _repeat(step: Callable[[], None]) -> None:
    """Any failure ends the whole process, as the end of its input does."""
    try:
        while True:
            step()
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve()
