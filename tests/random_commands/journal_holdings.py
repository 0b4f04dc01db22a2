"""Losses and replacements, and a title whose numbering is out of the ordinary."""

from random_commands.journals import an_issue, command
from stackroom.domain.journals.holdings import all_volumes
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.records import JOURNALS

REPORT_OPTIONS = {"proposed-pattern": {"covers": "no. 61, Jan/Feb 2022; no. 62, Mar/Apr 2022"}}


def opening(dice):
    pattern = {
        "first_date": dice.day,
        "volume": "8A",
        "volume_months": [1],
        "volume_caption": "Jg.",
    }
    return [
        command("AddJournal", journal="J7", title="Seven", frequency="monthly", publisher="P1"),
        command("SetPattern", journal="J7", **pattern),
        command("AddBackVolumes", journal="J7", first_volume=1, last_volume=7, printed_as="1A"),
    ]


def propose(dice):
    issue, reason = an_issue(dice), dice.choice(["lost", "damaged", "discarded"])
    old = {"journal": "J7", "volume": f"{dice.randint(6, 8)}A"}
    year, volume = dice.day.year, dice.day.year - 2014
    covers = f"Jg. {volume}A, Jan. {year}; Jg. {volume}A, Feb. {year}"
    commands = [
        command("WithdrawIssues", **issue, reason=reason, copy=dice.choice([None, 1])),
        command("WithdrawIssues", **old, reason=reason),
        command("ReplaceVolumes", **old),
        command("ReplaceVolumes", journal=issue["journal"], volume=issue["volume"]),
        command("ReceiveIssue", journal="J7", issue_date=dice.near(90, 0)),
        command("AdoptPattern", journal="J7", covers=covers),
    ]
    return dice.sample(commands, 2)


def check(state, day):
    for journal in JOURNALS.all(state):
        for volume in all_volumes(Kardex(state, journal), day):
            assert not (volume.is_shelved and volume.is_missing)
