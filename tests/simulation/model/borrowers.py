"""Fees, credits, blocks, due dates set by hand, and interlibrary loans."""

from decimal import Decimal

from simulation.model.core import Cut, on_trust, rule
from simulation.model.loans import change_loan, loan_of, owed


def post(m, person, amount):
    serial = m.find("person", person)["id"]
    m.decide()
    m.write("debt", person=serial, amount=amount)


@rule
def charge_fee(m, person, amount, reason):
    post(m, person, Decimal(amount))


@rule
def give_credit(m, person, amount, reason):
    post(m, person, -Decimal(amount))


@rule
def refund_credit(m, person, amount):
    serial = m.find("person", person)["id"]
    days = {m.day} | {day for _, day, _, _ in m.facts["debt"] if day > m.day}
    m.refuse(any(owed(Cut(m.facts, day), serial) + Decimal(amount) > 0 for day in days), "invalid")
    post(m, person, Decimal(amount))


@rule
def block_person(m, person, reason):
    m.set("block", m.find("person", person)["id"], on=True)


@rule
def unblock_person(m, person):
    serial = m.find("person", person)["id"]
    m.refuse(not m.now.get("block", serial, "on"), "unknown-record")
    m.set("block", serial, on=False)


@on_trust
def set_due_date(m, accession, due):
    loan = loan_of(m, accession)
    m.refuse(due < loan["charged"], "invalid")
    m.decide()
    change_loan(m, loan, due=due)


@on_trust
def request_interlibrary_loan(m, person, title):
    """Like a hold, it may keep the person from being deleted."""
    serial = m.find("person", person)["id"]
    m.decide()
    m.write("holder", serial)
    m.write("interlibrary")
