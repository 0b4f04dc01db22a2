"""A COUNTER report in any of its forms, and the commands that it amounts to."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from stackroom.commands.lines import Line, line_from
from stackroom.domain.core.dates import add_months
from stackroom.domain.core.errors import quoted
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals import issn
from stackroom.domain.journals.usage import MOST_MONTHS
from stackroom.formats.reading.input_file import InputFile, Unreadable

# A title has a row for each metric, and they overlap. This one is comparable across platforms.
METRIC = "Unique_Item_Requests"
_WANTED = "ask the provider for the report TR_J1"
_JOURNAL_REPORTS = ("TR", "TR_J1", "TR_J3", "TR_J4")
# Only these uses are what a subscription pays for. Open access and text mining are left out.
_COUNTED = {"Data_Type": "Journal", "Access_Type": "Controlled", "Access_Method": "Regular"}
_NOT_READY, _NO_LONGER_HELD = "3031", "3032"


@dataclass(frozen=True)
class Figures:
    """One metric of one title. `about` has its other columns, under COUNTER's names."""

    about: dict[str, str]
    by_month: dict[date, int]


@dataclass(frozen=True)
class CounterReport:
    filters: str
    exceptions: list[str]  # Each as `3031: Usage Not Ready for Requested Dates`.
    months: list[date]
    figures: list[Figures]


class _Title(NamedTuple):
    title: str
    issn: str | None
    online_issn: str | None


def provider_error(exceptions: list[str]) -> Unreadable:
    said = "; ".join(exceptions)[:500]
    return Unreadable(f"this file holds the provider's error instead of a report ({said})")


def months_between(first: date, last: date) -> list[date]:
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    if not 1 <= count <= MOST_MONTHS:
        raise Unreadable(f"a report must cover 1 to {MOST_MONTHS} months, not {first} to {last}")
    return [add_months(first.replace(day=1), n) for n in range(count)]


def check_kind(report_id: str, release: str) -> None:
    if not (report_id and release):
        raise Unreadable("this COUNTER report lacks its Report_ID or Release; download it again")
    if release not in ("5", "5.0", "5.1") and not re.fullmatch(r"5\.[01]\.[0-9]+|5,[01]", release):
        raise Unreadable(f"this is COUNTER release {quoted(release)}; {_WANTED} in 5.0 or 5.1")
    if report_id.upper() not in _JOURNAL_REPORTS:
        raise Unreadable(f"the report {quoted(report_id)} does not count journals' use; {_WANTED}")


def commands_from(report: CounterReport, source: InputFile) -> list[Line]:
    """A `RecordUsage` for each platform in the report."""
    if re.search("item_id|yop", report.filters, re.IGNORECASE):
        raise Unreadable(f"this report is limited to some titles or years; {_WANTED} unfiltered")
    platforms = defaultdict[str, defaultdict[_Title, Counter[date]]](lambda: defaultdict(Counter))
    for each in filter(_is_counted, report.figures):
        title = _Title(
            title=each.about.get("Title") or "Untitled",
            issn=_issn(each.about.get("Print_ISSN")),
            online_issn=_issn(each.about.get("Online_ISSN")),
        )
        platforms[each.about.get("Platform", "")][title].update(each.by_month)
    if not platforms:
        if report.exceptions and not report.figures:
            raise provider_error(report.exceptions)
        raise Unreadable(f"this report has no {METRIC} for any subscribed journal; {_WANTED}")
    for exception in report.exceptions:
        source.warn(f"the provider says {exception[:500]}")
    if not any("Access_Type" in x for x in (report.filters, *report.figures[0].about)):
        source.warn(f"this report counts open-access use too; to leave that out, {_WANTED}")
    lines = []
    for platform, titles in platforms.items():
        used = {month for uses in titles.values() for month in +uses}
        months = _known_months(report, used)
        fields = {
            "type": "RecordUsage",
            "platform": platform,
            "first_month": months[0].isoformat(),
            "titles": [
                title._asdict() | {"uses": [uses[month] for month in months]}
                for title, uses in titles.items()
            ],
        }
        lines.append(line_from(fields, source.name, 1))
    return lines


def _is_counted(figures: Figures) -> bool:
    about = figures.about
    is_book = about.get("ISBN") and not (about.get("Print_ISSN") or about.get("Online_ISSN"))
    wanted = {**_COUNTED, "Metric_Type": METRIC}
    return not is_book and all(
        (about.get(name) or value).casefold() == value.casefold() for name, value in wanted.items()
    )


def _issn(text: str | None) -> str | None:
    """Providers fill this column with all sorts of things. A title can match without it."""
    try:
        return issn.written(text or "", "issn")
    except Refusal:
        return None


def _known_months(report: CounterReport, used: set[date]) -> list[date]:
    """A month for which the provider has no figures shows as 0, and must not be recorded as 0."""
    codes = {exception.partition(":")[0].strip() for exception in report.exceptions}
    first = min(used, default=date.max) if _NO_LONGER_HELD in codes else date.min
    last = max(used, default=date.min) if _NOT_READY in codes else date.max
    if months := [month for month in report.months if first <= month <= last]:
        return months
    raise provider_error(report.exceptions)
