"""Bound volumes and loose issues, as books. Which issues are held is taken on trust."""

from simulation.model.books import describe
from simulation.model.core import on_trust
from simulation.model.loans import lend


@on_trust
def gather_issues(m, journal, volume, numbers, unit):
    record = m.find("journal", journal)
    title = m.then.get("journal", record["id"], "title")
    m.add("unit", unit, journal=record["id"], title=title, binder=None, bound=False)


@on_trust
def delete_binding_unit(m, unit):
    record = m.find("unit", unit)
    m.uses(record["journal"])
    m.delete("unit", record)


@on_trust
def send_to_bindery(m, binder, units):
    record, supplier = m.find_each(("unit", units[0]), ("supplier", binder))
    m.refuse(record["binder"] or record["bound"], "duplicate")
    m.uses(record["journal"])
    m.change("unit", record, binder=supplier["id"])


@on_trust
def link_bound_volume(m, unit, accession):
    record, _ = m.find_each(("unit", unit), ("book", accession))
    m.refuse(record["bound"], "duplicate")
    m.uses(record["journal"])
    m.change("unit", record, bound=True)


@on_trust
def receive_bound_volume(m, unit, accession):
    record = m.find("unit", unit)
    m.refuse(record["bound"], "duplicate")
    m.uses(record["journal"])
    m.vacant("book", accession)
    m.change("unit", record, bound=True)
    m.add("book", accession, title=describe(m, record["title"], None))


@on_trust
def lend_issue(m, journal, volume, number, person):
    record, borrower = m.find_each(("journal", journal), ("person", person))
    m.decide()
    code = f"{m.then['journal'][record['id']]['code']}/{volume}/{number}"
    title = describe(m, code, None)
    book = m.add("book", code, title=title, loan_class="loose-issue", loose_from=record["id"])
    m.write("loose", (record["id"], volume, number))
    m.uses(book)
    lend(m, book, borrower["id"], None)
