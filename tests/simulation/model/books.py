"""Books, whose copies share a description, and their subjects."""

from simulation.model.core import filed, natural, on_trust, report, rule


def subjects_named(m, codes):
    return [each["id"] for each in m.find_each(*(("subject", code) for code in codes or ()))]


@rule
def add_subject(m, subject, heading):
    m.add("subject", subject)


@on_trust
def delete_subject(m, subject):
    record = m.find("subject", subject)
    titles = [m.now["title"][book["title"]] for book in m.now.all("book")]
    m.refuse(any(record["id"] in title["subjects"] for title in titles), "in-use")
    m.delete("subject", record)


def describe(m, title, author, subjects=()):
    return m.write("title", title=title, author=author, subjects=subjects, changed=m.day)


@rule
def add_book(m, accession, title=None, author=None, subjects=None, copy_of=None, **copy):
    m.vacant("book", accession)
    subjects, other = subjects_named(m, subjects), m.find("book", copy_of)
    m.refuse(not (title or other), "invalid")
    if other:
        m.allow(m.day < m.now["title"][other["title"]]["changed"], "out-of-order")
        m.allow(m.day < other["changed"], "out-of-order")
    m.decide()
    if other:
        then = m.then["book"][other["id"]]
        copy = {field: then.get(field) for field in ("title", "call_number", "loan_class")} | copy
    else:
        copy["title"] = describe(m, title, author, subjects)
    m.uses(copy["title"])
    m.add("book", accession, **copy)


@rule
def change_book(m, accession, **changes):
    book = m.find("book", accession)
    shared = {field: changes.pop(field) for field in ("title", "author") if field in changes}
    title = m.now["title"][book["title"]]
    m.refuse(shared.get("title", "kept") is None, "invalid")
    given = shared
    shared = {field: value for field, value in given.items() if value != title[field]}
    m.not_before_change(title, shared)
    m.allow(shared and m.day < m.last_use(title["id"]), "out-of-order")  # By another copy.
    m.uses(title["id"])
    m.change("book", book, **changes)
    if given:
        m.write("title", title["id"], **m.change_of(title, given))


@on_trust
def move_copy(m, accession, copy_of=None):
    book, other = m.find_each(("book", accession), ("book", copy_of))
    m.allow(m.day < book["changed"], "out-of-order")  # It may be put before a later change.
    m.decide()
    old = m.now["title"][book["title"]]
    new = other["title"] if other else describe(m, old["title"], old["author"], old["subjects"])
    if old["id"] in m.now["held"]:
        m.write("held", new)
    m.uses(old["id"], new)
    m.change("book", book, title=new, added=m.day)  # Nothing may name it before the move.


@rule
def delete_book(m, accession):
    book = m.find("book", accession)
    m.refuse(book["id"] in m.now["loan"], "in-use")
    m.refuse(m.now.get("aside", book["id"], "place") in ("reserve", "bindery"), "in-use")
    m.allow(book["title"] in m.now["held"], "in-use", "out-of-order")
    m.uses(book["title"])
    m.delete("book", book)


@rule
def withdraw_book(m, accession, reason):
    delete_book(m, accession)


@report("book-01")
def books_by_author(cut):
    def place(row):
        title = filed(row["title"])
        return filed(row["author"]) if row["author"] else title, title, natural(row["accession"])

    rows = [
        {
            "accession": book["code"],
            "author": cut["title"][book["title"]]["author"],
            "title": cut["title"][book["title"]]["title"],
            "call_number": book.get("call_number"),
        }
        for book in cut.all("book", loose_from=None)
    ]
    return sorted(rows, key=place)
