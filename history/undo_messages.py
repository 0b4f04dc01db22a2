"""What `undo` and `correct` say about their consequences."""

from collections.abc import Iterator, Sequence

from stackroom.commands.amending.planning import Planner
from stackroom.commands.outcome import Dependent
from stackroom.domain.core import wording
from stackroom.domain.core.messages import Event, Refusal
from stackroom.domain.history import consequences
from stackroom.projections.names import Namer

MOST_NAMED = 5
_NOT_PUT_BACK = {
    "letter": "the letter has gone out, and this does not call it back",
    "money": "the money has left, and this does not bring it back",
    "receipt": "the money was taken, and this does not pay it back",
}


def warnings_about(planner: Planner, names: Namer) -> Iterator[str]:
    def brief(position: int, event: Event) -> str:
        return f"entry {position} of {event.date} ({event.sentence(names).removesuffix('.')})"

    yield from planner.warnings
    for position, old, new, cause, _ in planner.changes:
        is_trimmed = cause == "dependent" and old is not None and old.gathers
        if old and old.sends and (new is None or is_trimmed):
            yield f"{_NOT_PUT_BACK[old.sends]}: {brief(position, old)}"
    for position, event, refusal in planner.odd[:MOST_NAMED]:
        now = f"be refused: {refusal.message}" if refusal else "come out differently"
        yield f"{brief(position, event)} stands as it was made, though it would now {now}"
    if others := [str(position) for position, _, _ in planner.odd[MOST_NAMED:]]:
        yield f"other entries that stand, though they would now differ: {', '.join(others)}"
    if planner.changes_a_rule:
        yield "due dates, fines and prices that were worked out under it stay as they are"
    if any(not (refusal or event.sends) for _, event, refusal in planner.odd):
        yield f"to work such an entry out again, use {wording.verb('correct')} on it with no change"
    revision = planner.refold.revision
    yield from consequences.left_odd(
        revision.original(planner.end),
        revision.revised(planner.end),
        lambda table: revision.tails.get(table, ()),
    )


def dependents_in_words(dependents: Sequence[Dependent], objections: Sequence[Refusal]) -> str:
    named = [
        f"entry {each.position} of {each.date} ({each.sentence.removesuffix('.')})"
        for each in dependents[:MOST_NAMED]
    ]
    if more := len(dependents) - len(named):
        named.append(f"and {more:,} more")
    count = len(dependents)
    subject = "a later entry depends" if count == 1 else f"{count:,} later entries depend"
    together = wording.option("with_dependents")
    way_out = f"Correct whichever entry is wrong instead, or give {together} to undo these too"
    if objections:
        way_out = f"They cannot all be undone: {objections[0].message}"
    return f"{subject} on this: {'; '.join(named)}. {way_out}"
