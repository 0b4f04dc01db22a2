"""What has been deleted or undone. No other search finds it, and it can be restored from here."""

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from stackroom.domain.core.errors import UsageError
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import COMMANDS
from stackroom.web.entries import AuditRow, Choices, for_entry, is_deletion
from stackroom.web.pages.records import MOST_STEPS
from stackroom.web.pages.search import RECORD_LISTS, has_words
from stackroom.web.routing import get
from stackroom.web.tables import page_of
from stackroom.web.visit import Answer, Visit

ENTRIES_PER_PAGE = 25


class _Found(NamedTuple):
    generation: int  # The one in which it was deleted or undone.
    position: int
    sentence: str
    entry: AuditRow | None = None  # If it has been read already.


@dataclass(frozen=True)
class Removal:
    """A deletion that stands, or an entry that has been undone."""

    entry: AuditRow
    choices: Choices
    record_url: str | None


def deleted(visit: Visit) -> Answer:
    if visit.cut:  # On another day, these records may not have been deleted yet.
        return visit.redirect(visit.url("/search", q=visit.query["q"]))
    found = [*_deletions(visit), *_undone(visit)]
    wanted = [each for each in found if has_words(each.sentence, visit.query["q"])]
    wanted.sort(reverse=visit.query["sort"] != "oldest")
    page = page_of(len(wanted), visit.query.number("page"), ENTRIES_PER_PAGE)
    removals = [_removal(visit, each) for each in wanted[page.part]]
    return visit.page(
        "deleted", record_lists=RECORD_LISTS, within="deleted", page=page, removals=removals
    )


def _deletions(visit: Visit) -> list[_Found]:
    """People who have been forgotten are left out, since nothing brings them back."""
    forgotten = {row["data"]["person"] for row in visit.library.audit(type="ForgetPerson").rows}
    for unlinking in visit.library.audit(type="UnlinkOldLoans").rows:
        forgotten.update(unlinking["data"]["guests"])
    return [
        _Found(row["generation"], row["position"], row["sentence"], row)
        for command in filter(is_deletion, COMMANDS)
        for row in visit.library.audit(type=command).rows
        if not row["amended"] and row["data"].get("person") not in forgotten
    ]


def _undone(visit: Visit) -> list[_Found]:
    latest = {row["position"]: row for row in visit.report("corrections").rows}
    return [
        _Found(row["generation"], position, row["before"])
        for position, row in latest.items()
        if row["action"] == "undone" and row["type"] in COMMANDS and not is_deletion(row["type"])
    ]


def _removal(visit: Visit, found: _Found) -> Removal:
    entry = found.entry or visit.library.audit(after=found.position - 1, limit=1).rows[0]
    return Removal(entry, for_entry(visit, entry), _record_url(visit, entry))


def _record_url(visit: Visit, entry: AuditRow) -> str | None:
    """The first record that the entry names. Its code may have passed to another record since."""
    kinds = {register.field: kind for kind, register in REGISTERS.items()}
    field = next((name for name, code in entry["data"].items() if name in kinds and code), None)
    if field is None:
        return None
    kind, code = kinds[field], str(entry["data"][field])
    for former in count():
        try:
            shown = visit.library.show(kind, code, latest=MOST_STEPS, former=former or None)
        except UsageError:
            break
        if any(step.position == entry["position"] for step in shown.history):
            return visit.url(f"/show/{kind}", id=code, former=former or None)
    return None


ROUTES = [get("/search/deleted", deleted)]
