"""Who counts as a guest. Under a retention, a guest is forgotten along with their last loan."""

from stackroom.domain.core import wording
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE, Person
from stackroom.domain.retention.records import RETENTION

GUEST = "guest"  # The category.


def is_guest(person: Person) -> bool:
    return (person.category or "").casefold() == GUEST and person.expires is None


def no_longer_a_guest(state: State, was: Person, becomes: Person) -> str | None:
    """A warning, since a guest's first loan is erased only by forgetting the guest."""
    if not is_guest(was) or is_guest(becomes) or not state.get(RETENTION, 0):
        return None
    return (
        f"{PEOPLE.describe(was)} will no longer be forgotten as a guest, so the log will keep a "
        f"loan made with {wording.command('ChargeToGuest')}; to have it erased, use "
        f"{wording.verb('undo')} and register them afresh with {wording.command('AddPerson')}"
    )
