"""A title's life: former titles, vendors by period online editions and binding."""

from random_commands.journals import an_issue, command
from stackroom.domain.journals.records import JOURNALS

REPORT_OPTIONS = {}


def opening(dice):
    return []


def propose(dice):
    journal = dice.choice(["J1", "J2"])
    period = {"journal": journal, "vendor": dice.choice(["V1", "V2", "S1"])}
    former = {"title": dice.choice(["One", "Two", "Old"]), "ends": dice.near(400, 0)}
    paid = {"amount": dice.amount(), "fund": dice.fund(), "year": dice.day.year}
    commands = [
        command("SetFormerTitle", journal=journal, issn="0000-0019", **former),
        command("RetitleJournal", journal=journal, title=dice.amount(), starts=dice.near(30)),
        command("RenewSubscription", **period, expires=dice.near(0, 1200)),
        command("ChangeSubscription", **period, period=1, subscription_number=dice.amount()),
        command("AddJournalPayment", journal=journal, supplier=dice.supplier(), **paid),
        command("ChangeJournal", journal=journal, platform="Host", licence_ends=dice.near(30)),
        command("SendReminders", further=True),
    ]
    return [dice.choice(commands), *dice.sample(binding(dice), 3)]


def binding(dice):
    issue, unit = an_issue(dice), dice.randint(1, 3)
    gathered = {"journal": issue["journal"], "volume": issue["volume"], "numbers": issue["number"]}
    loose = "{journal}/{volume}/{number}".format(**issue)
    titles = [{"title": "One", "uses": [dice.randint(0, 9)]}]
    return [
        command("ReceiveIssue", **issue),
        command("GatherIssues", **gathered, unit=unit),
        command("DeleteBindingUnit", unit=unit),
        command("SendToBindery", binder="V2", units=dice.choice([[], [unit]])),
        command("ReceiveBoundVolume", unit=unit, accession=f"B{dice.randint(1, 99)}"),
        command("LinkBoundVolume", unit=unit, accession=dice.book()),
        command("LendIssue", **issue, person=dice.person()),
        command("DischargeBook", accession=loose),
        command("RecordUsage", platform="Host", first_month=dice.near(60, 0), titles=titles),
    ]


def check(state, day):
    for journal in JOURNALS.all(state):
        assert {each.title for each in journal.former_titles} == set(journal.details.former_titles)
