"""International Standard Serial Numbers."""

import re

from stackroom.domain.core import wording
from stackroom.domain.core.messages import Refusal

_ISSN = re.compile(r"(?:ISSN:? ?)?([0-9]{4})[-‐–— ]?([0-9]{3}[0-9X])")


def written(typed: str, field: str) -> str:
    found = _ISSN.fullmatch(typed.upper())
    if not found:
        raise Refusal(
            "invalid", f"{wording.field(field)} must be like 0317-8471, not {typed!r}", field
        )
    return f"{found[1]}-{found[2]}"


def misprints(*issns: str | None) -> tuple[str, ...]:
    """A wrong check digit is only warned of, since a journal may print one on every cover."""
    if not any(issns):
        return ()
    from stdnum.issn import is_valid

    return tuple(
        f"the ISSN {issn} has a wrong check digit; compare it with the cover"
        for issn in issns
        if issn and not is_valid(issn)
    )
