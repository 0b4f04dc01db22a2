"""A seeded history of a working library, written as one batch of JSON Lines."""

import random
from collections import deque
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any, TypeAlias

import msgspec

Card: TypeAlias = dict[str, Any]

BOOKS, PEOPLE, JOURNALS, FUNDS, VENDORS = 22_000, 1_500, 1_000, 10, 5
FIRST_DAY, DAYS = date(2014, 1, 1), 3_650
LOAN_DAYS = 18  # As many books are out as makes a loan last about this long, at every size.
KEPT_LONGER = 0.05  # For twice as long, and so returned late.
LATE_RETURNS = 0.05  # Entered up to three days after they happened.
WORDS = "atomic thermal plasma lattice neutron optical fluid quantum reactor crystal field wave"


def write_history(path: Path, events: int, *, circulation_only: bool = False) -> None:
    """A history too short for the full collection gets a smaller one."""
    cards = _Story(events, circulation_only).cards(events)
    with path.open("wb") as file:
        file.writelines(msgspec.json.encode(card) + b"\n" for card in cards)


class _Story:
    def __init__(self, events: int, circulation_only: bool) -> None:
        scale = min(1, events / 100_000)
        self._dice = random.Random(1968)
        self._books, self._people = int(BOOKS * scale), int(PEOPLE * scale)
        self._journals = 0 if circulation_only else int(JOURNALS * scale)
        self._most_out = max((events - self._books) // 2 * LOAN_DAYS // DAYS, 2)
        self._on_shelf = list(range(1, self._books + 1))
        self._out: deque[tuple[int, date]] = deque()
        self._orders = self._issues = 0

    def cards(self, events: int) -> Iterator[Card]:
        opening = [{"date": FIRST_DAY, **card} for card in self._opening()]
        yield from opening
        work, done = events - len(opening), 0
        while done < work:
            day = FIRST_DAY + timedelta(done * DAYS // work)
            for card in self._step(day):
                if done < work:
                    done += 1
                    yield {"date": day, **card}

    def _title(self) -> str:
        return " ".join(self._dice.sample(WORDS.split(), 4)).capitalize()

    def _opening(self) -> Iterator[Card]:
        for number in range(1, self._people + 1):
            yield {"type": "AddPerson", "person": str(number), "name": f"Reader {number}"}
        for number in range(1, self._books + 1):
            yield {
                "type": "AddBook",
                "accession": str(number),
                "author": f"Author {self._dice.randint(1, 9000)}",
                "title": f"{self._title()} {number}",
                "call_number": f"QC{self._dice.randint(1, 999)} .A{number}",
            }
        if not self._journals:
            return
        yield {"type": "SetLoanRule", "days": 28, "fine_per_day": "0.10"}
        yield {"type": "SetClosedWeekdays", "weekdays": ["sun"]}
        for number in range(VENDORS):
            code = f"V{number}"
            yield {"type": "AddSupplier", "supplier": code, "name": code, "kind": "vendor"}
        for number in range(FUNDS):
            yield {"type": "AddFund", "fund": f"F{number}", "name": f"Fund {number}"}
            yield {"type": "AllocateFund", "fund": f"F{number}", "amount": "9000000.00"}
        for number in range(self._journals):
            journal = {"journal": f"J{number}"}
            yield {"type": "AddJournal", "title": self._title(), "frequency": "monthly"} | journal
            numbering = {"volume": "1", "number": "1", "per_volume": 12}
            yield {"type": "SetPattern", "first_date": FIRST_DAY, **journal, **numbering}

    def _step(self, day: date) -> Iterator[Card]:
        chance = self._dice.random()
        if self._journals and chance < 0.12 and self._issue_is_out(day):
            yield self._receipt()
        elif self._journals and chance > 0.98:
            yield from self._order()
        elif len(self._out) < self._most_out:
            yield self._charge(day)
        else:
            yield self._discharge(day)

    def _issue_is_out(self, day: date) -> bool:
        return self._issues // self._journals * 31 <= (day - FIRST_DAY).days

    def _receipt(self) -> Card:
        month, journal = divmod(self._issues, self._journals)
        self._issues += 1
        issue = {"volume": str(month // 12 + 1), "number": str(month % 12 + 1)}
        return {"type": "ReceiveIssue", "journal": f"J{journal}", **issue}

    def _order(self) -> Iterator[Card]:
        self._orders += 1
        number = self._orders
        source = {"vendor": f"V{number % VENDORS}", "fund": f"F{number % FUNDS}"}
        yield {"type": "PlaceOrder", "title": f"New title {number}", "price": "41.50", **source}
        if number > 50:
            earlier = str(number - 50)
            yield {"type": "ReceiveOrder", "order": earlier, "invoice": earlier, "cost": "39.95"}
        if number > 50 and number % 11 == 0:
            yield {"type": "PrepareVoucher", "vendor": source["vendor"], "voucher": str(number)}
            yield {"type": "PayVoucher", "voucher": str(number)}

    def _charge(self, day: date) -> Card:
        shelf, place = self._on_shelf, self._dice.randrange(len(self._on_shelf))
        shelf[place], shelf[-1] = shelf[-1], shelf[place]
        self._out.append((shelf.pop(), day))
        person = str(self._dice.randint(1, self._people))
        return {"type": "ChargeBook", "accession": str(self._out[-1][0]), "person": person}

    def _discharge(self, day: date) -> Card:
        if self._dice.random() < KEPT_LONGER:
            self._out.rotate(-1)
        book, charged = self._out.popleft()
        self._on_shelf.append(book)
        if self._dice.random() < LATE_RETURNS:
            day = max(charged, day - timedelta(self._dice.randint(1, 3)))
        return {"type": "DischargeBook", "accession": str(book), "date": day}
