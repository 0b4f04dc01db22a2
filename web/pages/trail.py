"""The library's batches and its audit trail. Both may be very long, so a page reads only a part."""

from dataclasses import dataclass
from typing import Any

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.core.filing import words as plain_words
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import EVENTS
from stackroom.web.arranging import FILTER, SORT
from stackroom.web.entries import for_entry, for_generation, for_generations
from stackroom.web.routing import get
from stackroom.web.tables import ROWS_PER_PAGE, PageRange, page_of
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import words

BATCHES_PER_PAGE = 50
# How many generations or events one request goes through, to filter them or to reach a page.
MOST_READ = 1_000


def batches(visit: Visit) -> Answer:
    query, known = visit.query, visit.outline.generation
    asked, is_oldest_first = query.number("last"), query[SORT] == "oldest"
    last, earlier = known if asked is None else min(asked, known), None
    if query.text(FILTER):
        read = visit.library.recent_batches(MOST_READ, last=last)
        found = [x for x in read if _has(visit, x.first, x.operator, x.source, x.recorded)]
        page = page_of(len(found), query.number("page"), BATCHES_PER_PAGE)
        listed = (found[::-1] if is_oldest_first else found)[page.part]
        earlier = last - MOST_READ if last >= MOST_READ else None
    else:
        page = page_of(last + 1, query.number("page"), BATCHES_PER_PAGE)
        numbers = (range(last + 1) if is_oldest_first else range(last, -1, -1))[page.part]
        listed = visit.library.recent_batches(len(numbers), last=max(numbers))
        listed = listed[::-1] if is_oldest_first else listed
    choices = for_generations(visit, [each.generation for each in listed])
    return visit.page(
        "history",
        batches=list(zip(listed, choices, strict=True)),
        page=page,
        is_oldest_first=is_oldest_first,
        earlier=earlier,
    )


@dataclass(frozen=True)
class Stretch:
    """The part of the audit trail that one page shows."""

    rows: list[dict[str, Any]]
    page: PageRange
    has_more: bool = False  # How many pages there are is not known.
    onward: dict[str, int] | None = None  # The parameters that lead past what was gone through.


def audit(visit: Visit) -> Answer:
    """With no condition, the latest events first; otherwise in the order of entry, unless asked."""
    query, refusal = visit.query, None
    is_oldest_first, batch = query[SORT] == "oldest", query.number("batch")
    try:
        given = _conditions(visit)
        is_oldest_first = is_oldest_first or (bool(given) and query[SORT] != "newest")
        if given or query.text(FILTER):
            found = _matching(visit, given, is_oldest_first)
        else:
            found = _everything(visit, is_oldest_first)
    except UsageError as error:
        found, refusal = Stretch([], page_of(0, 1, ROWS_PER_PAGE)), str(error)
    return visit.page(
        "audit",
        400 if refusal else 200,
        steps=[(row, for_entry(visit, row)) for row in found.rows],
        whole=for_generation(visit, batch) if found.rows and batch is not None else None,
        found=found,
        is_oldest_first=is_oldest_first,
        kinds=sorted(REGISTERS),
        commands=sorted(EVENTS, key=words),
        refusal=refusal,
    )


def _everything(visit: Visit, is_oldest_first: bool) -> Stretch:
    """A page is a range of positions, so the last page costs no more than the first."""
    top = _last_position(visit)
    page = page_of(top, visit.query.number("page"), ROWS_PER_PAGE)
    positions = (range(1, top + 1) if is_oldest_first else range(top, 0, -1))[page.part]
    rows = _between(visit, min(positions, default=1), max(positions, default=1))
    return Stretch(rows if is_oldest_first else rows[::-1], page._replace(total=0))


def _matching(visit: Visit, given: dict[str, Any], is_oldest_first: bool) -> Stretch:
    query, onward = visit.query, {}
    pages = query.number("page") or 1
    most = MOST_READ if query.text(FILTER) else min(pages * ROWS_PER_PAGE, MOST_READ)
    if is_oldest_first:
        trail = visit.library.audit(**given, limit=most + 1).rows
        has_more = len(trail) > most
        onward = {"after": trail[most - 1]["position"]} if has_more else {}
    elif given:
        trail = visit.library.audit(**given, latest=most + 1).rows[::-1]
        has_more = len(trail) > most
    else:
        top = query.number("until") or _last_position(visit)
        trail = _between(visit, max(top - most + 1, 1), top)[::-1]
        has_more, onward = top > most, {"until": top - most}
    rows = [
        row
        for row in trail[:most]
        if row["generation"] <= visit.outline.generation
        and _has(visit, row["sentence"], row["changed"] or "", row["operator"], row["date"])
    ]
    page = page_of(len(rows) + (has_more and most < MOST_READ), pages, ROWS_PER_PAGE)
    is_at_end = has_more and page.number == page.last
    return Stretch(rows[page.part], page, has_more, onward if is_at_end else None)


def _last_position(visit: Visit) -> int:
    return max((row["position"] for row in visit.library.audit(latest=1).rows), default=0)


def _between(visit: Visit, first: int, last: int) -> list[dict[str, Any]]:
    rows = visit.library.audit(after=first - 1, limit=last - first + 1).rows
    return [row for row in rows if row["position"] <= last]


def _conditions(visit: Visit) -> dict[str, Any]:
    query, last = visit.query, visit.query.text("to")
    if visit.cut:
        last = min(last or visit.outline.as_of, visit.outline.as_of)
    conditions = {
        "type": query.text("type"),
        "operator": query.text("operator"),
        "first": query.text("from"),
        "last": last,
        "generation": query.number("batch"),
        "former": query.number("former"),
        "after": query.number("after"),
    }
    if text := query.text("id"):
        if query["kind"] not in REGISTERS:
            raise UsageError(f"choose the kind of record that {quoted(text)} is")
        (box,) = visit.picks.boxes("id", query["kind"], [text])
        if box.matches:
            some = "; ".join(f"{each.name} is {each.code}" for each in box.matches)
            raise UsageError(f"{quoted(text)} could mean several records, so give a number: {some}")
        conditions[query["kind"]] = box.record.code if box.record else text
    return {name: value for name, value in conditions.items() if value is not None}


def _has(visit: Visit, *texts: str) -> bool:
    wanted = plain_words(visit.query[FILTER])
    text = " ".join(plain_words(" ".join(texts))) if wanted else ""
    return all(word in text for word in wanted)


ROUTES = [get("/history", batches), get("/audit", audit)]
