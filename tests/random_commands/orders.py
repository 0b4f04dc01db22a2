"""Orders are numbered by the week of their date, so that later steps find one that is under way."""

from decimal import Decimal

from random_commands import books
from stackroom.domain.books.records import BOOKS
from stackroom.domain.orders.charge_records import CHARGES, INVOICE_LINES, ON_VOUCHER, VOUCHERS
from stackroom.domain.orders.encumbrance import cost_of
from stackroom.domain.orders.ledger import CLOSINGS, OPENINGS, POSTINGS
from stackroom.domain.orders.records import ORDERS
from stackroom.history.ledger_check import imbalances

FUNDS = ("F1", "F2", "F3")
REPORTS = ("searching", "out-of-print", "out-of-stock", "sold", "will-supply", "cancelled")
REPORT_OPTIONS = {"fund-statement": {"fund": "F1"}}


def command(name, /, **fields):
    return {"type": name, **fields}


def opening(dice):
    return [
        *(command("AddFund", fund=fund, name=fund, department=f"D{fund[1]}") for fund in FUNDS),
        *(command("AllocateFund", fund=fund, amount=2000) for fund in FUNDS),
        command("PlaceStandingOrder", order="S1", title="Series", vendor="V1", fund="F1"),
        command("SetOrderPolicy", claim_days=10),
    ]


def recent(dice, days=7):
    return f"W{dice.day.toordinal() // days - dice.choice([0, 0, 1, 2])}"


def sometimes(dice, chance, **fields):
    return fields if dice.random() < chance else {}


def invoice(dice):
    return {
        "invoice": dice.randint(1, 30),
        **sometimes(dice, 0.3, postage=dice.amount(5)),
        **sometimes(dice, 0.2, currency="EUR", rate=f"1.{dice.randint(1, 9999):04}"),
    }


def shares(dice):
    return [{"fund": fund, "parts": dice.randint(1, 3)} for fund in FUNDS[: dice.randint(1, 3)]]


def placing(dice):
    order = recent(dice)
    yield command(
        "PlaceOrder",
        title=f"Title {dice.randint(1, 9)}",
        vendor=dice.supplier(),
        fund=dice.fund(),
        price=dice.amount(),
        copies=dice.randint(1, 4),
        overdraw=dice.random() < 0.7,
        **sometimes(dice, 0.8, order=order),
        **sometimes(dice, 0.5, discount=dice.randint(0, 45)),
        **sometimes(dice, 0.2, currency="EUR"),
        **sometimes(dice, 0.2, shares=shares(dice)),
        **sometimes(dice, 0.3, requester=dice.person()),
    )
    if dice.random() < 0.4:
        yield describing(dice, order)
    if dice.random() < 0.6:
        yield from dice.choice([receiving, following_up])(dice, order)


def describing(dice, order):
    marc = f'{{"leader":"","fields":[{{"001":"{dice.randint(1, 9)}"}}]}}'
    return command(
        "DescribeOrder",
        order=order,
        pages=dice.randint(1, 500),
        **sometimes(dice, 0.5, call_number=f"QC{dice.randint(1, 9)}", marc=marc),
        **sometimes(dice, 0.4, subjects=[books.code(dice)]),
    )


def requesting(dice):
    request = recent(dice)
    wanted = {"title": "Wanted", "requester": dice.person(), "fund": dice.fund()}
    yield command("RequestBook", request=request, price=dice.amount(), **wanted)
    yield dice.choice(
        [
            command("DeclineRequest", request=request),
            command("PlaceOrder", request=request, vendor="V1", order=recent(dice)),
        ]
    )


def receiving(dice, order=None):
    order = order or recent(dice)
    copies = sometimes(dice, 0.6, copies=1)
    yield command("ReceiveOrder", order=order, cost=dice.amount(), **copies, **invoice(dice))
    step = dice.choice(["ShelveOrder", "ShelveOrder", "UndoReceipt"])
    yield command(step, order=dice.choice([order, recent(dice)]))


def following_up(dice, order=None):
    order, report = order or recent(dice), dice.choice(REPORTS)
    change = dice.choice(
        [{"price": dice.amount()}, {"copies": 3}, {"fund": dice.fund()}, {"vendor": "V2"}]
    )
    promise = sometimes(dice, 0.3, promised=dice.near())
    steps = [
        command("ChangeOrder", order=order, **change),
        command("ClaimOrder", order=order),
        command("ClaimLateOrders"),
        command("RecordVendorReport", order=order, report=report, **promise),
        command("CancelOrder", order=order),
    ]
    yield from dice.sample(steps, 2)


def invoicing(dice):
    amount = dice.choice(["", "", "-"]) + dice.amount()
    who = {"vendor": dice.supplier(), "fund": dice.fund()}
    journal = sometimes(dice, 0.3, journal=dice.journal())
    yield command("RecordInvoice", amount=amount, **who, **journal, **invoice(dice))
    if dice.random() < 0.4:
        item = {"volume": dice.randint(1, 9), "order": recent(dice), "cost": dice.amount()}
        yield command("ReceiveStandingItem", standing_order="S1", **item, **invoice(dice))


def invoicing_apart(dice):
    """A whole invoice, before or after its order's copies, and perhaps a voucher for it alone."""
    order, vendor, number = (
        recent(dice, 3) + "A",
        dice.choice(["V1", "V2"]),
        f"E{dice.randint(1, 999)}",
    )
    terms = {
        "vendor": vendor,
        "fund": dice.fund(),
        "price": dice.amount(),
        "copies": dice.randint(1, 3),
    }
    yield command("PlaceOrder", order=order, title="Apart", overdraw=True, **terms)
    lines = [
        {"amount": dice.amount(), "order": order, **sometimes(dice, 0.3, copies=1)},
        {"amount": dice.choice(["", "-"]) + dice.amount(), "fund": dice.fund()},
        {"amount": dice.amount(), "fund": dice.fund(), "journal": dice.journal()},
    ][: dice.randint(1, 3)]
    tax, postage, discount = (Decimal(dice.amount(2)) for _ in range(3))
    total = sum(Decimal(line["amount"]) for line in lines) + tax + postage - discount
    more = {
        "tax": str(tax),
        "postage": str(postage),
        "discount": str(discount),
        "total": str(total),
    }
    more |= sometimes(dice, 0.2, currency="EUR", rate="1.0835")
    more |= sometimes(dice, 0.1, fiscal_year=dice.randint(1, 3))
    steps = [
        command("EnterInvoice", vendor=vendor, invoice=number, lines=lines, **more),
        command("ReceiveOrder", order=order, **sometimes(dice, 0.5, copies=1)),
        command(dice.choice(["ShelveOrder", "UndoReceipt", "CancelOrder"]), order=order),
    ]
    yield from dice.sample(steps, 3)
    yield dice.choice(
        [
            command("PrepareVoucher", vendor=vendor, voucher=recent(dice, 20), invoices=[number]),
            command("ReopenOrder", order=order),
            command("SetInvoiceSender", sender="S", vendor=vendor, fund=dice.fund()),
        ]
    )


def paying(dice):
    voucher = recent(dice, 20)
    yield command("PrepareVoucher", vendor=dice.supplier(), voucher=voucher)
    for step, chance in (("ApproveVoucher", 0.5), ("PayVoucher", 0.8), ("VoidVoucher", 0.3)):
        if dice.random() < chance:
            yield command(step, voucher=dice.choice([voucher, voucher, dice.randint(1, 6)]))
    if dice.random() < 0.2:
        yield command("PrepareAllVouchers")


def budgeting(dice):
    fund, amount = dice.fund(), dice.amount(200)
    correction = {
        "total": dice.choice(["allocated", "encumbered", "paid"]),
        "action": dice.choice(["add", "subtract", "replace"]),
    }
    steps = [
        command("AllocateFund", fund=fund, amount=amount, bonus=dice.random() < 0.5),
        command("TransferFunds", from_fund=fund, to_fund=dice.fund(), amount=amount),
        command("CorrectFund", fund=fund, amount=amount, comment="Audit", **correction),
        command("ChangeFund", fund="F3", retired=dice.random() < 0.3),
        command("SetMatchingFunds", fund="F1", **sometimes(dice, 0.7, shares=shares(dice))),
        command("SetExchangeRate", currency="EUR", rate=f"1.{dice.randint(1, 99)}"),
        command("SetOrderPolicy", require_approval=dice.random() < 0.3),
    ]
    yield from dice.sample(steps, 3)
    if dice.random() < 0.1:
        yield command("OpenYear", **sometimes(dice, 0.8, percent=dice.randint(90, 110)))
    elif dice.random() < 0.15:
        yield command("CloseYear", carry_balance=dice.random() < 0.5)
        yield from (command("AllocateFund", fund=fund, amount=2000) for fund in FUNDS)


def propose(dice):
    stories = (placing, requesting, receiving, following_up, invoicing, paying, budgeting)
    chosen = [story for story in stories if dice.random() < 0.3]
    chosen += [invoicing_apart] if dice.random() < 0.2 else []
    return [each for story in chosen for each in story(dice)]


def check(state, day):
    assert imbalances(state) == []
    for order in ORDERS.all(state):
        assert order.encumbered == cost_of(state, order.terms, order.uninvoiced)
        assert 0 <= len(order.books) <= order.received <= order.terms.copies
        days = [order.added, *(receipt.date for receipt in order.receipts), day]
        assert days == sorted(days)
        assert all(state.get(CHARGES, each.charge) for each in order.charged)
        assert all(state.get(BOOKS.records, book) for book in order.books)
    live = [voucher for voucher in VOUCHERS.all(state) if not voucher.voided]
    on_vouchers = sorted((charge, v.serial) for v in live for charge in v.bill.charges)
    assert on_vouchers == state.scan(ON_VOUCHER)
    assert all(state.get(CHARGES, charge) for charge, _ in on_vouchers)
    assert len(state.scan(INVOICE_LINES)) == len(state.scan(CHARGES))
    closed = {year: closing.date for year, closing in state.scan(CLOSINGS)}
    opened = {year + 1: day for year, day in closed.items()}
    opened |= {opening.year: opening.date for _, opening in state.scan(OPENINGS)}
    for (year, _), posting in state.scan(POSTINGS):
        assert opened.get(year, posting.date) <= posting.date <= closed.get(year, day)
