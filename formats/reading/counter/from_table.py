"""COUNTER reports as TSV, CSV or XLSX: rows of names and values, then the table itself."""

import re
from datetime import date

from stackroom.domain.core.errors import quoted
from stackroom.formats.reading.counter.report import (
    CounterReport,
    Figures,
    check_kind,
    months_between,
    provider_error,
)
from stackroom.formats.reading.delimited import Row
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.table import folded, read_table

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TOTAL = "Reporting_Period_Total"
_COLUMNS = ("Title", "Platform", "Print_ISSN", "Online_ISSN", "ISBN", "Metric_Type", _TOTAL)
_COLUMNS_BY_FOLDED = {
    folded(name): name for name in (*_COLUMNS, "Data_Type", "Access_Type", "Access_Method")
}
# A spreadsheet that has saved the file may have turned Jan-2024 into Jan-24 or into a date.
_NAMED_MONTH = re.compile(r"(?:0?1[- ])?([a-z]{3})[a-z]*[- ](?:20)?([0-9]{2})")
_NUMBERED_MONTH = re.compile(r"(20[0-9]{2})-(0[1-9]|1[0-2])(?:-01.*)?")
_COUNT = re.compile(r"([0-9]{1,3}(?:[,.' \xa0\u202f][0-9]{3}){1,3}|[0-9]{1,12})(?:[.,]0{1,2})?")


def report_from_table(source: InputFile, text: str | None) -> CounterReport | None:
    """None if the file is some other table."""
    table = read_table(source, _opens_report, text)
    if table is None or not _opens_report(table.header):
        return None
    for line, why in sorted(table.faults.items()):
        raise Unreadable(why, line)
    # The heading has 12 rows in release 5.0 and 13 in 5.1, so the table is found by its columns.
    rows = table.rows
    start = next((at for at, (_, cells) in enumerate(rows) if _is_header(cells)), len(rows))
    heading = {folded(cells[0]): "".join(cells[1:2]) for _, cells in rows[:start]}
    exceptions = re.split(r";\s*(?=[0-9]+ ?:)", heading.get("exceptions", ""))
    exceptions = [each for each in exceptions if each]
    if exceptions and not rows[start + 1 :]:
        raise provider_error(exceptions)
    report_id, release = heading.get("reportid", ""), heading.get("release", "")
    check_kind(report_id, release)
    if start == len(rows):
        raise Unreadable("this COUNTER report has no table of titles; download it again")
    (line, header), *body = rows[start:]
    names = [_COLUMNS_BY_FOLDED.get(folded(cell), cell) for cell in header]
    months = _months(names, line)
    return CounterReport(
        filters=heading.get("reportfilters", ""),
        exceptions=exceptions,
        months=list(months.values()),
        figures=[_figures(row, names, months) for row in body],
    )


def _opens_report(cells: list[str]) -> int:
    return int(folded(cells[0]) == "reportname")


def _is_header(cells: list[str]) -> bool:
    return {"title", "metrictype"} <= set(map(folded, cells))


def _month(heading: str) -> date | None:
    if (named := _NAMED_MONTH.fullmatch(heading.lower())) and named[1] in _MONTHS:
        return date(2000 + int(named[2]), _MONTHS.index(named[1]) + 1, 1)
    numbered = _NUMBERED_MONTH.fullmatch(heading)
    return date(int(numbered[1]), int(numbered[2]), 1) if numbered else None


def _months(names: list[str], line: int) -> dict[str, date]:
    months = {name: month for name in names if (month := _month(name))}
    if not months or _TOTAL not in names:
        raise Unreadable(
            f"this COUNTER report needs {_TOTAL} and a column for each month, such as Jan-2024",
            line,
        )
    if sorted(months.values()) != months_between(min(months.values()), max(months.values())):
        raise Unreadable("this COUNTER report skips or repeats a month; download it again", line)
    return dict(sorted(months.items(), key=lambda pair: pair[1]))


def _figures(row: Row, names: list[str], months: dict[str, date]) -> Figures:
    line, cells = row
    about = dict(zip(names, cells, strict=False))
    if not (about.get("Metric_Type") and about.get(_TOTAL)):
        raise Unreadable(f"this row lacks its Metric_Type or its {_TOTAL}", line)
    by_month = {month: _count(about.get(name) or "0", line) for name, month in months.items()}
    if (found := sum(by_month.values())) != (total := _count(about[_TOTAL], line)):
        raise Unreadable(
            f"the months in this row add up to {found:,}, but its total is {total:,}; "
            "download the report again",
            line,
        )
    return Figures(about, by_month)


def _count(cell: str, line: int) -> int:
    if found := _COUNT.fullmatch(cell):
        return int(re.sub("[^0-9]", "", found[1]))
    raise Unreadable(f"this row has {quoted(cell)} where a count belongs", line)
