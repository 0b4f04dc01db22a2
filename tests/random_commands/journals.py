from datetime import timedelta

from stackroom.domain.journals.issues import SHORT_OF_COPIES, CheckIn, Reminder
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.payment_records import PAYMENTS
from stackroom.domain.journals.records import (
    BACK_VOLUMES,
    DISTRIBUTIONS,
    JOURNALS,
    SUBJECT_GROUPS,
)
from stackroom.domain.journals.standing import receipts_in
from stackroom.domain.suppliers.records import COUNTRIES, SUPPLIERS
from stackroom.projections.journals.checkpoints import CheckpointedKardex

REPORT_OPTIONS = {}
FREQUENCIES = ["monthly", "monthly", "biweekly", "quarterly", "irregular"]


def command(type, **fields):
    return {"type": type, **fields}


def opening(dice):
    pattern = {"first_date": dice.day, "volume": 1, "number": 1, "per_volume": 6}
    one = {"title": "One", "frequency": "monthly", "copies": 2, "expires": "2022-12-31"}
    return [
        command("AddJournal", journal="J1", vendor="V1", publisher="P1", **one),
        command("SetPattern", journal="J1", **pattern),
        command("AddJournal", journal="J2", title="Two", frequency="irregular", publisher="P1"),
    ]


def propose(dice):
    """Suppliers and codes have pools of their own, so that other subjects keep theirs."""
    kinds = dice.choices([checking_in, claiming, describing, listing, paying], [5, 3, 3, 2, 2], k=2)
    return [dice.choice(kind(dice)) for kind in kinds for _ in range(2)]


def an_issue(dice):
    months = (dice.day.year - 2022) * 12 + dice.day.month - 1
    volume, number = divmod(max(0, months - dice.choice([0, 0, 1, 1, 2, 3, 8])), 6)
    journal = dice.choice(["J1", "J1", dice.journal()])
    return {"journal": journal, "volume": volume + 1, "number": number + 1}


def checking_in(dice):
    issue, copy = an_issue(dice), dice.choice([None, None, 1, 2])
    combined = issue | {"number": f"{issue['number']}/{issue['number'] + 1}"}
    return [
        command("ReceiveIssue", **issue, copy=copy),
        command("ReceiveIssue", **issue, copy=copy),
        command("ReceiveIssue", **dice.choice([issue, combined]), part=dice.choice([None, 2])),
        command("ReceiveIssue", **issue, category="proceedings", description="Cold Plasmas"),
        command("ReceiveIssue", **issue, category="supplement"),
        command("ReceiveIssue", journal=dice.choice(["J2", "J3"]), copy=copy),
        command("UndoCheckIn", **issue, copy=copy),
        command("UndoCheckIn", **issue),
        command("MarkIssueMissing", **issue, part=dice.choice([None, None, 2])),
        command("UnmarkIssueMissing", **issue),
    ]


def claiming(dice):
    issue, answer = an_issue(dice), dice.choice(["will-supply", "unavailable"])
    return [
        command("SendReminders"),
        command("SendReminders", journal=dice.journal()),
        command("RecordReminderResponse", **issue, response=answer, promised=dice.near()),
        command("HoldReminder", **issue, until=dice.choice([None, dice.near()])),
        command("ReleaseReminder", **issue),
        command("RedirectReminder", **issue, to=dice.choice(["V2", "S1"])),
        dice.choice(
            [
                command("SetReminderWording", subject=f"Claim {dice.amount()} $reference"),
                command("SetTransitDays", delivery="air-mail", days=dice.randint(0, 30)),
                command("SetGraceDays", frequency="monthly", days=dice.randint(0, 30)),
            ]
        ),
    ]


def describing(dice):
    journal, spare = dice.journal(), dice.choice(["J3", "J4"])
    link = dice.choice([{"vendor": "S1"}, {"vendor": "V1"}, {"subject": "G1"}, {"country": "C1"}])
    status = dice.choice(["current", "current", "discontinued"])
    pattern = {"first_date": dice.near(60), "volume": dice.randint(1, 3), "number": 1}
    return [
        command("AddJournal", journal=spare, title="Spare", frequency=dice.choice(FREQUENCIES)),
        command("ChangeJournal", journal=journal, **link),
        command("ChangeJournal", journal=journal, subject=None, country=None, status=status),
        command("ChangeJournal", journal=journal, copies=dice.randint(1, 2), delivery="air-mail"),
        command("ChangeJournal", journal="J4", new_journal="J5", status="merged", merged_into="J3"),
        command("RetitleJournal", journal=journal, title=f"Title {dice.amount()}"),
        command("DeleteJournal", journal=dice.choice(["J4", "J5"]), with_holdings=True),
        command("SetPattern", journal=journal, per_volume=6, **pattern),
        command("AddDistribution", journal=journal, copy=dice.randint(1, 2), people=dice.person()),
        command("ChangeDistribution", journal=journal, copy=1, people=[dice.person(), "7"]),
        command("DeleteDistribution", journal=journal, copy=dice.randint(1, 2)),
    ]


def listing(dice):
    run = {"journal": dice.choice(["J1", "J2"]), "first_volume": dice.randint(0, 1)}
    return [
        command("AddSupplier", supplier="S1", name="Spare", kind="vendor", country="C1"),
        command("ChangeSupplier", supplier="S1", country=dice.choice(["C1", "Elsewhere"])),
        command("DeleteSupplier", supplier="S1"),
        command("AddCountry", country="C1", name="Examplia"),
        command("ChangeCountry", country="C1", name=f"Examplia {dice.amount()}"),
        command("DeleteCountry", country="C1"),
        command("AddSubjectGroup", subject_group="G1", name="Physics"),
        command("ChangeSubjectGroup", subject_group="G1", name=f"Physics {dice.amount()}"),
        command("DeleteSubjectGroup", subject_group="G1"),
        command("AddBackVolumes", **run, last_volume=dice.randint(0, 2), missing_issues="1:2"),
        command("ChangeBackVolumes", **run, first_year=2020),
        command("DeleteBackVolumes", **run),
    ]


def paying(dice):
    journal, payment = dice.choice(["J1", "J2"]), dice.randint(1, 4)
    fund, kind = dice.choice([None, dice.fund()]), dice.choice(["main", "credit-note"])
    return [
        command("RenewSubscription", journal=journal, expires=dice.near(0, 900)),
        command("ExtendSubscription", journal=journal, issues=2),
        command("ChangeSubscription", journal=journal, expires=dice.near(0, 900)),
        command("DeleteSubscription", journal=journal),
        command("AddJournalPayment", journal=journal, amount=dice.amount(), kind=kind, fund=fund),
        command("AddJournalPayment", journal=journal, amount=dice.amount(), payment=payment),
        command("ChangeJournalPayment", payment=payment, despatched=dice.day, fund=fund),
        command("DeleteJournalPayment", payment=payment),
    ]


def check(state, day):
    for journal in JOURNALS.all(state):
        check_links(state, journal)
        check_stories(Kardex(state, journal))
        check_checkpoint(state, journal, day)
    for supplier in SUPPLIERS.all(state):
        if country := supplier.details.country_code:
            assert not COUNTRIES.get(state, country).deleted
    assert not any(JOURNALS.get(state, each.journal).deleted for each in PAYMENTS.all(state))


def check_links(state, journal):
    details = journal.details
    links = {
        SUPPLIERS: details.suppliers,
        SUBJECT_GROUPS: details.subjects,
        COUNTRIES: [details.country_code],
        JOURNALS: [details.merged_into],
    }
    for register, serials in links.items():
        assert not any(register.get(state, serial).deleted for serial in serials if serial)
    for (_, copy), _ in state.scan(DISTRIBUTIONS, journal.serial):
        assert copy <= details.routable_copies
    ends = [period.expires for period in journal.subscription(state).periods]
    assert ends == sorted(set(ends))
    runs = state.get(BACK_VOLUMES, journal.serial) or ()
    volumes = [v for run in runs for v in range(run.first_volume, run.last_volume + 1)]
    assert volumes == sorted(set(volumes))


def check_stories(kardex):
    for steps in kardex.stories().values():
        firsts = [each for each in receipts_in(steps) if not each.is_replacement]
        copies = [(each.part, copy) for each in firsts for copy in each.copies]
        assert len(copies) == len(set(copies))
        for part in {step.part for step in steps if type(step) is not CheckIn}:
            sent = [step for step in steps if type(step) is Reminder and step.part == part]
            assert [each.reminder for each in sent] == list(range(1, len(sent) + 1))


def check_checkpoint(state, journal, day):
    """With its checkpoint, a journal gives what a reading of every issue gives."""
    fast, whole = CheckpointedKardex(state, journal), Kardex(state, journal)
    assert fast.outstanding(day) == whole.outstanding(day)
    for issue in whole.issues(day + timedelta(60))[-12:]:
        named = issue.volume, issue.number, day
        assert fast.find_predicted(*named) == whole.find_predicted(*named)
    if not whole.is_predicted:
        return
    waits = whole.waits(day)

    def due(standings):
        # Of two issues that patterns give the same number, the first that is still open counts.
        still_open = [each for each in standings if not each.is_closed]
        dates = {each.issue.key: each.reminder_due(waits) for each in still_open[::-1]}
        return {key: date for key, date in dates.items() if date and date <= day}

    foreseen = {(issue.key, issue.date) for issue in whole.predicted(day)}
    standings = map(whole.standing, whole.issues(day + timedelta(400)))
    short = (issue for _, issue in state.scan(SHORT_OF_COPIES, journal.serial))
    lacking = {issue.key for issue in short if whole.standing(issue).lacking}
    listed = (each for each in whole.issues(day + timedelta(400)) if not each.part)
    parts = {part.key for each in listed for part in whole.parts_wanted(each)}
    slow = due(
        each
        for each in standings
        if (each.issue.key, each.issue.date) in foreseen
        or each.issue.key in lacking | parts
        or each.marked
    )
    assert due(whole.outstanding(day)) == slow
