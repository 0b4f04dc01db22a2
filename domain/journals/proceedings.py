"""Proceedings that came as an issue of a journal, and should not be bought again as a book."""

from stackroom.domain.core.filing import name_key
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.journals.kardex import kardex_of
from stackroom.domain.journals.numbering import cited, covered
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.standing import receipts_in

# Words that are too common in the titles of meetings to distinguish one from another.
_STOP_WORDS = """a an and annual at colloquium conference congress for from held in international
    meeting of on papers proc proceedings symposium the workshop"""
STOP_WORDS = frozenset(_STOP_WORDS.split())
LONGEST_WORD = 60


class Proceedings(Value):
    journal: int
    volume: str
    number: str
    description: str
    position: int  # Of its check-in.


# Under each significant word of their description.
PROCEEDINGS = Table("proceedings", str, tuple[Proceedings, ...], dated=False)


def significant_words(title: str) -> frozenset[str]:
    words = frozenset(word[:LONGEST_WORD] for word in name_key(title).split())
    return words - STOP_WORDS or words


def held_as_proceedings(state: State, title: str) -> str | None:
    """A warning if this title, or a fuller or shorter form of it, is held as a journal's issue."""
    wanted = significant_words(title)
    for word in sorted(wanted):
        for held in state.get(PROCEEDINGS, word) or ():
            shorter, longer = sorted((wanted, significant_words(held.description)), key=len)
            if shorter == longer or (len(shorter) > 1 and shorter < longer):
                journal = JOURNALS.get(state, held.journal)
                story = kardex_of(state, journal).story(held.volume, covered(held.number)[0])
                stands = any(each.position == held.position for each in receipts_in(story))
                if stands and not journal.deleted:
                    return (
                        f"the library may hold this already: {cited(held.volume, held.number)} of "
                        f"{JOURNALS.describe(journal)} is the proceedings {held.description!r}"
                    )
    return None
