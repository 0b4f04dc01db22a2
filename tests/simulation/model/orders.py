"""Orders, from placing to shelving, and the charges that they and invoices make."""

from decimal import Decimal

from simulation.model.books import describe
from simulation.model.core import on_trust, rule
from simulation.model.funds import (
    Shares,
    in_open_year,
    money,
    move,
    posting_year,
    rounded,
    shares_of,
    split,
    totals,
)


def encumbrance(order):
    return rounded(order["price"] * order["wanted"] * (100 - Decimal(order["discount"])) / 100)


def rewrite(m, order, step=None, **changes):
    """Release the whole encumbrance, and make it again on the new terms.

    The order remembers enough of this step for `forget_step`.
    """
    new = order | changes
    move(m, "encumbered", encumbrance(order), order["shares"], sign=-1)
    move(m, "encumbered", encumbrance(new), new["shares"])
    last = {"step": step, "before": order, "wrote": range(m.first_serial, m.serial + 1)}
    m.write("order", order["id"], changed=m.day, **last, **changes)


def forget_step(m, order):
    """The order as it was before its last step, whose money now never moved on any day."""
    for key in order["wrote"]:
        for table in "move", "charge":
            m.erase(table, key, day=order["changed"])
    return order["before"]


def free_date(m, order):
    """A late command that is accepted does away with the undone receipts that were in its way."""
    reversals = 0
    while m.refusal is None and (reversals or m.day < order["changed"]):
        if order["step"] == "reversal":
            reversals += 1
        elif order["step"] == "receipt" and reversals:
            reversals -= 1
        else:
            m.stop(True, "out-of-order")
        order = forget_step(m, order)
        m.write("order", order["id"], **order)
    return order


def order_named(m, code):
    order = free_date(m, m.find("order", code))
    m.not_before(order["changed"])
    m.allow(m.day < m.last_use(order["id"]), "out-of-order")  # Claimed, noted or shelved since.
    return order


def still_open(m, order):
    m.refuse(not order["wanted"], "cancelled" if order.get("cancelled") else "duplicate")


def charge(m, vendor, shares, amount, invoice, **more):
    move(m, "invoiced", amount, shares)
    line = {"vendor": vendor, "invoice": invoice, "amount": amount, "shares": shares}
    return m.write("charge", **line, **more, day=m.day, voucher=None, freed=None)


@rule
def place_order(m, title, vendor, fund, price, order=None, **more):
    in_open_year(m)
    supplier, record = m.find_each(("supplier", vendor), ("fund", fund))
    terms = {
        "price": money(m, price),
        "wanted": more.get("copies", 1),
        "discount": more.get("discount", 0),
        "shares": shares_of(m, record),
    }
    m.refuse(terms["wanted"] < 1, "invalid")
    for sharer, part in split(encumbrance(terms), terms["shares"]).items():
        short = part > totals(m.now, sharer, posting_year(m))["balance"]
        m.refuse(short and not more.get("overdraw"), "insufficient-funds")
    described = {"title": title, "author": more.get("author"), "receipts": []}
    described |= {"step": None, "cancelled": False, "dropped": 0}
    m.add("order", order or m.next_code("order"), vendor=supplier["id"], **terms, **described)
    move(m, "encumbered", encumbrance(terms), terms["shares"])


@rule
def receive_order(m, order, invoice, cost, copies=None):
    in_open_year(m)
    record, cost = order_named(m, order), money(m, cost)
    copies = copies or record["wanted"]
    still_open(m, record)
    m.refuse(copies > record["wanted"], "invalid")
    m.refuse(m.now.all("charge", order=record["id"], invoice=invoice), "duplicate")
    m.decide()
    line = charge(m, record["vendor"], record["shares"], cost, invoice, order=record["id"])
    receipts = [*record["receipts"], (line, copies)]
    rewrite(m, record, "receipt", wanted=record["wanted"] - copies, receipts=receipts)


@rule
def cancel_order(m, order):
    in_open_year(m)
    record = order_named(m, order)
    still_open(m, record)
    m.decide()
    rewrite(m, record, wanted=0, cancelled=True, dropped=record["wanted"])


@on_trust
def reopen_order(m, order):
    in_open_year(m)
    record = order_named(m, order)
    m.refuse(not record.get("cancelled"), "invalid")
    m.decide()
    rewrite(m, record, wanted=record["dropped"], cancelled=False)


@on_trust
def change_order(m, order, price=None, notes=None):
    """New notes move no money, so a late step may pass them, unless it changes them too."""
    record = order_named(m, order)
    if notes:
        m.set("order notes", record["id"])
        return
    m.decide()
    rewrite(m, record, price=Decimal(price))


@on_trust
def record_vendor_report(m, order, report):
    if report in ("sold", "cancelled"):
        cancel_order(m, order)
    else:
        m.find("order", order)
        m.decide()


@on_trust
def claim_late_orders(m):
    """Which were late is not modelled, so any open order may have been claimed."""
    m.decide()
    m.uses(*(order["id"] for order in m.now.all("order") if order["wanted"]))


@on_trust
def undo_receipt(m, order):
    in_open_year(m)
    record = order_named(m, order)
    m.stop(not record["receipts"], "invalid")
    *earlier, (key, copies) = record["receipts"]
    line = m.now["charge"][key]
    m.refuse(line["voucher"], "in-use")
    m.not_before(line["freed"])
    m.decide()
    move(m, "invoiced", -line["amount"], line["shares"])
    m.erase("charge", key)
    wanted = 0 if record.get("cancelled") else record["wanted"] + copies
    dropped = record["dropped"] + copies
    rewrite(m, record, "reversal", wanted=wanted, receipts=earlier, dropped=dropped)


@on_trust
def shelve_order(m, order, copies, accessions):
    record = m.find("order", order)
    m.vacant("book", *accessions)
    m.decide()
    if held := m.now.all("book", order=record["id"]):
        copy = {field: held[0].get(field) for field in ("title", "call_number", "loan_class")}
    else:
        copy = {"title": describe(m, record["title"], record["author"])}
    m.uses(copy["title"])
    m.add("book", *accessions, order=record["id"], **copy)


@on_trust
def place_standing_order(m, order, title, vendor, fund):
    supplier, record = m.find_each(("supplier", vendor), ("fund", fund))
    m.add("standing", order, vendor=supplier["id"], shares=shares_of(m, record))


@on_trust
def receive_standing_item(m, standing_order, order, invoice, cost, volume):
    in_open_year(m)
    record = m.find("standing", standing_order)
    m.decide()
    charge(m, record["vendor"], Shares(record["shares"], posting_year(m)), Decimal(cost), invoice)


@rule
def record_invoice(m, vendor, fund, invoice, amount, currency=None):
    in_open_year(m)
    supplier, record = m.find_each(("supplier", vendor), ("fund", fund))
    rate = m.then.get("rate", currency, "rate") if currency else 1
    m.stop(not rate, "invalid")
    # A line is known by what the invoice says, whatever the rate of exchange has become.
    line = {"invoice": invoice, "stated": (currency, money(m, amount)), "fund": record["id"]}
    m.refuse(m.now.all("charge", vendor=supplier["id"], **line), "duplicate")
    m.decide()
    charge(m, supplier["id"], shares_of(m, record), rounded(money(m, amount) * rate), **line)


@rule
def enter_invoice(m, vendor, invoice, total, lines, postage):
    """Only with lines that name a fund."""
    in_open_year(m)
    supplier, *funds = m.find_each(("supplier", vendor), *(("fund", x["fund"]) for x in lines))
    amounts = {at: Decimal(line["amount"]) for at, line in enumerate(lines)}
    m.refuse(sum(amounts.values()) + Decimal(postage) != Decimal(total), "invalid")
    m.refuse(m.now.all("charge", vendor=supplier["id"], invoice=invoice), "duplicate")
    m.decide()
    postages = split(Decimal(postage), {at: int(amount * 100) for at, amount in amounts.items()})
    for at, fund in enumerate(funds):
        charge(m, supplier["id"], shares_of(m, fund), amounts[at] + postages[at], invoice)


@rule
def set_invoice_sender(m, sender, vendor):
    m.find("supplier", vendor)
    m.decide()


@on_trust
def add_journal_payment(m, journal, payment, amount, invoice, fund=None):
    record, payer = m.find_each(("journal", journal), ("fund", fund))
    if payer:
        in_open_year(m)
    m.decide()
    if payer:
        then = m.then["journal"][record["id"]]
        charge(
            m, then["vendor"] or then["publisher"], shares_of(m, payer), Decimal(amount), invoice
        )
