"""Decides when a request's thread starts, so that the desks' scans are not held up by pages.

Python runs one thread at a time. A write that shared it with eight pages would keep the writer's
lock nine times as long, and every other desk would queue behind it.
"""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any, TypeVar

T = TypeVar("T")

# Work that lasts longer than this, such as a long report or an import, is no longer waited for.
TURN_SECONDS = 0.05
# After each system call a scan must wait this long for a thread that is making a long report. It
# makes a hundred such calls, so Python's usual 5 ms would add up to half a second.
SWITCH_SECONDS = 0.0002


class Scheduler:
    """Writes start at once. Reads start one at a time, after the writes that are under way."""

    def __init__(self, turn_seconds: float = TURN_SECONDS) -> None:
        self._turn_seconds = turn_seconds
        self._turn = asyncio.Lock()
        self._recent_writes: set[asyncio.Future[Any]] = set()
        self._no_write = threading.Event()
        self._no_write.set()

    async def write(self, threads: Executor, work: Callable[[], T]) -> T:
        running = asyncio.get_running_loop().run_in_executor(threads, work)
        self._recent_writes.add(running)
        self._no_write.clear()
        try:
            await asyncio.wait([running], timeout=self._turn_seconds)
        finally:
            self._recent_writes.remove(running)
            if not self._recent_writes:
                self._no_write.set()
        return await running

    async def read(self, threads: Executor, work: Callable[[], T]) -> T:
        async with self._turn:
            if self._recent_writes:
                await asyncio.wait(self._recent_writes, timeout=self._turn_seconds)
            running = asyncio.get_running_loop().run_in_executor(threads, work)
            await asyncio.wait([running], timeout=self._turn_seconds)
        return await running

    def give_way(self) -> None:
        """For a read's thread, between its steps: wait for the writes that have come meanwhile."""
        self._no_write.wait(self._turn_seconds)
