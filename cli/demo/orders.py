"""Two fiscal years of buying books, with one of each thing that can happen to an order."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import count

from stackroom.cli.demo.story import READERS, Card, card, opening_day

FUNDS = (
    ("PHYS", "Physics books", "Physics", 1500),
    ("CHEM", "Chemistry books", "Chemistry", 1100),
    ("MATH", "Mathematics books", "Mathematics", 700),
    ("GRANT", "Example Foundation grant", "Mathematics", 500),
    ("SERIALS", "Periodicals", "Library", 9000),
)
SUBJECTS = (
    ("PHYS", "QC", ("Cold Atoms", "Slow Light", "Thin Films", "Dusty Plasmas", "Spin Glasses")),
    ("CHEM", "QD", ("Molten Salts", "Rare Earths", "Soft Crystals", "Ion Exchange", "Flames")),
    ("MATH", "QA", ("Knots", "Random Walks", "Finite Fields", "Stiff Equations", "Tilings")),
)
TITLES = ("A Primer of {}", "Lectures on {}", "{} Revisited", "The Handbook of {}")
AUTHORS = ("Basalt, B", "Flint, F", "Gneiss, G", "Jasper, J", "Marl, M", "Quartz, Q", "Slate, S")
PUBLISHERS = ("Nowhere University Press", "Imaginary Physical Society")
ORDER_COUNT, DAYS_APART, YEAR_DAYS = 56, 13, 365


def story(today: date) -> Iterator[Card]:
    start = opening_day(today)
    yield from _budget(start)
    accessions = count(500)
    for number in range(1, ORDER_COUNT + 1):
        yield from _order(number, start + timedelta(number * DAYS_APART), accessions)
    yield from _standing_order(start)
    yield from _vouchers(start)
    for back, title in enumerate(("Imaginary Numbers in Practice", "Glassblowing"), 1):
        wanted = {"title": title, "author": AUTHORS[back], "requester": READERS[back]}
        yield card("RequestBook", today - timedelta(back * 3), fund="CHEM", **wanted)


def _budget(start: date) -> Iterator[Card]:
    for fund, name, department, amount in FUNDS:
        yield card("AddFund", start, fund=fund, name=name, department=department)
        yield card("AllocateFund", start, fund=fund, amount=amount)
    yield card("SetMatchingFunds", start, fund="MATH", shares="MATH:1;GRANT:1")
    yield card("SetExchangeRate", start, currency="EUR", rate="1.0835")
    yield card("SetOrderPolicy", start, require_approval=True, claim_days=60)
    new_year = start + timedelta(YEAR_DAYS)
    yield card("CloseYear", new_year)
    for fund, _, _, amount in FUNDS:
        yield card("AllocateFund", new_year, fund=fund, amount=amount)
    spring, summer = new_year + timedelta(100), new_year + timedelta(190)
    yield card("AllocateFund", spring, fund="PHYS", amount=200, bonus=True, comment="Alumni gift")
    yield card("TransferFunds", summer, from_fund="PHYS", to_fund="CHEM", amount=150)
    correction = {"total": "paid", "action": "add", "amount": "12.00", "comment": "Bank charge"}
    yield card("CorrectFund", summer, fund="CHEM", **correction)
    credit = {"invoice": "CN-1", "amount": "-9.50", "description": "Damaged binding"}
    yield card("RecordInvoice", summer, vendor="V2", fund="PHYS", **credit)


def _order(number: int, day: date, accessions: Iterator[int]) -> Iterator[Card]:
    fund, shelf, topics = SUBJECTS[number % len(SUBJECTS)]
    author, price = AUTHORS[number % len(AUTHORS)], Decimal(2495 + number * 700 % 4500) / 100
    copies, abroad = 2 if number % 6 == 0 else 1, number % 5 == 0
    yield card(
        "PlaceOrder",
        day,
        order=number,
        title=TITLES[number % len(TITLES)].format(topics[number % len(topics)]),
        author=author,
        publisher=PUBLISHERS[number % 2],
        year=day.year,
        lccn=f"{day.year}9{number:05}",
        requester=READERS[number % len(READERS)],
        vendor="P2" if abroad else "V2",
        currency="EUR" if abroad else None,
        fund=fund,
        price=price,
        copies=copies,
    )
    if number % 16 == 1:
        yield card("RecordVendorReport", day + timedelta(20), order=number, report="sold")
    elif number in (43, 47):
        yield card("RecordVendorReport", day + timedelta(15), order=number, report="searching")
        if number == 43:
            yield card("ClaimOrder", day + timedelta(80), order=number)
    else:
        for copy in range(copies):
            came = day + timedelta(14 + number % 4 * 6 + abroad * 20 + copy * 30)
            invoice = {"invoice": f"A-{number}{copy}", "cost": price, "postage": abroad * 6}
            yield card("ReceiveOrder", came, order=number, copies=1, **invoice)
            book = {"call_number": f"{shelf}{170 + number} .{author[0]}{number} {day.year}"}
            shelved = came + timedelta(25)
            yield card("ShelveOrder", shelved, order=number, accessions=next(accessions), **book)


def _standing_order(start: date) -> Iterator[Card]:
    series = {"title": "Advances in Imaginary Optics", "publisher": PUBLISHERS[1]}
    yield card("PlaceStandingOrder", start, order="S1", vendor="P1", fund="PHYS", **series)
    for volume, days in ((14, 150), (15, 420), (16, 715)):
        day, order = start + timedelta(days), f"S1-{volume}"
        item = {"volume": f"v.{volume}", "invoice": f"S-{volume}", "cost": "95.00"}
        yield card("ReceiveStandingItem", day, standing_order="S1", order=order, **item)
        book = {"accessions": 600 + volume, "call_number": f"QC350 .A38 v.{volume}"}
        yield card("ShelveOrder", day + timedelta(90), order=order, **book)


def _vouchers(start: date) -> Iterator[Card]:
    """The main vendor is paid every other month, and the publishers now and then."""
    for number in range(1, 12):
        day = start + timedelta(number * 60)
        yield card("PrepareVoucher", day, vendor="V2", voucher=number)
        yield from _settled(number, day)
    for vendor, days, number in (("P1", 340, 12), ("P2", 340, 13), ("P2", 600, 14)):
        day = start + timedelta(days)
        yield card("PrepareVoucher", day, vendor=vendor, voucher=number)
        yield from _settled(number, day)
    yield card("PrepareVoucher", start + timedelta(720), vendor="V2", voucher=15)
    yield card("ApproveVoucher", start + timedelta(722), voucher=15)
    yield card("PrepareVoucher", start + timedelta(725), vendor="P1", voucher=16)


def _settled(voucher: int, prepared: date) -> Iterator[Card]:
    yield card("ApproveVoucher", prepared + timedelta(2), voucher=voucher)
    if voucher == 8:
        yield card("VoidVoucher", prepared + timedelta(4), voucher=voucher, comment="Wrong address")
    else:
        yield card("PayVoucher", prepared + timedelta(10), voucher=voucher, cheque=7000 + voucher)
