"""What has been deleted or undone. No other search finds it, and it can be restored from here."""

from dataclasses import dataclass
from functools import partial

from stackroom.history.trail import RecordNamed, Test
from stackroom.projections.dispatch import COMMANDS
from stackroom.web.entries import AuditRow, Choices, for_entries, is_deletion
from stackroom.web.pages.search import RECORD_LISTS, has_words
from stackroom.web.routing import get
from stackroom.web.tables import page_of
from stackroom.web.visit import Answer, Visit

ENTRIES_PER_PAGE = 25


@dataclass(frozen=True)
class Removal:
    """A deletion that stands, or an entry that has been undone."""

    entry: AuditRow
    choices: Choices
    record_url: str | None


def deleted(visit: Visit) -> Answer:
    if visit.cut:  # On another day, these records may not have been deleted yet.
        return visit.redirect(visit.url("/search", q=visit.query["q"]))
    trail, wanted = visit.library.trail, visit.query.text("q")
    test = partial(has_words, wanted=wanted) if wanted else None
    # Each is the generation in which it was deleted or undone, and the entry's position.
    found = [*trail.standing(filter(is_deletion, COMMANDS), test), *_undone(visit, test)]
    found.sort(reverse=visit.query["sort"] != "oldest")
    page = page_of(len(found), visit.query.number("page"), ENTRIES_PER_PAGE)
    entries = trail.rows([position for _, position in found[page.part]])
    records = trail.records([entry["position"] for entry in entries])
    urls = [_record_url(visit, record) for record in records]
    removals = list(map(Removal, entries, for_entries(visit, entries), urls))
    return visit.page(
        "deleted", record_lists=RECORD_LISTS, within="deleted", page=page, removals=removals
    )


def _undone(visit: Visit, test: Test | None) -> list[tuple[int, int]]:
    latest = {row["position"]: row for row in visit.report("corrections").rows}
    return [
        (row["generation"], position)
        for position, row in latest.items()
        if row["action"] == "undone"
        and row["type"] in COMMANDS
        and not is_deletion(row["type"])
        and (test is None or test(row["before"]))
    ]


def _record_url(visit: Visit, record: RecordNamed | None) -> str | None:
    if record is None:
        return None
    return visit.url(f"/show/{record.kind}", id=record.code, former=record.former)


ROUTES = [get("/search/deleted", deleted)]
