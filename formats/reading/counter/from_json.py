"""COUNTER reports as JSON. Releases 5.0 and 5.1 nest their figures differently."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import msgspec

from stackroom.formats.reading.counter.report import (
    CounterReport,
    Figures,
    check_kind,
    months_between,
    provider_error,
)
from stackroom.formats.reading.input_file import Unreadable


def report_from_json(data: bytes) -> CounterReport:
    try:
        return _report(msgspec.json.decode(data))
    except (msgspec.DecodeError, RecursionError) as error:
        raise Unreadable(f"this COUNTER report is damaged ({error}); download it again") from None
    except KeyError as error:
        raise Unreadable(f"this COUNTER report lacks {error}; download it again") from None
    except (AttributeError, TypeError, ValueError):
        message = "this COUNTER report is not laid out as the standard says; try its TSV form"
        raise Unreadable(message) from None


def _report(whole: Any) -> CounterReport:
    if isinstance(whole, list) or not {"Report_Header", "Report_Items"} & whole.keys():
        raise provider_error(_exceptions(whole))
    header = whole["Report_Header"]
    exceptions = _exceptions(header) + _exceptions(whole)
    items = whole.get("Report_Items") or []
    if exceptions and not items:
        raise provider_error(exceptions)
    check_kind(header["Report_ID"], str(header["Release"]))
    filters = _named(header["Report_Filters"], "Name")
    months = months_between(_month(filters["Begin_Date"]), _month(filters["End_Date"]))
    figures = [each for item in items for each in _figures(item)]
    if any(month not in months for each in figures for month in each.by_month):
        raise Unreadable(
            "this COUNTER report has figures outside its own period; download it again"
        )
    return CounterReport(
        filters=" ".join(filters),
        exceptions=exceptions,
        months=months,
        figures=figures,
    )


def _exceptions(found: Any) -> list[str]:
    """Providers give one error or a list, by itself or under either of two names."""
    if isinstance(found, list):
        return [exception for each in found for exception in _exceptions(each)]
    fields = {name.capitalize(): value for name, value in found.items()}
    if "Code" in fields:
        more = f" ({fields['Data']})" if fields.get("Data") else ""
        return [f"{fields['Code']}: {fields.get('Message', '')}{more}"]
    return _exceptions(fields.get("Exceptions") or fields.get("Exception") or [])


def _named(values: Any, key: str) -> dict[str, Any]:
    """Release 5.1 has an object where 5.0 has a list of names and values."""
    return values if isinstance(values, dict) else {x[key]: x.get("Value") for x in values or ()}


def _month(text: str) -> date:
    return date.fromisoformat(f"{text[:7]}-01")


def _count(value: Any) -> int:
    if not str(value).isdecimal():
        raise Unreadable(f"this COUNTER report has {str(value)[:50]!r} where a count belongs")
    return int(value)


def _texts(fields: dict[str, Any]) -> dict[str, str]:
    return {name: value for name, value in fields.items() if isinstance(value, str)}


def _figures(item: Any) -> Iterator[Figures]:
    about = _texts(item | _named(item.get("Item_ID"), "Type"))
    if "Attribute_Performance" in item:  # Release 5.1.
        for part in item["Attribute_Performance"]:
            for metric, counts in part["Performance"].items():
                by_month = {_month(month): _count(count) for month, count in counts.items()}
                yield Figures(about | _texts(part) | {"Metric_Type": metric}, by_month)
        return
    for part in item["Performance"]:
        month = _month(part["Period"]["Begin_Date"])
        if month != _month(part["Period"]["End_Date"]):
            raise Unreadable("this COUNTER report has only totals; ask for one with each month")
        for each in part["Instance"]:
            yield Figures(
                about | {"Metric_Type": each["Metric_Type"]}, {month: _count(each["Count"])}
            )
