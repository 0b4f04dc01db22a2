"""The server's own work between requests: delivering the outbox and running the daily jobs."""

import logging
import threading
from collections.abc import Callable

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.wording import worded_by
from stackroom.library import Library
from stackroom.services.mail.delivery import deliver_in_the_background
from stackroom.store.errors import LibraryError
from stackroom.web.wording import PageWording

PAUSE_SECONDS = 20.0


class Background:
    """A thread for each, so that a long backup holds up no mail."""

    def __init__(self, library: Library) -> None:
        self._library, self._stopping = library, threading.Event()
        self._threads = [
            threading.Thread(target=self._repeat, args=[work], daemon=True)
            for work in (self._deliver, self._run_jobs)
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Lets the message or the job in hand finish, so that none is left in doubt."""
        self._stopping.set()
        for thread in self._threads:
            if thread.is_alive():
                thread.join()

    def _deliver(self) -> None:
        deliver_in_the_background(self._library.outbox, self._stopping.is_set)

    def _run_jobs(self) -> None:
        self._library.jobs.run_due(self._stopping.is_set)

    def _repeat(self, work: Callable[[], None]) -> None:
        log, last_problem = logging.getLogger("stackroom"), ""
        while not self._stopping.is_set():
            try:
                with worded_by(PageWording()), self._library.in_its_time_zone():
                    work()
                last_problem = ""
            except Exception as error:  # The next turn may succeed, so the thread must live on.
                if str(error) != last_problem:
                    is_explained = isinstance(error, LibraryError | UsageError | OSError)
                    log.error("%s", error, exc_info=not is_explained)
                last_problem = str(error)
            self._stopping.wait(PAUSE_SECONDS)
