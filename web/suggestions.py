"""Codes to choose from, for the fields that name a record of which there are few."""

from collections.abc import Sequence
from dataclasses import replace

from stackroom.web.forms import Control
from stackroom.web.visit import Visit

# A field's name, then the report that lists its records, with their code and name columns.
_SOURCES = {
    **dict.fromkeys(("fund", "from_fund", "to_fund"), ("budget", "fund", "name")),
    **dict.fromkeys(("vendor", "supplier", "to", "binder"), ("suppliers", "supplier", "name")),
    "unit": ("binding", "unit", "contents"),
    "journal": ("journals", "journal", "title"),
}


def with_suggestions(visit: Visit, controls: Sequence[Control]) -> list[Control]:
    def suggested(control: Control) -> Control:
        if control.name not in _SOURCES or control.widget != "text" or control.value:
            return control
        report, code, name = _SOURCES[control.name]
        return replace(control, choices=[(r[code], r[name]) for r in visit.report(report).rows])

    return list(map(suggested, controls))
