"""One transaction for the many reads of a page, since opening one costs more than most reads."""

import threading
from collections.abc import Callable
from typing import TypeVar

from stackroom.projections.engine.fold import HEAD
from stackroom.store.log.chain import Generation
from stackroom.store.tables.present import StoredTables

T = TypeVar("T")


class Overtaken(Exception):
    """The log has gone beyond the shared tables. The caches follow it, and no longer serve them."""


class SharedRead(threading.local):
    """The tables that a thread's reads share, if any."""

    _tables: StoredTables | None = None

    def run(self, work: Callable[[], T], tables: StoredTables) -> T:
        outer, self._tables = self._tables, tables
        try:
            return work()
        finally:
            self._tables = outer

    def tables(self, log_head: Callable[[], Generation]) -> StoredTables | None:
        """With nothing read yet, so that a cache can tell which of them each read draws on."""
        if self._tables is None:
            return None
        if self._tables.need(HEAD, 0) != log_head():
            raise Overtaken
        return self._tables.reopened()
