"""Journal check-in: a grid of issues, each received with one click."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, TypeAlias

from stackroom.domain.core.filing import natural
from stackroom.web.arranging import SORT, sorted_by
from stackroom.web.pages.search import matching
from stackroom.web.routing import get
from stackroom.web.tables import paged, with_rows
from stackroom.web.visit import Answer, Visit

IssueRow: TypeAlias = dict[str, Any]

JOURNALS_PER_PAGE, ISSUES_PER_STRIP, VOLUMES_SHOWN = 20, 9, 4
# How many issues that are not yet published are shown: in the list, and on a journal's own page.
AHEAD_IN_STRIP, AHEAD_ON_PAGE = 3, 12
YEAR_AHEAD = timedelta(366)


@dataclass(frozen=True)
class IssueStrip:
    journal: dict[str, Any]
    issues: list[IssueRow]
    late_left_out: int


def check_in(visit: Visit) -> Answer:
    if code := visit.query.text("journal"):
        return _one_journal(visit, code)
    journals, wanted = visit.report("journals"), visit.query.text("q")
    if wanted:
        journals = matching(journals, wanted)
    else:
        journals = with_rows(journals, [r for r in journals.rows if r["status"] == "current"])
    page = paged(
        sorted_by(journals, visit.query[SORT]), visit.query.number("page"), JOURNALS_PER_PAGE
    )
    strips = [_strip(visit, row) for row in page.listing.rows]
    return visit.page("check_in", page=page, strips=strips)


def _strip(visit: Visit, journal: dict[str, Any]) -> IssueStrip:
    issues = issues_of(visit, journal["journal"], AHEAD_IN_STRIP)
    shown = _latest(issues)
    return IssueStrip(journal, shown, sum(x["status"] == "late" and x not in shown for x in issues))


def _one_journal(visit: Visit, code: str) -> Answer:
    volumes = by_volume(issues_of(visit, code, AHEAD_ON_PAGE))
    to_come = sum(issues[0]["issue_date"] > visit.outline.as_of for _, issues in volumes)
    return visit.page(
        "check_in_journal",
        journal=visit.library.show("journal", code, latest=0, **visit.cut).record,
        volumes=volumes if visit.query["all"] else volumes[: to_come + VOLUMES_SHOWN],
        volume_count=len(volumes),
        drift=next(iter(visit.report("pattern-drift", journal=code).rows), None),
    )


def issues_of(visit: Visit, journal: str, coming: int = 1) -> list[IssueRow]:
    """A journal's issues that have been published or have come early, and the next few."""
    day = visit.outline.as_of
    ahead = min(date.fromisoformat(day) + YEAR_AHEAD, date(2999, 12, 31))
    rows = visit.report("issues", journal=journal, until=ahead).rows
    past = (at for at, r in enumerate(rows) if r["issue_date"] <= day or r["status"] != "expected")
    return rows[: max(past, default=-1) + 1 + coming]


def by_volume(issues: list[IssueRow]) -> list[tuple[str, list[IssueRow]]]:
    """The issues grouped by volume, newest volume first."""
    volumes: dict[str, list[IssueRow]] = {}
    for row in issues:
        # A journal with no volumes is shown a year at a time.
        volumes.setdefault(row["volume"] or row["issue_date"][:4], []).append(row)
    return sorted(volumes.items(), key=lambda pair: natural(pair[0]), reverse=True)


def _latest(issues: list[IssueRow]) -> list[IssueRow]:
    """The last few issues. Older ones that are late are shown in preference to received ones."""
    late_first = sorted(range(len(issues)), key=lambda at: (issues[at]["status"] == "late", at))
    chosen = set(range(len(issues))[-1 - AHEAD_IN_STRIP :])
    while late_first and len(chosen) < ISSUES_PER_STRIP:
        chosen.add(late_first.pop())
    return [issues[at] for at in sorted(chosen)]


ROUTES = [get("/check-in", check_in)]
