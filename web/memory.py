"""State that is kept in memory between requests, and is never written to disk."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import Generic, TypeVar

V = TypeVar("V")


class ExpiringCache(Generic[V]):
    """Keeps the latest `most` values, each for `seconds`. Threads may share it."""

    def __init__(
        self, most: int, seconds: float, now: Callable[[], float] = time.monotonic
    ) -> None:
        self._most, self._seconds, self._now = most, seconds, now
        self._values: OrderedDict[str, tuple[float, V]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> V | None:
        with self._lock:
            self._expire()
            return self._values[key][1] if key in self._values else None

    def put(self, key: str, value: V) -> None:
        with self._lock:
            self._values[key] = self._now(), value
            self._values.move_to_end(key)
            self._expire()

    def pop(self, key: str) -> V | None:
        with self._lock:
            self._expire()
            return self._values.pop(key)[1] if key in self._values else None

    def _expire(self) -> None:
        values, oldest = self._values, self._now() - self._seconds
        while values and (len(values) > self._most or next(iter(values.values()))[0] < oldest):
            values.popitem(last=False)


class Idempotency:
    """Remembers where each form led, so that one which is sent again is not carried out again."""

    def __init__(self) -> None:
        self._answers = ExpiringCache[str](1_000, 24 * 3600)
        self._lock = threading.Lock()

    def run_once(self, form_id: str, work: Callable[[], str]) -> str:
        with self._lock:
            answer = self._answers.get(form_id) or work()
            self._answers.put(form_id, answer)
            return answer


class Throttle:
    """Limits the attempts to sign in, for each name and each address."""

    MINUTES, TRIES_PER_NAME, TRIES_PER_ADDRESS = 5, 5, 20

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._by_name = ExpiringCache[int](100_000, self.MINUTES * 60, now)
        self._by_address = ExpiringCache[int](100_000, self.MINUTES * 60, now)
        self._lock = threading.Lock()

    def allows(self, name: str, address: str) -> bool:
        """The attempt is counted before it is checked, so parallel ones cannot beat the limit."""
        with self._lock:
            named, addressed = self._by_name.get(name) or 0, self._by_address.get(address) or 0
            if named >= self.TRIES_PER_NAME or addressed >= self.TRIES_PER_ADDRESS:
                return False
            self._by_name.put(name, named + 1)
            self._by_address.put(address, addressed + 1)
            return True

    def succeeded(self, name: str, address: str) -> None:
        with self._lock:
            self._by_name.pop(name)
            self._by_address.put(address, max((self._by_address.get(address) or 0) - 1, 0))
