from stackroom.domain.orders.records import ORDERS

REPORT_OPTIONS = {}


def opening(dice):
    return [
        *({"type": "AddFund", "fund": fund, "name": fund} for fund in ("F1", "F2", "F3")),
        {"type": "AllocateFund", "fund": "F1", "amount": 5000},
    ]


def propose(dice):
    number = dice.randint(1, 9)
    return [
        {"type": "PlaceOrder", "title": "T", "vendor": "V1", "fund": "F1", "price": dice.amount()},
        {"type": "ReceiveOrder", "order": number, "invoice": number, "cost": dice.amount()},
        {"type": "PrepareVoucher", "vendor": "V1"},
        {"type": "PayVoucher", "voucher": dice.randint(1, 9)},
    ]


def check(state, day):
    assert all(order.encumbered >= 0 for order in ORDERS.all(state))
