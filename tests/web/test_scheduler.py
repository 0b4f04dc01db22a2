"""The order in which requests' threads start."""

import asyncio
import threading
from concurrent.futures import Executor, Future

from stackroom.web.scheduler import Scheduler


class HeldThreads(Executor):
    """Notes what has been started. Nothing ends until the test says so."""

    def __init__(self):
        self.started = {}

    def submit(self, work):
        return self.started.setdefault(work, Future())


async def settled():
    for _ in range(20):
        await asyncio.sleep(0)


def test_a_write_goes_before_reads_that_are_waiting():
    async def scenario():
        scheduler, threads = Scheduler(turn_seconds=3600), HeldThreads()
        requests = asyncio.gather(
            scheduler.read(threads, "first page"),
            scheduler.read(threads, "second page"),
            scheduler.write(threads, "scan"),
        )
        await settled()
        threads.started["first page"].set_result(1)
        await settled()
        assert list(threads.started) == ["first page", "scan"]
        threads.started["scan"].set_result(3)
        await settled()
        threads.started["second page"].set_result(2)
        assert await requests == [1, 2, 3]

    asyncio.run(scenario())


def test_work_that_outlasts_its_turn_is_not_waited_for():
    async def scenario():
        scheduler, threads = Scheduler(turn_seconds=0), HeldThreads()
        requests = asyncio.gather(
            scheduler.write(threads, "import"),
            scheduler.read(threads, "long report"),
            scheduler.read(threads, "page"),
        )
        await settled()
        assert list(threads.started) == ["import", "long report", "page"]
        for name, running in threads.started.items():
            running.set_result(name)
        assert await requests == ["import", "long report", "page"]

    asyncio.run(scenario())


def test_a_page_that_is_under_way_pauses_while_a_scan_is_saved():
    async def scenario():
        scheduler, threads, done = Scheduler(turn_seconds=3600), HeldThreads(), []
        await asyncio.to_thread(scheduler.give_way)  # With no write, it goes straight on.
        scan = asyncio.create_task(scheduler.write(threads, "scan"))
        await settled()
        page = threading.Thread(target=lambda: (scheduler.give_way(), done.append("page")))
        page.start()
        page.join(0.05)
        done.append("scan")
        threads.started["scan"].set_result(None)
        await scan
        page.join()
        assert done == ["scan", "page"]

    asyncio.run(scenario())
