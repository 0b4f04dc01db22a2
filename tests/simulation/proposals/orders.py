"""Funds, orders and vouchers."""

from decimal import Decimal


def propose(d, now):
    fund, vendor = {"fund": d.code(now.all("fund"))}, {"vendor": d.code(now.all("supplier"))}
    yield from budgeting(d, now, fund)
    yield from ordering(d, now, fund | vendor)
    invoice = {"invoice": f"I{d.randint(1, 3)}", **d.maybe(0.2, currency="EUR")}
    amount = d.choice([d.amount(60), d.amount(60), "-" + d.amount(20), "10.00", "1.005"])
    yield 6, "RecordInvoice", fund | vendor | invoice | {"amount": amount}
    lines = [
        {"amount": d.amount(40), "fund": d.code(now.all("fund"))} for _ in range(d.randint(1, 3))
    ]
    postage = d.amount(5)
    total = (
        sum(Decimal(line["amount"]) for line in lines) + Decimal(postage) + d.choice([0, 0, 0, 1])
    )
    whole = {
        "invoice": f"E{d.randint(1, 20)}",
        "lines": lines,
        "postage": postage,
        "total": str(total),
    }
    yield 3, "EnterInvoice", vendor | whole
    yield 1, "SetInvoiceSender", vendor | {"sender": "S"}
    voucher = {"voucher": d.code(now.all("voucher")[-4:])}
    yield 7, "PrepareVoucher", vendor | d.maybe(0.3, voucher=f"X{d.randint(1, 30)}")
    yield 1, "PrepareAllVouchers", {}
    yield 3, "ApproveVoucher", voucher
    yield 6, "PayVoucher", voucher
    yield 3, "VoidVoucher", voucher
    yield 1, "SetOrderPolicy", {"require_approval": d.random() < 0.3}


def budgeting(d, now, fund):
    code, other, amount = f"F{d.randint(1, 4)}", d.code(now.all("fund")), {"amount": d.amount(300)}
    yield 1 if len(now["fund"]) > 1 else 99, "AddFund", {"fund": code, "name": code}
    yield 1, "ChangeFund", fund | d.one_of(new_fund=f"F{d.randint(1, 6)}", name=d.name())
    yield 7, "AllocateFund", fund | {"amount": d.choice(["", "", "", "-"]) + d.amount(400)}
    yield 3, "TransferFunds", {"from_fund": fund["fund"], "to_fund": other} | amount
    total = {"total": d.choice(["allocated", "encumbered", "paid"]), "comment": "Audit"}
    action = {"action": d.choice(["add", "subtract", "replace"])}
    yield 1, "CorrectFund", fund | total | action | amount
    shares = [fund | {"parts": d.randint(1, 3)}, {"fund": other, "parts": d.randint(1, 3)}]
    yield 1, "SetMatchingFunds", fund | d.maybe(shares=shares)
    yield 1, "SetExchangeRate", {"currency": "EUR", "rate": f"1.{d.randint(1, 9999):04}"}
    yield 1, "OpenYear", d.maybe(0.8, percent=d.randint(90, 110))
    yield 1, "CloseYear", d.maybe(carry_balance=True)


def ordering(d, now, source):
    terms = d.maybe(copies=d.randint(0, 8), discount=d.randint(0, 45), author=d.name())
    terms |= d.maybe(0.3, order=f"X{d.randint(1, 30)}", overdraw=True)
    yield 12, "PlaceOrder", source | terms | {"title": d.name(), "price": d.amount(40)}
    order, cost = {"order": d.code(now.all("order")[-5:])}, {"cost": d.amount(60)}
    receipt = cost | {"invoice": f"R{d.randint(1, 4)}", **d.maybe(copies=d.randint(1, 2))}
    yield 10, "ReceiveOrder", order | receipt
    yield 2, "CancelOrder", order
    yield 2, "ReopenOrder", order
    yield 2, "ChangeOrder", order | d.one_of(price=d.amount(40), notes=d.name())
    yield 2, "UndoReceipt", order
    yield 2, "ShelveOrder", order | {"copies": 1, "accessions": [str(d.randint(20, 30))]}
    yield 1, "ClaimOrder", order
    yield 1, "DescribeOrder", order | {"pages": d.name()}
    yield 1, "ClaimLateOrders", {}
    yield 1, "RecordVendorReport", order | {"report": d.choice(["searching", "sold"])}
    yield 1, "PlaceStandingOrder", source | {"order": "S1", "title": "A Series"}
    item = {"order": f"S1-{d.fresh()}", "invoice": f"S{d.fresh()}", "volume": d.fresh()}
    yield 1, "ReceiveStandingItem", {"standing_order": "S1"} | item | cost
    request = {"request": str(d.randint(1, 4))}
    yield 1, "RequestBook", request | {"title": d.name()}
    yield 1, "DeclineRequest", request
