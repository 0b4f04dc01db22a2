"""A title's life: former titles, vendors by period and online editions."""

from random_commands.journals import command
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
    return dice.sample(commands, 2)


def check(state, day):
    for journal in JOURNALS.all(state):
        assert {each.title for each in journal.former_titles} == set(journal.details.former_titles)
