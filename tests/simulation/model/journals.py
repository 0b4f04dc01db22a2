"""Journals, their subscriptions and their routing."""

from calendar import monthrange
from datetime import date

from simulation.model.core import filed, natural, on_trust, report, rule

SLIPS = {"daily": 31, "weekly": 5, "biweekly": 2, "semimonthly": 2}


def months_on(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def with_suppliers(m, fields):
    roles = [role for role in ("vendor", "publisher") if fields.get(role)]
    found = m.find_each(*(("supplier", fields[role]) for role in roles))
    return fields | {role: each["id"] for role, each in zip(roles, found, strict=True)}


@rule
def add_journal(m, journal, expires=None, **fields):
    fields = {"copies": 1, "vendor": None, "publisher": None} | with_suppliers(m, fields)
    serial = m.add("journal", journal, **fields)
    m.write("subscription", serial, expiries=[expires] if expires else [], changed=m.day)


@on_trust
def change_journal(m, journal, new_journal=None, **changes):
    record = m.find("journal", journal)
    m.uses(record["vendor"], record["publisher"])
    if changes.get("status") == "discontinued":
        changes["ends"] = record.get("ends") or m.day
    elif "status" in changes and record.get("ends"):
        changes |= {"ends": None, "pauses": [*record.get("pauses", []), (record["ends"], m.day)]}
    m.change("journal", record, new_journal, **with_suppliers(m, changes))


@on_trust
def retitle_journal(m, journal, title):
    change_journal(m, journal, title=title)
    m.write("retitled", m.find("journal", journal)["id"])


@on_trust
def delete_journal(m, journal, with_holdings):
    record = m.find("journal", journal)
    readers = [x for each in m.now.all("route", journal=record["id"]) for x in each["people"]]
    m.refuse(any(reader in m.now["person"] for reader in readers), "in-use")
    m.delete("journal", record)


def expiries_of(m, journal):
    record = m.find("journal", journal)
    return record["id"], m.now["subscription"][record["id"]]["expiries"]


@rule
def renew_subscription(m, journal, expires):
    serial, expiries = expiries_of(m, journal)
    m.refuse(expiries and expires <= expiries[-1], "invalid")
    m.set("subscription", serial, expiries=[*expiries, expires])


@on_trust
def change_subscription(m, journal, expires):
    serial, expiries = expiries_of(m, journal)
    m.set("subscription", serial, expiries=[*expiries[:-1], expires])


@on_trust
def extend_subscription(m, journal, issues, expires):
    change_subscription(m, journal, expires)


@on_trust
def delete_subscription(m, journal):
    serial, expiries = expiries_of(m, journal)
    m.set("subscription", serial, expiries=expiries[:-1])


def route(m, journal, copy, people, exists):
    record, *readers = m.find_each(("journal", journal), *(("person", x) for x in people or ()))
    key = record["id"], copy
    if exists:
        m.refuse(key not in m.now["route"], "unknown-record")
    else:
        m.refuse(key in m.now["route"], "duplicate")
    m.refuse(copy > record["copies"], "invalid")
    m.refuse(people and len(set(people)) < len(people), "invalid")
    m.uses(*m.now.get("route", key, "people", ()))
    m.set("routed", key)
    if people is None:
        m.erase("route", key)
    else:
        m.write("route", key, journal=record["id"], copy=copy, people=[x["id"] for x in readers])


@rule
def add_distribution(m, journal, copy, people):
    route(m, journal, copy, people, exists=False)


@rule
def change_distribution(m, journal, copy, people):
    route(m, journal, copy, people, exists=True)


@rule
def delete_distribution(m, journal, copy):
    route(m, journal, copy, None, exists=True)


def by_title(cut):
    return sorted(cut.all("journal"), key=lambda x: (filed(x["title"]), natural(x["code"])))


def supplier_code(cut, *choices):
    return cut.get("supplier", next(filter(None, choices), None), "code")


@report("journals")
def journals(cut):
    return [{"journal": each["code"], "title": each["title"]} for each in by_title(cut)]


@report("routing-slips")
def routing_slips(cut):
    for journal in by_title(cut):
        for each in sorted(cut.all("route", journal=journal["id"]), key=lambda x: x["copy"]):
            names = [cut.people()[x]["name"] for x in each["people"] if x in cut["person"]]
            if names and not journal.get("ends"):
                slip = {"journal": journal["code"], "copy": each["copy"], "people": names}
                yield from [slip] * SLIPS.get(journal["frequency"], 1)


@report("renewals")
def renewals(cut):
    horizon, rows = months_on(cut.day.replace(day=1), 3), []
    for each in cut.all("journal"):
        expiries = cut["subscription"][each["id"]]["expiries"]
        if expiries and expiries[-1] < horizon and not each.get("ends"):
            source = supplier_code(cut, each["vendor"], each["publisher"])
            rows.append({"journal": each["code"], "expires": expiries[-1], "order_from": source})
    return sorted(rows, key=lambda row: (row["expires"], natural(row["journal"])))
