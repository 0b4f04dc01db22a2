"""Predicted issues, their check-in and their reminders."""

from itertools import count

from simulation.model.core import DAY, natural, on_trust, report, rule
from simulation.model.journals import months_on, supplier_code

DAYS = {"daily": 1, "weekly": 7, "biweekly": 14}
MONTHS = {"monthly": 1, "bimonthly": 2, "quarterly": 3, "semiannual": 6, "annual": 12}
TRANSIT = {None: 0, "post": 7, "air-mail": 14, "sea-mail": 75}
GRACE = dict(zip([*DAYS, *MONTHS], [3, 7, 14, 21, 30, 45, 60, 90], strict=True))


def predicted(pattern):
    """Each issue's volume, number and date, for ever."""
    first, frequency, size = pattern["first_date"], pattern["frequency"], pattern["per_volume"]
    months = pattern.get("combine_months", [[]])[0]
    volume, number = pattern["volume"], pattern["number"]
    for n in count():
        if frequency in DAYS:
            day = first + DAY * n * DAYS[frequency]
        else:
            day = months_on(first, n * MONTHS[frequency])
        if day.month in pattern.get("omit_months", ()) or (n and day.month in months[1:]):
            continue
        double = day.month in months[:1] and pattern.get("combined_numbers") == "each"
        numbers, issue_volume = [], volume
        for _ in range(1 + double):
            numbers.append(str(number))
            volume += number % size == 0
            number = number + 1 if pattern.get("numbering") == "continuous" else number % size + 1
        yield str(issue_volume), "/".join(numbers), day


def issues_of(cut, journal, until):
    """The predicted issues up to a day, each with all that has happened to it."""
    patterns = cut.get("patterns", journal["id"], "all", [])
    for pattern, successor in zip(patterns, [*patterns[1:], None], strict=False):
        last = min(until, successor["first_date"] - DAY) if successor else until
        for volume, number, day in predicted(pattern):
            if day > last:
                break
            key = journal["id"], volume, number
            issue = {"volume": volume, "number": number, "issue_date": day, "id": key}
            issue |= cut["issue"].get(key, {})
            if is_taken(journal, day) or copies_in(issue) or issue.get("missing"):
                yield issue | waits(cut, journal, pattern, day)


def is_taken(journal, day):
    paused = any(after < day < before for after, before in journal.get("pauses", ()))
    return not paused and day <= (journal.get("ends") or day)


def waits(cut, journal, pattern, day):
    delivery, frequency = journal.get("delivery"), pattern["frequency"]
    transit = journal.get("transit_days", cut.get("transit", delivery, "days", TRANSIT[delivery]))
    grace = journal.get("grace_days", cut.get("grace", frequency, "days", GRACE[frequency]))
    return {"expected": day + DAY * transit, "first_due": day + DAY * (transit + 1 + grace)}


def copies_in(issue):
    return {copy: issue[f"copy {copy}"] for copy in (1, 2) if issue.get(f"copy {copy}")}


def reminders_due(cut, journal):
    for issue in issues_of(cut, journal, cut.day):
        sent = issue.get("sent", [])
        if len(copies_in(issue)) == journal["copies"] or issue.get("ended") or len(sent) == 3:
            continue
        due = months_on(sent[-1], 1) if sent else issue.get("missing") or issue["first_due"]
        due = max(due, issue["promised"] + DAY) if issue.get("promised") else due
        suppliers = [journal["vendor"], journal["publisher"]][:: -1 if sent else 1]
        if due <= cut.day and not issue.get("held"):
            to = supplier_code(cut, issue.get("redirected")) or supplier_code(cut, *suppliers)
            yield issue | {"reminder": len(sent) + 1, "due": due, "to": to}


@rule
def set_pattern(m, journal, first_date, **pattern):
    record = m.find("journal", journal)
    m.allow(m.day < record["changed"], "out-of-order")
    pattern = {"frequency": record["frequency"], "first_date": first_date} | pattern
    earlier = m.now.get("patterns", record["id"], "all", [])
    kept = [each for each in earlier if each["first_date"] < first_date]
    m.set("patterns", record["id"], all=[*kept, pattern])


@rule
def set_transit_days(m, delivery, days):
    m.set("transit", delivery, days=days)


@rule
def set_grace_days(m, frequency, days):
    m.set("grace", frequency, days=days)


def issue_named(m, journal, volume, number):
    record = m.find("journal", journal)
    key = record["id"], volume, number
    return record, m.now["issue"].get(key, {"id": key})


@rule
def receive_issue(m, journal, volume, number, copy=None):
    record, issue = issue_named(m, journal, volume, number)
    m.refuse(copy and copy > record["copies"], "invalid")
    copies = {copy} if copy else set(range(1, record["copies"] + 1))
    m.refuse(copies <= set(copies_in(issue)), "duplicate")
    m.allow(m.day < issue.get("undone", m.day), "out-of-order")
    m.decide()
    new = copies - set(copies_in(issue))
    if m.day < issue.get("undone", m.day):
        forget_check_in(m, issue, new)
    m.write("issue", issue["id"], **{f"copy {x}": m.day for x in new})


def forget_check_in(m, issue, new):
    """A check-in that was taken back gives way to one dated before that, as if it never was."""
    today = m.day
    for copy, came in issue["taken_back"].items():
        for day in came, issue["undone"]:
            m.day, since = day, today if copy in new and today <= day else None
            m.write("issue", issue["id"], **{f"copy {copy}": since}, taken_back={})
    m.day = today


@on_trust
def undo_check_in(m, journal, volume, number):
    _, issue = issue_named(m, journal, volume, number)
    m.refuse(not copies_in(issue), "unknown-record")
    m.not_before(*copies_in(issue).values())
    m.decide()
    gone = {f"copy {x}": None for x in copies_in(issue)}
    m.write("issue", issue["id"], undone=m.day, taken_back=copies_in(issue), **gone)


@rule
def send_reminders(m, journal=None):
    """A reminder then due is left out if it has been sent since, or its addressee has gone."""
    only, then = m.find("journal", journal), m.then
    due = [
        issue
        for each in then.all("journal")
        if not only or each["id"] == only["id"]
        for issue in reminders_due(then, each)
        if issue["to"] and each["id"] in m.now["journal"]
    ]
    unsent = [x for x in due if len(m.now.get("issue", x["id"], "sent", [])) < x["reminder"]]
    remaining = {x["code"] for x in then.all("supplier") if x["id"] in m.now["supplier"]}
    unsent = [each for each in unsent if each["to"] in remaining]
    m.allow(len(unsent) < len(due), "out-of-order")
    m.allow(not unsent, "nothing-due")
    m.decide()
    if only and not unsent:  # A run that finds nothing due does not name its journal.
        m.takes_back_use(only["id"])
    for issue in unsent:
        m.uses(issue["id"][0])
        m.write("issue", issue["id"], sent=[*issue.get("sent", []), m.day], redirected=None)


def note(m, journal, volume, number, **fields):
    record, issue = issue_named(m, journal, volume, number)
    known = [each["id"] for each in issues_of(m.then, record, m.day)]
    m.allow(issue["id"] not in known, "unknown-record", "out-of-order")
    m.decide()
    m.write("issue", issue["id"], **fields)


@rule
def record_reminder_response(m, journal, volume, number, response, promised=None):
    promise = {"promised": promised} if promised else {}
    note(m, journal, volume, number, ended=response == "unavailable", **promise)


@on_trust
def mark_issue_missing(m, **issue):
    note(m, **issue, missing=m.day)


@on_trust
def unmark_issue_missing(m, **issue):
    note(m, **issue, missing=None)


@on_trust
def hold_reminder(m, **issue):
    note(m, **issue, held=True)


@on_trust
def release_reminder(m, **issue):
    note(m, **issue, held=False)


@on_trust
def redirect_reminder(m, to, **issue):
    note(m, **issue, redirected=m.find("supplier", to)["id"])


@report("issues")
def issues(cut, journal):
    (record,) = cut.all("journal", code=journal)
    for issue in issues_of(cut, record, cut.day):
        came = copies_in(issue).values()
        received = max(came) if len(came) == record["copies"] else None
        status = "late" if cut.day > issue["expected"] or issue.get("missing") else "expected"
        status = "received" if received else "unavailable" if issue.get("ended") else status
        row = {field: issue[field] for field in ("volume", "number", "issue_date", "expected")}
        yield row | {"status": status, "received": received}


@report("reminders")
def reminders(cut):
    for journal in sorted(cut.all("journal"), key=lambda x: natural(x["code"])):
        for issue in reminders_due(cut, journal):
            fields = "volume", "number", "reminder", "to", "due"
            yield {"journal": journal["code"]} | {field: issue[field] for field in fields}
