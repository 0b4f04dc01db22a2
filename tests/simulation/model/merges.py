"""Merges: from that day, whatever named one record names the other."""

from simulation.model.core import on_trust
from simulation.model.loans import change_loan, step


def pair(m, kind, code, into):
    gone, kept = m.find_each((kind, code), (kind, into))
    m.stop(gone is kept, "invalid")
    m.delete(kind, gone)
    return gone["id"], kept["id"]


def replaced(serials, gone, kept):
    return list(dict.fromkeys(kept if each == gone else each for each in serials))


@on_trust
def merge_titles(m, accession, into):
    book, other = m.find_each(("book", accession), ("book", into))
    old, new = book["title"], other["title"]
    m.refuse(old == new, "duplicate")
    m.decide()
    if old in m.now["held"]:
        m.write("held", new)
    m.uses(old, new, *(each["id"] for each in m.now.all("book", title=old)))
    for each in m.now.all("book", title=old):
        m.write("book", each["id"], title=new, added=m.day, changed=m.day)
    m.takes_back_use(*(each["id"] for each in m.now.all("book", title=new)))


@on_trust
def merge_subjects(m, subject, into):
    gone, kept = pair(m, "subject", subject, into)
    for title in m.now.all("title"):
        books = m.now.all("book", title=title["id"])
        if gone in title["subjects"] and books:
            subjects = replaced(title["subjects"], gone, kept)
            m.write("title", title["id"], subjects=subjects, changed=m.day)
            for book in books:
                m.write("book", book["id"], changed=m.day)
                m.uses(book["id"])


@on_trust
def merge_people(m, person, into):
    gone, kept = pair(m, "person", person, into)
    m.write("merged", gone, into=kept, code=person, day=m.day)
    for earlier in m.now.all("merged", into=gone):
        m.write("merged", earlier["id"], into=kept)
    for loan in m.now.all("loan", person=gone):
        change_loan(m, loan, person=kept)
    for aside in m.now.all("aside", loser=gone):
        m.write("aside", aside["id"], loser=kept)
        m.uses(aside["id"])
        step(m, aside["id"])
    for debt in m.now.all("debt", person=gone):
        m.write("debt", debt["id"], person=kept)
    if m.now.get("block", gone, "on") and not m.now.get("block", kept, "on"):
        m.write("block", kept, on=True, changed=m.day)
    if gone in m.now["holder"]:
        m.write("holder", kept)
    for route in m.now.all("route"):
        if gone in route["people"]:
            m.write("route", route["id"], people=replaced(route["people"], gone, kept))


@on_trust
def merge_suppliers(m, supplier, into):
    gone, kept = pair(m, "supplier", supplier, into)
    for table in "journal", "order", "standing", "voucher":
        for role in "vendor", "publisher":
            for record in m.now.all(table, **{role: gone}):
                m.write(table, record["id"], changed=m.day, **{role: kept})
                m.uses(record["id"])
    for line in m.now.all("charge", vendor=gone):
        m.write("charge", line["id"], vendor=kept, freed=m.day)
    for issue in m.now.all("issue", redirected=gone):
        m.write("issue", issue["id"], redirected=kept)
