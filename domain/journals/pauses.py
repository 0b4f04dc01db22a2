"""What a journal's pause leaves out, for the warning given when the journal is taken again."""

from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.state import State
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.records import JOURNALS, Journal

MOST_NAMED = 12


def issues_left_out(state: State, journal: Journal, stopped: Day, resumed: Day) -> str | None:
    """A warning that names the issues dated between the two days, except any that came."""
    never_stopped = Kardex(state, replace(journal, details=replace(journal.details, ends=None)))
    issues = [
        issue.cited
        for issue in never_stopped.predicted(resumed)
        if stopped < issue.date < resumed and not never_stopped.standing(issue).is_held
    ]
    if not issues:
        return None
    named = ", ".join(issues)
    if len(issues) > MOST_NAMED:
        named = f"the {len(issues)} issues from {issues[0]} to {issues[-1]}"
    return (
        f"{JOURNALS.describe(journal)} was not taken between {stopped} and {resumed}, so {named} "
        "will not be claimed or listed as lacking; if it was stopped by mistake, use "
        f"{wording.verb('undo')} or {wording.verb('correct')} on the entry that stopped it"
    )
