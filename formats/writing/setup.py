"""Settings for rendering: the terminal width, the paper size and where warnings go."""

import os
from collections.abc import Callable
from dataclasses import dataclass

from stackroom.domain.core.errors import UsageError

PAPERS = {"letter": (612.0, 792.0), "a4": (595.276, 841.89)}  # In points.
EXACT = "exact"  # Each card, slip or label on a page of its own size.

_LETTER_COUNTRIES = {"US", "CA", "MX", "PR", "PH", "CL", "CO", "CR", "GT", "PA", "SV", "VE"}


@dataclass(frozen=True)
class Setup:
    columns: int | None = None  # The terminal's width. None leaves text unwrapped.
    paper: str | None = None  # One of PAPERS, or EXACT.
    warn: Callable[[str], object] = lambda message: None

    def office_paper(self) -> str:
        """The paper asked for, else that of $STACKROOM_PAPER, else that of the locale."""
        if self.paper in PAPERS:
            return self.paper
        if named := os.environ.get("STACKROOM_PAPER"):
            if named.lower() not in PAPERS:
                raise UsageError(f"STACKROOM_PAPER is {named!r}; it must be letter or a4")
            return named.lower()
        locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_PAPER", "LANG"))), "")
        country = locale.partition("_")[2][:2]
        return "a4" if country and country not in _LETTER_COUNTRIES else "letter"
