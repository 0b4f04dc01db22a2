"""People and suppliers."""

from datetime import date

from simulation.model.core import filed, natural, on_trust, report, rule
from simulation.model.loans import owed


@rule
def add_person(m, person, name, location=None, category=None):
    m.add("person", person, name=name, location=location, category=category)


@rule
def change_person(m, person, new_person=None, **changes):
    m.change("person", m.find("person", person), new_person, **changes)


@rule
def delete_person(m, person):
    record = m.find("person", person)
    serial = record["id"]
    m.refuse(m.now.all("loan", person=serial) or owed(m.now, serial), "in-use")
    m.allow(serial in m.now["holder"], "in-use", "out-of-order")
    m.delete("person", record)


@rule
def forget_person(m, person):
    """Only present holders of a number are forgotten here. No past day then names them."""
    record = m.find("person", person)
    delete_person(m, person)
    m.write("forgotten", record["id"])
    for merged in m.now.all("merged", into=record["id"]):
        m.write("forgotten", merged["id"])
        if m.now.get("freed", ("person", merged["code"]), "day") == merged["day"]:
            m.write("freed", ("person", merged["code"]), day=date.min)
    m.write("freed", ("person", person), day=date.min)  # Not even the number is remembered.


@rule
def add_supplier(m, supplier, name, kind):
    m.add("supplier", supplier)


@rule
def change_supplier(m, supplier, new_supplier=None, name=None):
    m.change("supplier", m.find("supplier", supplier), new_supplier)


@on_trust
def delete_supplier(m, supplier):
    record = m.find("supplier", supplier)
    for table, field in ("journal", "vendor"), ("journal", "publisher"), ("order", "vendor"):
        m.refuse(m.now.all(table, **{field: record["id"]}), "in-use")
    m.refuse(m.now.all("charge", vendor=record["id"]), "in-use")
    m.delete("supplier", record)


@report("people")
def people(cut):
    for each in sorted(cut.people().values(), key=lambda x: (filed(x["name"]), natural(x["code"]))):
        yield {"person": each["code"], "name": each["name"], "location": each["location"]}
