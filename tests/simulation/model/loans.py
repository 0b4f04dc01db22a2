"""Loans and fines.

Of holds the model knows only which titles and people have ever had one. For those alone it allows
the refusals that a queue can cause.
"""

from decimal import Decimal

from simulation.model.core import Cut, natural, on_trust, report, rule
from simulation.model.loan_rules import due_date, fine, next_open, terms_for

QUEUE = ("on-hold", "hold-waiting", "out-of-order")


def owed(cut, person):
    return sum((each["amount"] for each in cut.all("debt", person=person)), Decimal(0))


def least_owed(m, person):
    """On the command's day and every later one."""
    days = {m.day} | {day for _, day, _, _ in m.facts["debt"] if day > m.day}
    return min(owed(Cut(m.facts, day), person) for day in days)


def copy_named(m, accession):
    """The book and its loan. Each step of a copy comes after its last that still stands.

    A step that was taken back is in the way only if something else has come to depend on it.
    """
    book = m.find("book", accession)
    m.not_before(*m.now.get("step", book["id"], "standing", [])[-1:])
    m.allow(m.day < m.now.get("step", book["id"], "day", m.day), "out-of-order")
    m.allow(book["title"] in m.now["held"], *QUEUE)
    loan = m.now["loan"].get(book["id"])
    return book, loan


def step(m, book):
    m.write("step", book, day=m.day, standing=[*m.now.get("step", book, "standing", []), m.day])


def take_back_step(m, book, person):
    m.write("step", book, day=m.day, standing=m.now["step"][book]["standing"][:-1])
    m.takes_back_use(book, person)


def change_loan(m, loan, **changes):
    m.uses(loan["id"], loan["person"])
    m.write("loan", loan["id"], **changes)
    step(m, loan["id"])


def run_up(m, loan):
    return m.write("debt", person=loan["person"], amount=fine(m.then, loan))


def free_copy(m, accession, due=None, usable=None):
    book, loan = copy_named(m, accession)
    m.refuse(loan or m.now.get("aside", book["id"], "place") not in (None, usable), "on-loan")
    m.refuse(due and due < m.day, "invalid")
    return book


def check_card(m, person):
    m.refuse(m.then.get("block", person, "on"), "blocked")


def end_loan(m, loan):
    m.erase("loan", loan["id"])
    if loan["reserve"]:
        m.write("aside", loan["id"], place="reserve")


def waived(m, person, replacement):
    """A waiver or payment goes to a charge of just its amount, and otherwise to the oldest."""
    # A debt that moved in a merge keeps its first day.
    days = {key: day for _, day, key, fields in reversed(m.facts["debt"]) if fields}
    unpaid, forgiven, spare = {}, 0, 0
    for debt in sorted(m.now.all("debt", person=person), key=lambda x: (days[x["id"]], x["id"])):
        if debt["amount"] > 0:
            unpaid[debt["id"]] = max(debt["amount"] - spare, 0)
            spare = max(spare - debt["amount"], 0)
            continue
        left = -debt["amount"]
        exact = [key for key in unpaid if unpaid[key] == left]
        for key in [*([debt["of"]] if debt.get("of") in unpaid else exact), *unpaid]:
            part = min(left, unpaid[key])
            unpaid[key], left = unpaid[key] - part, left - part
            forgiven += part if debt.get("waiver") and key == replacement else 0
        spare += left
    return forgiven


def lend(m, book, person, due):
    then = m.then
    category, loan_class = then["person"][person]["category"], then["book"][book].get("loan_class")
    terms = terms_for(then, category, loan_class)
    fresh = {"charged": m.day, "renewals": 0, "recalled": False, "claimed": None}
    fresh["reserve"] = book in m.now["aside"]
    if fresh["reserve"]:
        terms = terms | {"days": min(terms["days"], 1), "until_term_end": False}
        m.erase("aside", book)
    m.write("loan", book, person=person, terms=terms, due=due or due_date(then, terms), **fresh)
    step(m, book)


@rule
def charge_book(m, accession, person, due=None):
    book, borrower = free_copy(m, accession, due, "reserve"), m.find("person", person)
    category = m.then.get("person", borrower["id"], "category")
    m.allow(category in m.now["limits"], "loan-limit", "fine-limit")
    check_card(m, borrower["id"])
    m.decide()
    lend(m, book["id"], borrower["id"], due)


@on_trust
def charge_to_guest(m, accession, person, name):
    book = free_copy(m, accession, usable="reserve")
    lend(m, book["id"], m.add("person", person, name=name, location=None, category="guest"), None)


@on_trust
def charge_to_place(m, accession, place):
    book = free_copy(m, accession)
    m.decide()
    m.write("aside", book["id"], place=place)
    step(m, book["id"])


def loan_of(m, accession):
    _, loan = copy_named(m, accession)
    m.stop(not loan, "not-on-loan")
    return loan


@rule
def renew_loan(m, accession):
    loan = loan_of(m, accession)
    m.refuse(loan["renewals"] == loan["terms"]["max_renewals"], "renewal-limit")
    m.refuse(loan["recalled"], "recalled")
    check_card(m, loan["person"])
    m.decide()
    run_up(m, loan)
    due = max(loan["due"], due_date(m.then, loan["terms"]))
    change_loan(m, loan, due=due, renewals=loan["renewals"] + (due > loan["due"]), claimed=None)


def drop_later_claim(m, book):
    """A claim gives way to an earlier return. The model takes the product's word that it did."""
    claimed = m.now.get("loan", book, "claimed")
    if claimed and m.day < claimed and m.refusal is None:
        standing = list(m.now["step"][book]["standing"])
        standing.remove(claimed)
        m.write("step", book, day=max(standing), standing=standing)
        m.write("loan", book, claimed=None)
        m.takes_back_use(book, m.now["loan"][book]["person"])


@rule
def discharge_book(m, accession):
    drop_later_claim(m, m.find("book", accession)["id"])
    book, loan = copy_named(m, accession)
    aside = m.now["aside"].get(book["id"])
    m.stop(not loan and not aside, "not-on-loan")
    m.decide()
    if loan:
        m.uses(loan["person"])
        end_loan(m, loan)
        debt = run_up(m, loan)
    else:
        m.erase("aside", book["id"])
        loser = aside.get("loser")
        credit = aside["replacement"] - waived(m, loser, aside["debt"]) if loser else 0
        debt = m.write("debt", person=loser, amount=-credit, of=aside.get("debt"))
    was = ("loan", loan) if loan else ("aside", aside)
    m.write("return", book=book["id"], day=m.day, debt=debt, was=was)
    step(m, book["id"])


@on_trust
def declare_lost(m, accession, replacement):
    loan, cost = loan_of(m, accession), Decimal(replacement)
    m.decide()
    m.uses(loan["person"])
    run_up(m, loan)
    debt = m.write("debt", person=loan["person"], amount=cost)
    m.erase("loan", loan["id"])
    m.write("aside", loan["id"], place="lost", loser=loan["person"], replacement=cost, debt=debt)
    step(m, loan["id"])


@on_trust
def recall_book(m, accession, due):
    loan = loan_of(m, accession)
    m.decide()
    change_loan(m, loan, due=min(due, loan["due"]), recalled=True)


@on_trust
def claim_returned(m, accession):
    loan = loan_of(m, accession)
    m.decide()
    change_loan(m, loan, claimed=m.day)


def loans_unchanged_since(m):
    return [loan for loan in m.now.all("loan") if m.now["step"][loan["id"]]["day"] <= m.day]


@rule
def move_due_dates(m):
    m.decide()
    for loan in loans_unchanged_since(m):
        due = next_open(m.then, loan["due"])
        if due != loan["due"] and loan["terms"]["calendar"] != "ignore":
            change_loan(m, loan, due=due)


@on_trust
def carry_loans(m, term):
    """It is proposed only when no hold could keep a loan back."""
    m.decide()
    last = m.now["term"][term]["last"]
    for loan in loans_unchanged_since(m):
        terms, stays = loan["terms"], loan["recalled"] or loan["claimed"] or last <= loan["due"]
        if terms["until_term_end"] and not stays:
            run_up(m, loan)
            due = last if terms["calendar"] == "ignore" else next_open(m.then, last)
            change_loan(m, loan, due=due)


@on_trust
def undo_charge(m, accession):
    loan = loan_of(m, accession)
    m.decide()
    m.day = loan["charged"]
    end_loan(m, loan)
    take_back_step(m, loan["id"], loan["person"])


@on_trust
def undo_discharge(m, accession):
    book, loan = copy_named(m, accession)
    m.refuse(loan or not m.now.all("return", book=book["id"]), "cannot-undo")
    m.decide()
    last = m.now.all("return", book=book["id"])[-1]
    m.day, (table, row) = last["day"], last["was"]
    m.erase("return", last["id"])
    m.erase("debt", last["debt"])
    if row.get("reserve"):
        m.erase("aside", book["id"])
    m.write(table, book["id"], **row)
    take_back_step(m, book["id"], row.get("person") or row.get("loser"))


@on_trust
def place_hold(m, accession, person):
    book, holder = m.find_each(("book", accession), ("person", person))
    m.decide()
    m.write("held", book["title"])
    m.write("holder", holder["id"])


@rule
def pay_fine(m, person, amount, waiver=False):
    serial, amount = m.find("person", person)["id"], Decimal(amount)
    m.refuse(amount <= 0 or amount > owed(m.now, serial), "invalid")
    least = least_owed(m, serial)
    m.refuse(
        amount > least and least < max(owed(m.then, serial), owed(m.now, serial)), "out-of-order"
    )
    m.decide()
    m.write("debt", person=serial, amount=-amount, waiver=waiver)


@rule
def waive_fine(m, person, amount):
    pay_fine(m, person, amount, waiver=True)


@report("loans")
def loans(cut):
    for loan in sorted(cut.all("loan"), key=lambda x: natural(cut["book"][x["id"]]["code"])):
        yield {
            "accession": cut["book"][loan["id"]]["code"],
            "person": cut.people()[loan["person"]]["code"],
            "charged": loan["charged"],
            "due": loan["due"],
            "overdue": loan["due"] < cut.day,
        }


@report("fines")
def fines(cut):
    """A deleted person is in credit if a book that they had paid for is found."""
    everyone = cut.people("deleted person") | cut.people()
    for person in sorted(everyone.values(), key=lambda x: (natural(x["code"]), x["id"])):
        accruing = sum((fine(cut, x) for x in cut.all("loan", person=person["id"])), Decimal(0))
        if accruing or owed(cut, person["id"]):
            yield {"person": person["code"], "owed": owed(cut, person["id"]), "accruing": accruing}
