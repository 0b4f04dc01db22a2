"""Funds. Each total is the sum of the dated movements in and out of it."""

from decimal import ROUND_HALF_UP, Decimal

from simulation.model.core import natural, on_trust, report, rule

CENT = Decimal("0.01")
TOTALS = ("allocated", "encumbered", "invoiced", "paid")


def rounded(amount):
    return amount.quantize(CENT, ROUND_HALF_UP)


def money(m, text):
    m.refuse(Decimal(text) % CENT, "invalid")
    return Decimal(text)


class Shares(dict):
    """Each fund's parts of a cost, and the fiscal year that the cost was entered in."""

    def __init__(self, parts, year):
        super().__init__(parts)
        self.year = year


def posting_year(m):
    opened = m.now.get("year", "next", "opened")
    return latest_year(m.now) if opened and opened <= m.day else year(m)


def latest_year(cut):
    return max(cut.get("year", key, "number", 1) for key in ("last", "next"))


def alone(m, fund):
    return Shares({fund: 1}, posting_year(m))


def totals(cut, fund, year):
    moves = cut.all("move", fund=fund, year=year)
    sums = {total: sum((move.get(total, 0) for move in moves), Decimal(0)) for total in TOTALS}
    return sums | {"balance": 2 * sums["allocated"] - sum(sums.values())}


def split(amount, shares):
    """Whole cents that add up; the odd ones go to the largest remainders, first come first."""
    cents, whole = int(abs(amount) / CENT), sum(shares.values())
    parts = {fund: cents * share // whole for fund, share in shares.items()}
    by_remainder = sorted(shares, key=lambda fund: -(cents * shares[fund] % whole))
    for fund in by_remainder[: cents - sum(parts.values())]:
        parts[fund] += 1
    return {fund: (part * CENT).copy_sign(amount) for fund, part in parts.items()}


def shares_of(m, fund):
    parts = m.then.get("matching", fund["id"], "shares") or {fund["id"]: 1}
    return Shares(parts, posting_year(m))


def move(m, total, amount, shares, sign=1):
    for fund, part in split(amount, shares).items():
        m.write(
            "move", fund=fund, day=m.day, year=max(shares.year, year(m)), **{total: sign * part}
        )


def in_open_year(m):
    m.not_before(m.now.get("year", "last", "closed"))


@rule
def add_fund(m, fund, name):
    m.add("fund", fund)


@rule
def change_fund(m, fund, new_fund=None, name=None):
    m.change("fund", m.find("fund", fund), new_fund)


@rule
def allocate_fund(m, fund, amount):
    in_open_year(m)
    record, amount = m.find("fund", fund), money(m, amount)
    m.decide()
    move(m, "allocated", amount, alone(m, record["id"]))


@rule
def transfer_funds(m, from_fund, to_fund, amount):
    in_open_year(m)
    giver, taker = (each["id"] for each in m.find_each(("fund", from_fund), ("fund", to_fund)))
    amount = money(m, amount)
    m.refuse(giver == taker, "invalid")
    m.refuse(amount > totals(m.now, giver, posting_year(m))["balance"], "insufficient-funds")
    m.decide()
    move(m, "allocated", -amount, alone(m, giver))
    move(m, "allocated", amount, alone(m, taker))


@on_trust
def correct_fund(m, fund, total, action, amount, comment):
    in_open_year(m)
    serial, amount = m.find("fund", fund)["id"], money(m, amount)
    m.decide()
    was = totals(m.then, serial, posting_year(m))[total]
    move(
        m,
        total,
        {"add": amount, "subtract": -amount, "replace": amount - was}[action],
        alone(m, serial),
    )


@on_trust
def set_matching_funds(m, fund, shares=()):
    record, *sharers = m.find_each(("fund", fund), *(("fund", x["fund"]) for x in shares))
    parts = {sharer["id"]: share["parts"] for sharer, share in zip(sharers, shares, strict=True)}
    m.decide()
    m.write("matching", record["id"], shares=parts)


@rule
def set_exchange_rate(m, currency, rate):
    m.decide()
    m.write("rate", currency, rate=Decimal(rate))


@rule
def close_year(m, carry_balance=False):
    in_open_year(m)
    m.not_before(*(each["day"] for each in m.now.all("move")))
    m.not_before(m.now.get("year", "next", "opened"))
    m.refuse(m.day == m.now.get("year", "last", "closed"), "duplicate")
    m.decide()
    for fund in m.now["fund"]:
        old = totals(m.now, fund, year(m))
        owed = {total: old[total] for total in ("encumbered", "invoiced")}
        cover = sum(owed.values()) + (old["balance"] if carry_balance else 0)
        m.write(
            "move", fund=fund, day=m.day, year=year(m) + 1, carried=True, allocated=cover, **owed
        )
    m.write("year", "last", closed=m.day, number=year(m) + 1)


@rule
def open_year(m, percent=0):
    in_open_year(m)
    m.refuse(latest_year(m.now) > year(m), "duplicate")
    m.decide()
    for fund in m.then["fund"]:
        moves = m.then.all("move", fund=fund, year=year(m), carried=None)
        given = max(Decimal(0), sum(each.get("allocated", 0) for each in moves))
        move(m, "allocated", rounded(given * percent / 100), Shares({fund: 1}, year(m) + 1))
    m.write("year", "next", opened=m.day, number=year(m) + 1)


def year(m):
    return m.now.get("year", "last", "number", 1)


@report("budget")
def budget(cut):
    for fund in sorted(cut.all("fund"), key=lambda x: natural(x["code"])):
        yield {"fund": fund["code"], **totals(cut, fund["id"], latest_year(cut))}
