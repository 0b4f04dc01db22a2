"""After an undo or a correction, a library equals a twin in which the mistake was never made."""

import random
import re
import shutil
import sys
from datetime import date, timedelta

import msgspec
import pytest
import random_commands
from history.twins import Story, standing
from support import verify_in_another_process

from stackroom import Library, UsageError
from stackroom.domain.core.state import Table
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import COMMANDS, EVENTS
from stackroom.projections.engine.fold import DAYS_NEEDING_REPLAY
from stackroom.projections.engine.refold import project, true_from
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.store.tables.table_files import scratch_tables

# Numbers that were handed out are not used again, and these reports show the next ones.
NEXT_NUMBERS = {"reminder-letters": "letter"}
# These gather what is due, or find a subject by its words. They do not name beforehand the records
# that they may concern, so nothing warns that they stand.
GATHERING = {
    *("AddCrossReference", "ChangeCrossReference"),
    *("CarryLoans", "ClaimLateOrders", "ExpireHolds", "MoveDueDates"),
    *("PrepareAllVouchers", "SendNotices", "SendReminders", "SendToBindery"),
}
OWN_CODES = {
    **{register.added_by: (register.field,) for register in REGISTERS.values()},
    **dict.fromkeys(("PlaceStandingOrder", "ReceiveStandingItem"), ("order",)),
    "ChargeToGuest": ("person",),
    "ShelveOrder": ("accessions",),
}
TRIES = 6


def reports(library, day, generation=None):
    found = {}
    for name in ALL_REPORTS.keys() - {"corrections"}:
        options = random_commands.REPORT_OPTIONS.get(name, {})
        try:
            rows = library.report(name, as_of=day, generation=generation, **options).rows
        except UsageError:
            rows = None  # The record that an option names does not exist then.
        found[name] = rows and [row | {NEXT_NUMBERS.get(name): None} for row in rows]
    found["person-data"] = as_it_stands(found["person-data"] or [])
    for draft in found["reminder-letters"]:
        draft |= {name: re.sub(r"\bR[0-9]+", "R", draft[name]) for name in ("subject", "text")}
    for words in ("optics", "title", "heat", "a"):
        found[words] = library.search(words, as_of=day, generation=generation).rows
    return found


def as_it_stands(person_data):
    """It lists amendments too, and has a corrected entry where the correction was made."""
    amending = re.compile(r"This was (undone|corrected)\.$|^(Undid|Corrected)")
    return sorted(str(row) for row in person_data if not amending.search(row["what"]))


def names_its_records(command):
    """A country that was not on the list when it was typed is kept as text, and names nothing."""
    may_be_text = "country" in command and not command["type"].endswith("Country")
    return command["type"] not in GATHERING and not may_be_text


def assert_same(found, expected, context):
    for name in expected:
        assert found[name] == expected[name], (name, context)


class Experiment:
    """Makes random amendments to one library, and checks each against a twin."""

    def __init__(self, library, folder, seed, thoroughness):
        """`thoroughness` is how often every report is compared, and not just every row."""
        self.library, self.folder = library, folder
        self.thoroughness = thoroughness
        self.dice, self.story = random.Random(seed), Story(library, seed)
        present = standing(library, self.story.commands)
        self.commands = {at: each for at, each in self.story.commands.items() if present[at]}
        latest, day = library.outline().latest, self.day()
        self.believed = [(n, day, reports(library, day, n)) for n in (latest, latest // 2)]
        self.stood = self.compare_with_twin(self.commands, [], None)

    def day(self):
        return random_commands.FIRST_DAY + timedelta(self.dice.randint(0, 330))

    def amend(self, verb, name):
        """Undo or correct some entry of this type. Returns whether any of a few tries went in."""
        positions = [at for at, each in self.commands.items() if each["type"] == name]
        day, generation = self.day(), self.library.outline().latest
        before = standing(self.library, self.story.commands)
        for position in self.dice.choices(positions, k=TRIES) if positions else ():
            outcome, commands = getattr(self, verb)(position)
            if not outcome.refused:
                self.check(outcome, commands, day, before, (verb, self.commands[position], outcome))
                return True
            assert self.library.outline().latest == generation
        return False

    def check(self, outcome, commands, day, before, context):
        check_against_plain_replay(self.library, self.story.commands, day, context)
        days = [day, date.today()] if self.dice.random() < self.thoroughness else []
        differing = self.compare_with_twin(commands, days, context)
        self.check_what_stands(differing - self.stood, outcome, commands, context)
        if self.dice.random() < 0.7:
            self.commands, self.stood = commands, differing
        else:  # Undoing the amendment brings back the very events that there were.
            assert self.library.undo(generation=outcome.generation, reason="Test").refused == []
            assert standing(self.library, self.story.commands) == before, context

    def compare_with_twin(self, commands, days, context):
        """Returns the positions of the entries that the twin would have decided otherwise."""
        twin, differing = self.story.twin(self.folder / "twin", commands)
        with twin:
            for day in days:
                expected = reports(twin, day)
                assert_same(reports(self.library, day), expected, (day, context))
                self.believed.append((self.library.outline().latest, day, expected))
        shutil.rmtree(twin.path)
        return differing

    def check_what_stands(self, positions, outcome, commands, context):
        """Only an entry that was left alone may differ from the twin's, and not in silence."""
        assert positions.isdisjoint(each.line for each in outcome.listing), (positions, context)
        if not any("stands as it was made" in each.message for each in outcome.warnings):
            silent = [commands[at] for at in positions if names_its_records(commands[at])]
            assert silent == [], (silent, context)

    def undo(self, position):
        """A later close or payment that forbids it is undone as well."""
        positions, blocking = [position], {"closed-year": "CloseYear", "already-paid": "PayVoucher"}
        while True:
            outcome = self.library.undo(position=positions, reason="Test", with_dependents=True)
            name = outcome.refused and blocking.pop(outcome.refused[0].code, None)
            if not name:
                break
            positions += [
                at for at, x in self.commands.items() if x["type"] == name and at > position
            ]
        gone = {*positions, *(x.position for x in outcome.dependents if x.action == "undone")}
        return outcome, {at: each for at, each in self.commands.items() if at not in gone}

    def finish(self):
        verify_in_another_process(self.library)
        for generation, day, then in self.believed:
            found = reports(self.library, day, generation)
            assert_same(found, then, ("generation", generation, day))

    def correct(self, position):
        command = self.commands[position]
        others = [each for each in self.story.commands.values() if each["type"] == command["type"]]
        fields = [item for item in self.dice.choice(others).items() if self.may_set(command, *item)]
        moved = date.fromisoformat(str(command["date"])) + timedelta(
            self.dice.choice([-9, -1, 1, 4])
        )
        changes = dict([self.dice.choice([*fields, ("date", moved)])])
        outcome = self.library.correct(position=position, set=changes, reason="Test")
        return outcome, self.commands | {position: command | changes}

    def may_set(self, command, field, value):
        """A correction takes today's codes and the twin those of the time, so they must agree."""
        unsettled = {
            str(code)
            for each in self.story.commands.values()
            if each["type"].startswith(("Delete", "Forget", "Merge", "Withdraw"))
            or any("new_" in name for name in each)
            for code in each.values()
            if not isinstance(code, bool)
        }
        # Later entries follow a record whose own code is corrected, which the twin's cannot.
        if field in OWN_CODES.get(command["type"], ()):
            return False
        # A voucher follows the corrected number of an invoice that it names.
        unsettled |= {x for each in self.story.commands.values() for x in each.get("invoices", ())}
        if field == "invoice" and command.get(field) in unsettled:
            return False
        values = value if isinstance(value, list) else [value]
        is_settled = unsettled.isdisjoint(map(str, values))
        return field not in ("type", "date") and command.get(field) != value and is_settled


def all_tables():
    modules = [each for name, each in sys.modules.items() if name.startswith("stackroom.")]
    values = [value for module in modules for value in vars(module).values()]
    values += [
        getattr(x, name) for x in REGISTERS.values() for name in ("records", "codes", "former")
    ]
    return {each for each in values if isinstance(each, Table)}


def rows(state, table):
    return msgspec.to_builtins(state.scan(table))


def check_against_plain_replay(library, positions, day, context):
    """Project the versions that count, in order, into empty tables, and compare every row."""
    events = standing(library, [1, *positions], whole=True)
    own = (
        "amendment",
        "batch",
        "generation",
        "head",
        "needs-replay",
        "reentered",
        "rewritten",
        "to-erase",
        "verdict",
        "version",
    )
    compared = [x for x in all_tables() if x.role in (None, "global") and x.name not in own]

    def compare(snapshot, plain):
        for position, event in events.items():
            if event:
                plain.position, plain.day = position, true_from(event)
                project(event, plain)
        assert len(compared) > 80
        # Reports for these days come from a replay, and not from the rows.
        spans = [span for _, span in snapshot.tables.scan(DAYS_NEEDING_REPLAY)]
        is_replayed = any(first <= day.toordinal() < after for first, after in spans)
        for table in compared:
            assert rows(snapshot.tables, table) == rows(plain, table), (table.name, context)
            if table.dated and not is_replayed:
                ours, theirs = snapshot.tables.as_of(day), plain.as_of(day)
                assert rows(ours, table) == rows(theirs, table), (table.name, day, context)

    with scratch_tables() as file:
        library._workspace.read(lambda snapshot: file.write(lambda plain: compare(snapshot, plain)))


@pytest.mark.parametrize("verb", ["undo", pytest.param("correct", marks=pytest.mark.slow)])
def test_an_amended_library_equals_its_twin(tmp_path, log_url, verb):
    with Library.create(tmp_path / "library", log=log_url) as library:
        trial = Experiment(library, tmp_path, seed=0, thoroughness=0.5)
        names = ("ChargeBook", "ChangeBook", "ReceiveIssue", "PlaceOrder")
        assert sum(trial.amend(verb, name) for name in names) >= 2
        trial.finish()


@pytest.mark.slow
@pytest.mark.parametrize(("verb", "first_seed"), [("undo", 100), ("correct", 200)])
def test_so_it_does_for_every_command(tmp_path, verb, first_seed):
    wanted = {name for name in COMMANDS if not EVENTS[name].permanent}
    if verb == "correct":  # These have only a book to name, and take the date of what they reverse.
        wanted -= {"UndoCharge", "UndoDischarge"}
    for seed in range(first_seed, first_seed + 40):
        with Library.create(tmp_path / str(seed)) as library:
            trial = Experiment(library, tmp_path, seed, thoroughness=0.1)
            names = trial.dice.sample(sorted(wanted), min(len(wanted), 40))
            wanted -= {name for name in names if trial.amend(verb, name)}
            trial.finish()
        print(f"After seed {seed}, {len(wanted)} are left: {sorted(wanted)[:12]}")
        if not wanted:
            break
    assert wanted == set(), "make it likelier in tests/random_commands/"
