"""A library with a large catalogue, and the readers, loans, orders and journals to go with it."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import cycle, islice
from pathlib import Path

from stackroom import Library
from stackroom.bench import marc
from stackroom.bench.catalogue import Language
from stackroom.bench.history import Card

FUNDS, VENDORS, MONTHS = 10, 20, 24
OPENED = date.today().replace(day=1) - timedelta(31 * MONTHS)


def build(path: Path, titles: int, samples: Path | None) -> None:
    records = islice(cycle(marc.samples(samples)), titles)
    catalogue = b"".join(map(marc.another_title, records, range(titles)))
    with Library.create(path) as library:
        library.import_files("books", ("catalogue.mrc", catalogue), date=OPENED, keep_going=True)
        add_the_rest(library, titles)


def add_the_rest(library: Library, titles: int) -> None:
    """For 200,000 titles: 10,000 readers, 4,000 books out, 5,000 orders and 1,000 journals."""
    dice, people = Language(), titles // 20
    for cards in (
        _people(dice, people),
        _loans(dice, titles, people),
        _orders(dice, titles // 40),
        _journals(dice, titles // 200, people),
        _odds_and_ends(dice, titles, people),
    ):
        # Some of the real records are of titles that cannot be lent.
        outcome = library.submit(list(cards), date=OPENED, keep_going=True)
        assert outcome.accepted > 4 * len(outcome.refused), outcome.refused[0]
    # Each scan at a desk is a batch of its own, and History lists batches.
    for accession in dice.sample(range(1, titles + 1), titles // 200):
        if library.do("ChargeBook", accession=accession, person=dice.randint(1, people)).accepted:
            library.do("DischargeBook", accession=accession)


def _days_ago(days: int) -> date:
    return date.today() - timedelta(days)


def _people(dice: Language, count: int) -> Iterator[Card]:
    for number in range(1, count + 1):
        email = f"reader{number}@example.org"
        yield {"type": "AddPerson", "person": number, "name": dice.name(), "email": email}


def _loans(dice: random.Random, titles: int, people: int) -> Iterator[Card]:
    """Four in five have come back. Of the rest, a tenth are overdue and a twentieth are wanted."""
    yield {"type": "SetLoanRule", "days": 28, "fine_per_day": "0.10"}
    for number, accession in enumerate(dice.sample(range(1, titles + 1), titles // 10)):
        book, is_out = {"accession": accession}, number % 5 == 0
        days = dice.randint(1, 31) if is_out else dice.randint(40, 700)
        person, back = dice.randint(1, people), _days_ago(days - dice.randint(1, 30))
        waiting = {**book, "person": person % people + 1}
        yield {"type": "ChargeBook", **book, "person": person, "date": _days_ago(days)}
        if number % 100 == 0 or number % 20 == 1:
            yield {"type": "PlaceHold", **waiting, "date": _days_ago(days)}
        if not is_out:
            yield {"type": "DischargeBook", **book, "date": back}
        elif number % 500 == 0:  # It now waits on the hold shelf.
            yield {"type": "DischargeBook", **book, "date": _days_ago(1)}
        if number % 20 == 1:  # A hold of the past, which was collected.
            yield {"type": "ChargeBook", **waiting, "date": back}
            yield {"type": "DischargeBook", **book, "date": back + timedelta(7)}


def _orders(dice: Language, count: int) -> Iterator[Card]:
    """The last tenth have yet to come, and the fiftieth before them have yet to be shelved."""
    for number in range(VENDORS):
        code = f"V{number}"
        yield {"type": "AddSupplier", "supplier": code, "name": dice.name(), "kind": "vendor"}
    for number in range(FUNDS):
        yield {"type": "AddFund", "fund": f"F{number}", "name": dice.phrase(1, 2)}
        yield {"type": "AllocateFund", "fund": f"F{number}", "amount": "900000.00"}
    for number in range(1, count + 1):
        on = {"date": _days_ago(700 - 700 * number // count)}
        source = {"vendor": f"V{number % VENDORS}", "fund": f"F{number % FUNDS}"}
        wanted = {"title": dice.phrase(2, 8), "isbn": _isbn(number), "price": "41.50"}
        yield {"type": "PlaceOrder", **wanted, **source, **on}
        if number <= count * 0.9:
            yield {"type": "ReceiveOrder", "order": number, "invoice": number, "cost": "39.95"} | on
        if number <= count * 0.88:
            yield {"type": "ShelveOrder", "order": number, "call_number": f"QC{number}", **on}
        if number <= count * 0.9 and number % 21 == 0:
            yield {"type": "PrepareVoucher", "vendor": source["vendor"], "voucher": number, **on}
            yield {"type": "PayVoucher", "voucher": number, **on}


def _isbn(number: int) -> str:
    digits = f"9780{number:08}"
    check = -sum(int(digit) * (3 if at % 2 else 1) for at, digit in enumerate(digits)) % 10
    return f"{digits}{check}"


def _journals(dice: Language, count: int, people: int) -> Iterator[Card]:
    """Monthlies, of which one issue in a hundred never came. One in five is routed to readers."""
    first_day = OPENED.replace(day=1)
    for number in range(count):
        journal = {"journal": f"J{number}"}
        bought = {"vendor": f"V{number % VENDORS}", "expires": _days_ago(-dice.randint(1, 365))}
        about = {"title": dice.phrase(2, 5), "frequency": "monthly"}
        yield {"type": "AddJournal", **journal, **about, **bought}
        if number % 5 == 0:
            readers = dice.sample(range(1, people + 1), 3)
            yield {"type": "AddDistribution", "people": readers, **journal}
        numbering = {"volume": "1", "number": "1", "per_volume": 12}
        yield {"type": "SetPattern", "first_date": first_day, **journal, **numbering}
        for month in range(MONTHS + 1):
            issue = {"volume": month // 12 + 1, "number": month % 12 + 1}
            if dice.random() > 0.01:
                day = OPENED + timedelta(31 * month)
                yield {"type": "ReceiveIssue", "date": day, **journal, **issue}


def _odds_and_ends(dice: Language, titles: int, people: int) -> Iterator[Card]:
    """Suggestions, loans from other libraries and deleted books."""
    for accession in dice.sample(range(1, titles + 1), titles // 2_000):
        on, person = {"date": _days_ago(0)}, dice.randint(1, people)
        yield {"type": "RequestBook", "title": dice.phrase(2, 8), "requester": person, **on}
        yield {"type": "RequestInterlibraryLoan", "title": dice.phrase(2, 8), "person": person} | on
        yield {"type": "DeleteBook", "accession": accession, **on}
