"""Vouchers, which gather charges and pay them."""

from simulation.model.core import natural, on_trust, report, rule
from simulation.model.funds import in_open_year, move, year


@rule
def set_order_policy(m, require_approval):
    m.set("policy", "orders", require_approval=require_approval)


def unvouched(m, vendor):
    """On no voucher on the command's day, and on none since."""
    lines = m.now.all("charge", vendor=vendor, voucher=None)
    return [line for line in lines if max(line["day"], line["freed"] or line["day"]) <= m.day]


def gather(m, code, vendor):
    lines = unvouched(m, vendor)
    waiting = m.now.all("charge", vendor=vendor, voucher=None)
    m.refuse(not lines, "out-of-order" if waiting else "invalid")
    total = sum(line["amount"] for line in lines)
    voucher = m.add("voucher", code, vendor=vendor, total=total, status="prepared")
    for line in lines:
        m.write("charge", line["id"], voucher=voucher)


@rule
def prepare_voucher(m, vendor, voucher=None):
    gather(m, voucher or m.next_code("voucher"), m.find("supplier", vendor)["id"])


@on_trust
def prepare_all_vouchers(m):
    m.decide()
    for vendor in m.now.all("supplier"):
        lines = unvouched(m, vendor["id"])
        if lines and sum(line["amount"] for line in lines) >= 0:
            gather(m, m.next_code("voucher"), vendor["id"])


def settle(m, voucher, sign):
    for line in m.now.all("charge", voucher=voucher["id"]):
        move(m, "invoiced", line["amount"], line["shares"], -sign)
        move(m, "paid", line["amount"], line["shares"], sign)


def unpaid_voucher(m, code):
    voucher = m.find("voucher", code)
    m.refuse(voucher["status"] == "paid", "already-paid")
    m.refuse(voucher["status"] == "void", "void")
    return voucher


@rule
def approve_voucher(m, voucher):
    record = unpaid_voucher(m, voucher)
    m.refuse(record["status"] == "approved", "duplicate")
    m.change("voucher", record, status="approved")


@rule
def pay_voucher(m, voucher):
    in_open_year(m)
    record = unpaid_voucher(m, voucher)
    required = m.then.get("policy", "orders", "require_approval")
    m.refuse(required and record["status"] == "prepared", "not-approved")
    m.change("voucher", record, status="paid", year=year(m))
    settle(m, record, 1)


@rule
def void_voucher(m, voucher):
    record = m.find("voucher", voucher)
    paid = record["status"] == "paid"
    if paid:
        in_open_year(m)
    years = [line["shares"].year for line in m.now.all("charge", voucher=record["id"])]
    m.refuse(paid and max(record["year"], min(years)) < year(m), "already-paid")
    m.refuse(record["status"] == "void", "void")
    m.change("voucher", record, status="void")
    if paid:
        settle(m, record, -1)
    for line in m.now.all("charge", voucher=record["id"]):
        m.write("charge", line["id"], voucher=None, freed=m.day)


@report("vouchers")
def vouchers(cut):
    for each in sorted(cut.all("voucher"), key=lambda x: natural(x["code"])):
        vendor = cut["supplier"][each["vendor"]]["code"]
        yield {"voucher": each["code"], "vendor": vendor} | {
            x: each[x] for x in ("total", "status")
        }
