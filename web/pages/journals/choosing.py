"""The journal that a page is about."""

from typing import Any

from stackroom.domain.core.errors import quoted
from stackroom.web.access import Problem
from stackroom.web.visit import Visit


def journal_asked_for(visit: Visit) -> dict[str, Any]:
    code = visit.form["journal"] or visit.query["journal"]
    if shown := visit.find("journal", code):
        return shown.record
    raise Problem(404, f"there is no journal {quoted(code)}; choose one under Journals")
