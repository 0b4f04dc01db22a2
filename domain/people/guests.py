"""Who counts as a guest. Under a retention, a guest is forgotten along with their last loan."""

from stackroom.domain.core import wording
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.retention.records import RETENTION

GUEST = "guest"  # The category.


def is_guest(person: Person) -> bool:
    return (person.category or "").casefold() == GUEST and person.expires is None


def never_a_guest(state: State, person: Person) -> str | None:
    """A warning for someone who is registered as a guest, but in another category."""
    if is_guest(person) or not state.get(RETENTION, 0):
        return None
    return (
        f"only the category {GUEST} is forgotten with its loans, so the log will keep who had this "
        f"book; to have that erased, use {wording.verb('undo')}, register them with "
        f"{wording.command('AddPerson')} and lend it again"
    )


def no_longer_a_guest(
    state: State, was: Person, becomes: Person, *, renumbered: bool = False
) -> str | None:
    """A warning, since a guest's first loan is erased only by forgetting the guest."""
    stays_a_guest = is_guest(becomes) and not renumbered
    if not is_guest(was) or stays_a_guest or not state.get(RETENTION, 0):
        return None
    return (
        f"{PEOPLE.describe(was)} will no longer be forgotten as a guest, so the log will keep a "
        f"loan made with {wording.command('ChargeToGuest')}; to have it erased, use "
        f"{wording.verb('undo')} and register them afresh with {wording.command('AddPerson')}"
    )
