"""A library's history as commands, from which a twin without some mistakes can be built.

The twin is made by the ordinary write path alone, and knows nothing of undoing.
"""

from functools import partial

import random_commands
from msgspec.structs import replace

from stackroom import Library
from stackroom.commands.generation import write_generation
from stackroom.commands.lines import line_from
from stackroom.commands.processor import Batch, Processor
from stackroom.domain.circulation.records import NUMBERS
from stackroom.domain.circulation.rules import NUMBERED_RULES
from stackroom.domain.core.messages import Event, Refusal, Warned
from stackroom.domain.core.registers import HIGHEST
from stackroom.domain.history.amendments import version_at
from stackroom.domain.history.omitted import Omitted
from stackroom.domain.journals.letters import LAST_LETTER
from stackroom.store.tables.revision import Revision

COUNTERS = (HIGHEST, NUMBERS, LAST_LETTER)
NO_ENVELOPE = {"typed": b"", "personal_digest": b"", "replaces": 0}


class Story:
    """A random library, with the command behind each position and the numbers then handed out."""

    def __init__(self, library, seed, batches=12):
        self.library, self.commands, self.batches = library, {}, []
        for batch in random_commands.batches(seed, count=batches):
            outcome = library.submit(batch, keep_going=True)
            refused = {each.line for each in outcome.refused}
            accepted = [each for line, each in enumerate(batch, 1) if line not in refused]
            positions = library._workspace.read(lambda each: list(each.entries_of(each.head)))
            head = library._workspace.read(lambda each: each.head)
            self.batches.append(range(head.first, head.position))
            self.commands |= dict(zip(positions, accepted, strict=True))
        for row in library.audit(type="Undo").rows:  # Some made room for a late entry.
            moved = row["data"]["swaps"][: row["data"]["reentered"]]
            for position, swap in enumerate(moved, row["position"] + 2):
                self.commands[position] = self.commands[swap["position"]]
        self.commands = dict(sorted(self.commands.items()))
        self.counters = library._workspace.read(self._counters)

    def _counters(self, snapshot):
        then = Revision(snapshot.tables).original
        return {
            position: [(table, *row) for table in COUNTERS for row in then(position).scan(table)]
            for position in self.commands
        }

    def twin(self, path, commands):
        """The twin, and the positions at which it would decide otherwise than the library has.

        There it takes the library's event, since an entry that is no dependent stands.
        """
        ours, differing = standing(self.library, commands), set()
        whole = standing(self.library, commands, whole=True)
        rules = self.library._workspace.read(lambda each: each.tables.scan(NUMBERED_RULES))

        def enter(draft, batch):
            processor, tables = Processor(draft, Batch((), "twin")), draft.snapshot.tables
            for number, rule in rules:  # A loan keeps its rule, even if that has been undone.
                tables.position, tables.day = draft.position, 1
                tables.put(NUMBERED_RULES, number, rule)
            for position in (each for each in batch if each in commands):
                skip_to(draft, position)
                # Numbers that were handed out are not used again, so the twin skips the same ones.
                tables.position, tables.day = position, 1
                for counter in self.counters[position]:
                    tables.put(*counter)
                line = line_from(commands[position], "twin", position)
                if decides(line.command, tables, ours[position]):
                    processor.take_all([line])
                else:
                    differing.add(position)
                    if ours[position].sealed:
                        draft.snapshot.keys.provide(ours[position].person)
                    draft.add(replace(whole[position], replaces=0))
            skip_to(draft, batch.stop)
            processor.commit(processor.label())

        twin = Library.create(path)
        # The last, empty batch puts the rules back after a forgetting has rebuilt the tables.
        for batch in [*self.batches, range(0)]:
            write_generation(twin._workspace, partial(enter, batch=batch))
        return twin, differing


def skip_to(draft, position):
    while draft.position < position - 1:
        draft.add(Omitted(date=random_commands.FIRST_DAY))


def decides(command, state, expected):
    try:
        decision = command.decide(state)
    except Refusal:
        return False
    event = decision.event if isinstance(decision, Warned) else decision
    is_forgotten = event.sealed and expected.details is None
    return (replace(event, details=None) if is_forgotten else event) == expected


def standing(library, positions, *, whole=False):
    """By position, the event that counts there, or None."""

    def read(snapshot):
        stored_at, found = snapshot.log.reader(), {}
        for position in positions:
            version = (
                version_at(snapshot.tables, position) if position < snapshot.head.position else 0
            )
            event = version and snapshot.codec.decode(stored_at(version))
            is_real = isinstance(event, Event) and not isinstance(event, Omitted)
            found[position] = replace(event, **{} if whole else NO_ENVELOPE) if is_real else None
        return found

    return library._workspace.read(read)
