"""The days on which the library is closed, and the ends of term."""

from calendar import day_name, monthcalendar
from dataclasses import dataclass
from datetime import date
from typing import Any

from stackroom.commands.outcome import Outcome
from stackroom.domain.circulation.calendar import WEEKDAYS
from stackroom.domain.core.dates import add_months
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.site import NoticeButton
from stackroom.web.visit import Answer, Visit

MONTHS_SHOWN = 12
WEEKDAY_NAMES: dict[str, str] = dict(zip(WEEKDAYS, day_name, strict=True))


@dataclass(frozen=True)
class Month:
    name: str
    weeks: list[list[date | None]]


def state(visit: Visit) -> str:
    closed = _closed_weekdays(visit.report("calendar-entries").rows)
    names = " and ".join(WEEKDAY_NAMES[each] for each in closed)
    return f"Closed every {names}" if closed else "Open every day of the week"


SECTION = SettingsSection("calendar", "Calendar", state, "staff")


def show(visit: Visit, refusal: str | None = None) -> Answer:
    entries, today = visit.report("calendar-entries").rows, visit.outline.as_of
    current = [x for x in entries if x["last"] and (x["yearly"] or x["last"] >= today)]
    ahead = visit.report("calendar", days=31 * MONTHS_SHOWN).rows
    return SECTION.page(
        visit,
        refusal,
        weekdays=WEEKDAY_NAMES,
        closed_weekdays=_closed_weekdays(entries),
        periods=[each for each in current if not each["term"]],
        terms=[each for each in current if each["term"]],
        months=_months(date.fromisoformat(today).replace(day=1)),
        closed_days={row["date"] for row in ahead if row["status"] == "closed"},
    )


def set_weekdays(visit: Visit) -> Answer:
    outcome = visit.do("SetClosedWeekdays", weekdays=visit.form.all("weekdays"))
    return _answer(visit, outcome, may_close=True)


def set_days(visit: Visit) -> Answer:
    form, closes = visit.form, visit.form["days"] != "open"
    outcome = visit.do(
        "CloseDays" if closes else "OpenDays",
        first=form["first"],
        last=form.text("last"),
        yearly="yearly" in form,
    )
    return _answer(visit, outcome, may_close=closes)


def set_term(visit: Visit) -> Answer:
    outcome = visit.do("SetTerm", term=visit.form["term"], last=visit.form["ends"])
    return _answer(visit, outcome, may_close=False)


def _answer(visit: Visit, outcome: Outcome, *, may_close: bool) -> Answer:
    if outcome.refused:
        return show(visit, outcome.refused[0].message)
    move = NoticeButton("Move loans due on closed days", "MoveDueDates")
    visit.notify_outcome(outcome, move if may_close else None)
    return SECTION.saved(visit)


def _closed_weekdays(entries: list[dict[str, Any]]) -> list[str]:
    return [day for entry in entries for day in entry["weekdays"]]


def _months(start: date) -> list[Month]:
    firsts = (add_months(start, ahead) for ahead in range(MONTHS_SHOWN))
    return [
        Month(
            name=f"{first:%B %Y}",
            weeks=[
                [first.replace(day=day) if day else None for day in week]
                for week in monthcalendar(first.year, first.month)
            ],
        )
        for first in firsts
    ]


ROUTES = [
    SECTION.get(show),
    SECTION.post(set_weekdays, "/weekdays"),
    SECTION.post(set_days, "/days"),
    SECTION.post(set_term, "/term"),
]
