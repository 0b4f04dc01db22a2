"""The library's batches and its audit trail. Both may be very long, so a page reads only a part."""

from typing import Any

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.core.filing import words as plain_words
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import EVENTS
from stackroom.web.arranging import FILTER, SORT
from stackroom.web.entries import for_entry, for_generation
from stackroom.web.routing import get
from stackroom.web.tables import ROWS_PER_PAGE, page_of
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import words

BATCHES_PER_PAGE = 50
# How many generations or events one request goes through, to filter them or to reach a page.
MOST_READ = 5_000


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
    return visit.page(
        "history",
        batches=[(each, for_generation(visit, each.generation)) for each in listed],
        page=page,
        is_oldest_first=is_oldest_first,
        earlier=earlier,
    )


def audit(visit: Visit) -> Answer:
    """With no filter, the latest events first; otherwise in the order of entry, unless asked."""
    query, refusal, trail, given = visit.query, None, [], dict[str, Any]()
    is_oldest_first = query[SORT] == "oldest"
    pages = query.number("page") or 1
    most = MOST_READ if query.text(FILTER) else min(pages * ROWS_PER_PAGE, MOST_READ)
    try:
        given = _conditions(visit)
        is_oldest_first = is_oldest_first or (bool(given) and query[SORT] != "newest")
        how_many: dict[str, Any] = {"limit" if is_oldest_first else "latest": most + 1}
        trail = visit.library.audit(**given, **how_many).rows
    except UsageError as error:
        refusal = str(error)
    read = (trail if is_oldest_first else trail[::-1])[:most]
    rows = [
        row
        for row in read
        if row["generation"] <= visit.outline.generation
        and _has(visit, row["sentence"], row["changed"] or "", row["operator"], row["date"])
    ]
    has_more, is_cut_short = len(trail) > most, len(trail) > most == MOST_READ
    page = page_of(len(rows) + (has_more and not is_cut_short), pages, ROWS_PER_PAGE)
    batch = query.number("batch")
    return visit.page(
        "audit",
        400 if refusal else 200,
        steps=[(row, for_entry(visit, row)) for row in rows[page.part]],
        whole=for_generation(visit, batch) if rows and batch is not None else None,
        page=page,
        has_more=has_more,
        is_oldest_first=is_oldest_first,
        cut_short_at=read[-1] if is_cut_short and page.number == page.last else None,
        kinds=sorted(REGISTERS),
        commands=sorted(EVENTS, key=words),
        refusal=refusal,
    )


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
