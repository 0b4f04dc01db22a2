"""Eight loan desks at once, over HTTP, on a long history. Its one argument is the event count."""

import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import urlencode

from stackroom import Library
from stackroom.bench.history import write_history
from stackroom.services.accounts import Accounts

DESKS, MOST_CHARGES_A_DESK, BOOKS_A_BORROWER = 8, 50, 5
PASSWORD = "for the benchmark"
# The mean wait between one desk's scans, in seconds. A quick hand scans a book a second.
PACES = {"a scan a second at each desk": 1.0, "no pause between scans": 0.0}


@dataclass(frozen=True)
class Charge:
    accession: str
    person: str
    written: float  # Seconds until the server said that it was on disk.
    shown: float  # Seconds until the borrower's page had come too.


class Desk:
    """Makes the requests that the Lend page does."""

    def __init__(self, address: str, name: str) -> None:
        self._cookie = self._page = ""
        self._connection = HTTPConnection(address)
        self._get("/sign-in")
        self._post("/sign-in", name=name, password=PASSWORD)
        self._get("/lend")

    def charge(self, accession: str, person: str) -> Charge:
        start = time.perf_counter()
        location = self._post("/lend", person=person, scan=accession)
        written = time.perf_counter() - start
        self._get(location)
        if f"Charged book {accession} " not in self._page:
            raise RuntimeError(f"book {accession} was not charged")
        return Charge(accession, person, written, time.perf_counter() - start)

    def reconnect(self) -> None:
        """The server closes a connection that has been idle."""
        self._connection.close()

    def _get(self, path: str) -> None:
        self._request("GET", path, None)

    def _post(self, path: str, **fields: str) -> str:
        hidden = dict(re.findall(r'name="(_token|_id)" value="([^"]+)"', self._page)[::-1])
        return self._request("POST", path, urlencode(hidden | fields))

    def _request(self, method: str, path: str, body: str | None) -> str:
        self._connection.request(method, path, body, {"cookie": self._cookie})
        answer = self._connection.getresponse()
        self._page = answer.read().decode()
        self._cookie = answer.getheader("set-cookie", self._cookie).partition(";")[0]
        return answer.getheader("location", "")


@contextmanager
def serving(path: Path) -> Iterator[str]:
    line = [sys.executable, "-m", "stackroom", "-L", str(path), "serve", "--port=0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        try:
            yield server.stdout.readline().strip().rpartition("//")[2]
        finally:
            server.kill()  # Whatever it acknowledged must survive this.


def work(desk: Desk, books: list[str], people: list[str], pause: float) -> list[Charge]:
    dice, charges = random.Random(books[0]), []
    desk.reconnect()
    for place, book in enumerate(books):
        time.sleep(dice.uniform(0, 2 * pause))
        charges.append(desk.charge(book, people[place // BOOKS_A_BORROWER % len(people)]))
    return charges


def figures(seconds: list[float]) -> str:
    return f"median {median(seconds) * 1e3:.1f} ms, p95 {quantiles(seconds, n=20)[-1] * 1e3:.1f} ms"


def measure(library: Library) -> list[Charge]:
    out = {row["accession"] for row in library.report("loans").rows}
    free = [row["accession"] for row in library.report("book-08").rows]
    free = [accession for accession in free if accession not in out]
    people = [row["person"] for row in library.report("people").rows]
    count, charged = min(MOST_CHARGES_A_DESK, len(free) // DESKS // len(PACES)), []
    with serving(library.path) as address, ThreadPoolExecutor(DESKS) as threads:
        desks = [Desk(address, f"desk {number}") for number in range(DESKS)]
        for pace, pause in PACES.items():
            running = [
                threads.submit(
                    work, desk, [free.pop() for _ in range(count)], people[n::DESKS], pause
                )
                for n, desk in enumerate(desks)
            ]
            charges = [charge for each in running for charge in each.result()]
            print(f"{len(charges)} charges at {DESKS} desks, {pace}")
            print(f"  until on disk:           {figures([each.written for each in charges])}")
            print(f"  until the page has come: {figures([each.shown for each in charges])}")
            charged += charges
    return charged


def main(events: int = 1_000_000) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Library.create(Path(folder, "library")) as library,
    ):
        write_history(Path(folder, "history.jsonl"), events)
        print(
            f"A library of {library.submit_files(Path(folder, 'history.jsonl')).accepted:,} events"
        )
        for number in range(DESKS):
            Accounts(library.path).add(f"desk {number}", "staff", PASSWORD)
        charged = measure(library)
        loans = {(row["accession"], row["person"]) for row in library.report("loans").rows}
        lost = sum((each.accession, each.person) not in loans for each in charged)
        print(f"Lost after the server was killed: {lost} of {len(charged)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
