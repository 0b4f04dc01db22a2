"""Journals, their issues and their routing."""

from datetime import timedelta

from simulation.model.claims import MONTHS, TRANSIT, is_taken, issues_of
from simulation.proposals import binding

FREQUENCIES = ("weekly", "biweekly", "monthly", "monthly", *MONTHS)


def propose(d, now):
    code, supplier = f"J{d.randint(1, 6)}", d.code(now.all("supplier"))
    details = {
        "publisher": d.code(now.all("supplier")),
        "delivery": d.choice(list(TRANSIT)),
        "grace_days": d.randint(0, 20),
        "transit_days": d.randint(0, 20),
    }
    new = {"journal": code, "title": d.name(), "frequency": d.choice(FREQUENCIES)}
    new |= d.maybe(0.4, copies=2, expires=d.near(0, 200), **details)
    yield 4, "AddJournal", new | {d.choice(["vendor", "vendor", "publisher"]): supplier}
    if not now["journal"]:
        return
    record = d.choice(now.all("journal"))
    journal = {"journal": d.code([record])}
    changes = d.one_of(new_journal=code, title=d.name(), vendor=supplier, **details)
    yield 3, "ChangeJournal", journal | changes
    yield 1, "ChangeJournal", journal | {"status": d.choice(["discontinued", "current", "current"])}
    yield 1, "RetitleJournal", journal | {"title": d.name()}
    yield 1, "SetFormerTitle", journal | {"title": d.name()}
    yield 1, "DeleteJournal", journal | {"with_holdings": True}
    yield 1 if record["id"] in now["patterns"] else 20, "SetPattern", journal | pattern(d, record)
    yield (
        1,
        "SetTransitDays",
        {"delivery": d.choice(["post", "air-mail"]), "days": d.randint(0, 30)},
    )
    yield 1, "SetGraceDays", {"frequency": d.choice(FREQUENCIES), "days": d.randint(0, 30)}
    yield from claiming(d, now, record, supplier)
    expiry = {"expires": d.near(0, 300)}
    yield 3, "RenewSubscription", journal | expiry
    yield 1, "ChangeSubscription", journal | expiry
    yield 1, "ExtendSubscription", journal | expiry | {"issues": 2}
    yield 1, "DeleteSubscription", journal
    copy = journal | {"copy": d.choice([1, 1, 2])}
    people = {"people": [d.code(now.all("person")) for _ in range(d.randint(1, 3))]}
    yield 4, "AddDistribution", copy | people
    yield 2, "ChangeDistribution", copy | people
    yield 3, "DeleteDistribution", copy
    yield from listing(d, now, journal)
    yield from binding.propose(d, now, record)


def pattern(d, journal):
    """It starts after the issues that have come, and repeats none of their volumes."""
    first = d.present + timedelta(d.randint(1, 20))
    fields = {"first_date": first, "volume": 100 * d.fresh(), "number": d.randint(1, 3)}
    fields |= {"per_volume": d.choice([4, 6, 12]), **d.maybe(0.3, numbering="continuous")}
    if journal["frequency"] == "monthly" and first.month not in (7, 8, 12):
        fields |= d.maybe(omit_months=[12], combine_months=[[7, 8]], combined_numbers="each")
    return fields


def claiming(d, now, journal, supplier):
    yield 4, "SendReminders", d.maybe(0.7, journal=journal["code"])
    issues = [x for x in issues_of(now, journal, d.day) if is_taken(journal, x["issue_date"])][-6:]
    if not issues:
        return

    def named(having=None):
        issue = d.choice([x for x in issues if x.get(having)] or issues)
        return {"journal": journal["code"], "volume": issue["volume"], "number": issue["number"]}

    yield 14, "ReceiveIssue", named() | d.maybe(0.3, copy=d.randint(1, 2))
    answer = d.choice([{"response": "unavailable"}, d.maybe(0.7, promised=d.near(0, 60))])
    yield 4, "RecordReminderResponse", named("sent") | {"response": "will-supply"} | answer
    yield 2, "UndoCheckIn", named("copy 1")
    yield 2, "MarkIssueMissing", named()
    yield 2, "UnmarkIssueMissing", named("missing")
    yield 2, "HoldReminder", named()
    yield 2, "ReleaseReminder", named("held")
    yield 2, "RedirectReminder", named() | {"to": supplier}


def listing(d, now, journal):
    run, payment = journal | {"first_volume": 1}, {"payment": str(d.randint(1, 3))}
    paid = journal | {"amount": d.amount(90), "invoice": f"I{d.fresh()}"}
    yield 1, "AddJournalPayment", paid | payment
    yield (
        1,
        "AddJournalPayment",
        paid | {"payment": f"P{d.fresh()}", "fund": d.code(now.all("fund"))},
    )
    yield 1, "ChangeJournalPayment", payment | {"amount": d.amount(90)}
    yield 1, "DeleteJournalPayment", payment
    yield 2, "AddBackVolumes", run | {"last_volume": 3}
    yield 1, "ChangeBackVolumes", run | {"last_volume": d.randint(2, 9)}
    yield 1, "DeleteBackVolumes", run
    yield 2, "WithdrawIssues", journal | {"volume": d.randint(1, 2), "reason": "lost"}
    yield 2, "ReplaceVolumes", journal | {"volume": 1, "last_volume": 2}
    # Too far ahead to predict anything within a run.
    yield 0.5, "AdoptPattern", journal | {"covers": "no. 1, Jan 2900; no. 2, Feb 2900"}
    yield 0.5, "SetReminderWording", {"body": "We lack $issues"}
    for kind, key in ("Country", {"country": "1"}), ("SubjectGroup", {"subject_group": "1"}):
        yield 1, f"Add{kind}", key | {"name": d.name()}
        yield 0.5, f"Change{kind}", key | {"name": d.name()}
        yield 0.5, f"Delete{kind}", key
