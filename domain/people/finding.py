"""Finding a person by their card as it was scanned."""

from stackroom.domain.core.fields import Day
from stackroom.domain.core.scanning import other_cases, sole_match
from stackroom.domain.core.state import State
from stackroom.domain.people.records import PEOPLE, Person


def card_number(state: State, code: str) -> str:
    """The number on record for a scanned card. Any other code is returned as it is."""
    if state.changed(PEOPLE.codes, code):  # It is, or was, someone's number exactly.
        return code
    serial = sole_match(state, PEOPLE, code, lambda spelling: state.get(PEOPLE.codes, spelling))
    return PEOPLE.get(state, serial).code if serial else code


def find_borrower(state: State, code: str, day: Day) -> Person:
    """The person whose card a command of this date names."""
    return PEOPLE.find(state, card_number(state, code), day)


def similar_number(state: State, number: str, serial: int) -> str | None:
    """A warning if someone else's number differs from this one only in case."""
    for spelling in sorted(other_cases(state, PEOPLE, number)):
        if (other := PEOPLE.lookup(state, spelling)) and other.serial != serial:
            return (
                f"{number} differs only in case from the number of {PEOPLE.describe(other)}; "
                "a scanner may confuse the two cards"
            )
    return None
