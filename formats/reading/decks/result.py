"""The outcome of submitting a card deck."""

from typing import Any

import msgspec

from stackroom.commands.outcome import Outcome
from stackroom.domain.core.fields import Day


class ReportRequest(msgspec.Struct, frozen=True):
    """A report that a card asks for, as `Library.report` takes it."""

    report: str
    options: dict[str, Any] = {}
    as_of: Day | None = None


class DeckOutcome(Outcome, kw_only=True):
    requests: list[ReportRequest] = []
    issued: list[str] = []  # The references of those reports, if they were to be issued.
