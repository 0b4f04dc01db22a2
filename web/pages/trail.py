"""The library's batches and its audit trail. Both may be very long, so a page reads only a part."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from stackroom.commands.arguments import optional_date
from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.core.filing import words as plain_words
from stackroom.domain.kinds import REGISTERS
from stackroom.history.trail import Test
from stackroom.projections.dispatch import EVENTS
from stackroom.web.arranging import FILTER, SORT
from stackroom.web.entries import for_entries, for_generation, for_generations
from stackroom.web.routing import get
from stackroom.web.tables import ROWS_PER_PAGE, PageRange, page_of
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import words

BATCHES_PER_PAGE = 50
# How many generations or events one request goes through, to filter them or to reach a page.
MOST_READ = 1_000
MOST_FILTERED = 500  # Events, since it takes longer to find out what each one changed.


def batches(visit: Visit) -> Answer:
    query, known = visit.query, visit.outline.generation
    asked, is_oldest_first = query.number("last"), query[SORT] == "oldest"
    last, earlier = known if asked is None else min(asked, known), None
    if test := _filter(visit):
        read = visit.library.trail.batches(MOST_READ, last)
        found = [x for x in read if test(f"{x.first} {x.operator} {x.source} {x.recorded}")]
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
        steps=list(zip(found.rows, for_entries(visit, found.rows), strict=True)),
        whole=for_generation(visit, batch) if found.rows and batch is not None else None,
        found=found,
        is_oldest_first=is_oldest_first,
        kinds=sorted(REGISTERS),
        commands=sorted(EVENTS, key=words),
        refusal=refusal,
    )


def _everything(visit: Visit, is_oldest_first: bool) -> Stretch:
    """A page is a range of positions, so the last page costs no more than the first."""
    trail = visit.library.trail
    top = trail.last_position()
    page = page_of(top, visit.query.number("page"), ROWS_PER_PAGE)
    positions = (range(1, top + 1) if is_oldest_first else range(top, 0, -1))[page.part]
    return Stretch(trail.rows(positions), page._replace(total=0))


def _matching(visit: Visit, given: dict[str, Any], is_oldest_first: bool) -> Stretch:
    """It stops at the first entry of the next page, so the number of pages may not be known."""
    trail, test, asked = visit.library.trail, _filter(visit), visit.query.number("page") or 1
    found, stopped_at = trail.sift(
        test,
        enough=asked * ROWS_PER_PAGE + 1,
        most=MOST_FILTERED if test else MOST_READ,
        is_oldest_first=is_oldest_first,
        known=visit.outline.generation,
        until=None if is_oldest_first else visit.query.number("until"),
        **given,
    )
    page, onward = page_of(len(found), asked, ROWS_PER_PAGE), None
    if stopped_at and page.number == page.last:
        onward = {"after": stopped_at} if is_oldest_first else {"until": stopped_at - 1}
    return Stretch(trail.rows(found[page.part]), page, bool(stopped_at), onward)


def _conditions(visit: Visit) -> dict[str, Any]:
    query, last = visit.query, visit.query.text("to")
    if visit.cut:
        last = min(last or visit.outline.as_of, visit.outline.as_of)
    conditions: dict[str, Any] = {
        "type": query.text("type"),
        "operator": query.text("operator"),
        "first": optional_date(query.text("from"), "first"),
        "last": optional_date(last, "last"),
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
        conditions["records"] = {query["kind"]: box.record.code if box.record else text}
    return {name: value for name, value in conditions.items() if value is not None}


def _filter(visit: Visit) -> Test | None:
    return partial(_has, plain_words(visit.query[FILTER])) if visit.query.text(FILTER) else None


def _has(wanted: list[str], text: str) -> bool:
    plain = " ".join(plain_words(text))
    return all(word in plain for word in wanted)


ROUTES = [get("/history", batches), get("/audit", audit)]
