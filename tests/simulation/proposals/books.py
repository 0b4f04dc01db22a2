"""People, books and the loan desk."""

from simulation.model.loan_rules import WEEK
from simulation.model.loans import owed

CATEGORIES = (None, "student", "faculty")


def people(d, now):
    person, number = {"person": d.code(now.all("person"))}, str(d.randint(1, 14))
    details = {"location": d.choice([None, "773A", "735"]), "category": d.choice(CATEGORIES)}
    yield 20, "AddPerson", {"person": number, "name": d.name(), **details}
    yield 8, "ChangePerson", person | d.one_of(new_person=number, name=d.name(), **details)
    yield 6, "DeletePerson", person
    yield 1, "ForgetPerson", person
    yield 2, "JoinAlert", person | {"bulletin": True}
    yield 2, "LeaveAlert", person | {"bulletin": True}
    yield 2, "MergePeople", person | {"into": d.code(now.all("person"))}
    supplier, code = {"supplier": d.code(now.all("supplier"))}, f"V{d.randint(1, 6)}"
    weight = 4 if now["supplier"] else 99
    yield weight, "AddSupplier", {"supplier": code, "name": code, "kind": "vendor"}
    yield 2, "ChangeSupplier", supplier | d.one_of(new_supplier=code, name=d.name())
    yield 3, "DeleteSupplier", supplier
    yield 1, "MergeSuppliers", supplier | {"into": d.code(now.all("supplier"))}
    yield 1, "ChangeLibrary", {"name": d.name()}


def catalogue(d, now):
    book, subject = d.code(now.all("book")), {"subject": d.code(now.all("subject"))}
    copy = {"call_number": f"QC{d.randint(1, 999)} .A1", "loan_class": d.choice(["short", "long"])}
    new = {"accession": str(d.randint(1, 24)), **d.maybe(**copy)}
    described = d.maybe(0.6, author=d.name(), subjects=[subject["subject"]])
    yield 16, "AddBook", new | {"title": d.name()} | described
    # The model does not know a loose issue's title, so no other book is given its description.
    other = d.code(now.all("book", loose_from=None))
    yield 4, "AddBook", new | {"copy_of": other}
    ((field, value),) = d.one_of(title=d.name(), author=d.name(), **copy).items()
    yield 8, "ChangeBook", {"accession": book, field: d.choice([value, value, None])}
    yield 2, "MoveCopy", {"accession": book} | d.maybe(copy_of=other)
    yield 4, "DeleteBook", {"accession": book}
    yield 2, "WithdrawBook", {"accession": book, "reason": "worn out"}
    yield 1, "MarkSeen", {"accession": book}
    heading, series, reference = {"heading": d.name()}, {"series": "1"}, {"cross_reference": "1"}
    yield 4, "AddSubject", {"subject": str(d.randint(1, 9))} | heading
    yield 1, "ChangeSubject", subject | heading
    yield 2, "DeleteSubject", subject
    yield 1, "MergeSubjects", subject | {"into": d.code(now.all("subject"))}
    yield 1, "MergeTitles", {"accession": book, "into": other}
    yield 2, "AddSeries", series | heading
    yield 1, "ChangeSeries", series | heading
    yield 1, "DeleteSeries", series
    yield 2, "AddCrossReference", reference | subject | heading
    yield 1, "ChangeCrossReference", reference | heading
    yield 1, "DeleteCrossReference", reference


def lending(d, now):
    books = now.all("book")
    out = [book for book in books if book["id"] in now["loan"]]
    away = [book for book in books if book["id"] in now["aside"]]
    book, lent = {"accession": d.code(books)}, {"accession": d.code(out or books)}
    person = {"person": d.code(now.all("person"))}
    yield 30, "ChargeBook", book | person | d.maybe(0.25, due=d.near(5, 60))
    yield 14, "DischargeBook", {"accession": d.code(out + away)}
    yield 12, "RenewLoan", lent
    yield 1, "ChargeToGuest", book | {"person": f"G{d.randint(1, 4)}", "name": d.name()}
    yield 1, "ChargeToPlace", book | {"place": d.choice(["reserve", "bindery", "missing"])}
    yield 1, "RecallBook", lent | {"due": d.near(0, 9)}
    yield 1, "DeclareLost", lent | {"replacement": d.amount(30)}
    yield 1, "ClaimReturned", lent
    yield 2, "UndoCharge", lent
    for name in "DischargeBook", "RenewLoan", "UndoDischarge", "UndoDischarge":
        yield 1, name, book
    debtor = d.choice([x for x in now.all("person") if owed(now, x["id"])] or [None])
    amount = d.choice([d.amount(3), str(owed(now, debtor["id"]))]) if debtor else "1.00"
    for name in "PayFine", "WaiveFine":
        yield 4, name, {"person": debtor["code"] if debtor else "1", "amount": amount}
    yield 1, "SendNotices", {}
    # So long that links are sealed and none is erased, since the model forgets no reader.
    yield 0.3, "SetRetention", {"days": 10_000}
    yield 0.3, "UnlinkOldLoans", {}
    yield 2, "SetDueDate", lent | {"due": d.near(9, 30)}
    yield from accounts(d, now, person)
    yield from interlibrary_loans(d, now, person)
    yield from holds(d, now, person)
    yield from rules(d, now)


def accounts(d, now, person):
    everyone = now.all("person")
    in_credit = [x for x in everyone if owed(now, x["id"]) < 0]
    blocked = [x for x in everyone if now.get("block", x["id"], "on")]
    for name in "ChargeFee", "GiveCredit":
        yield 1, name, person | {"amount": d.amount(5), "reason": d.name()}
    yield 1, "RefundCredit", {"person": d.code(in_credit or everyone), "amount": d.amount(2)}
    yield 1, "BlockPerson", person | {"reason": d.name()}
    yield 2, "UnblockPerson", {"person": d.code(blocked or everyone)}


def interlibrary_loans(d, now, person):
    """Steps of the latest one, which is replaced only now and then so that it gets through them."""
    latest = {"interlibrary_loan": str(len(now["interlibrary"]))}
    yield 0.6, "RequestInterlibraryLoan", person | {"title": d.name()}
    for step in "Receive", "Renew":
        yield 1.5, f"{step}InterlibraryLoan", latest | {"due_back": d.near(-60, 300)}
    for weight, step in (2, "Lend"), (1.5, "Discharge"), (0.7, "SendBack"), (0.4, "Cancel"):
        yield weight, f"{step}InterlibraryLoan", latest


def holds(d, now, person):
    """On few titles and for few people, since the model is less strict about those."""
    holders = [x for x in now.all("person") if x["id"] in now["holder"]]
    wanted = [x for x in now.all("book") if x["title"] in now["held"]]
    book = {"accession": d.code(wanted if len(wanted) > 1 else now.all("book"))}
    hold = book | ({"person": d.code(holders)} if len(holders) > 1 else person)
    yield 3, "PlaceHold", hold
    yield 2, "CancelHold", hold
    yield 2, "FillHold", book
    yield 1, "ExpireHolds", {}


def rules(d, now):
    scope = d.maybe(0.3, category=d.choice(CATEGORIES[1:]), loan_class=d.choice(["short", "long"]))
    terms = d.maybe(
        grace_days=d.randint(0, 20),
        max_fine=d.amount(20),
        max_renewals=d.randint(0, 2),
        calendar=d.choice(["next-open", "open-days", "ignore"]),
    )
    terms |= {"days": d.randint(1, 21), "fine_per_day": d.amount(1)}
    yield 8, "SetLoanRule", scope | terms
    yield 1, "DeleteLoanRule", scope
    yield 1, "SetClosedWeekdays", {"weekdays": d.sample(WEEK, d.choice([0, 1, 2, 2, 3, 7]))}
    for name in "CloseDays", "OpenDays":
        yield 2, name, {"first": d.near(9, 20), **d.maybe(last=d.near(-10, 25))}
    yield 1, "MoveDueDates", {}
    yield 1, "SetBorrowingLimits", {"category": "student", "max_loans": d.randint(1, 4)}
    yield 1, "SetLoanRule", terms | {"category": "faculty", "until_term_end": True}
    yield 1, "SetTerm", {"term": f"T{d.fresh()}", "last": d.near(-20, 120)}
    for_term = [now["book"][x["id"]] for x in now.all("loan") if x["terms"]["until_term_end"]]
    if not d.so_far and not any(book["title"] in now["held"] for book in for_term):
        yield 6, "CarryLoans", {"term": [*(now["term"] or ["none"])][-1]}
