"""An undo or a correction that a user has asked for, and the preview of what it would do."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import msgspec

from stackroom.commands.outcome import AmendmentOutcome, Dependent, Effect
from stackroom.projections.reports.index import report_named

# `Library.undo` or `Library.correct`, lacking only `reason`, `dry_run` and who is asking.
Amend: TypeAlias = Callable[..., AmendmentOutcome]


@dataclass(frozen=True)
class Preview:
    """The outcome of a dry run, arranged as preview.html shows it."""

    outcome: AmendmentOutcome

    @property
    def entries(self) -> list[str]:
        """What would become of the entries that were asked for. Only the first few are listed."""
        dependents = {each.position for each in self.outcome.dependents}
        return [each.message for each in self.outcome.listing if each.line not in dependents]

    @property
    def unlisted(self) -> int:
        changed = sum(each.action != "unchanged" for each in self.outcome.dependents)
        return max(self.outcome.accepted - changed - len(self.entries), 0)

    @property
    def dependents(self) -> list[tuple[Dependent, str]]:
        """Each with a sentence, which for a corrected one says what differs."""
        said = {each.line: each.message for each in self.outcome.listing}
        return [
            (each, said.get(each.position, each.sentence))
            if each.action == "corrected"
            else (each, each.sentence)
            for each in self.outcome.dependents
        ]

    @property
    def dependents_undone(self) -> int:
        return sum(each.action == "undone" for each in self.outcome.dependents)

    @property
    def effects(self) -> dict[str, list[Effect]]:
        """By the title of the report that would change."""
        by_title: dict[str, list[Effect]] = {}
        for effect in self.outcome.effects:
            by_title.setdefault(report_named(effect.report).title, []).append(effect)
        return by_title

    @property
    def fingerprint(self) -> str:
        """Equal for two previews that change the same entries in the same way.

        The effects are left out, since a fund's balance moves with work that has no bearing.
        """
        outcome = self.outcome
        shown = (outcome.accepted, outcome.listing, outcome.dependents, len(outcome.warnings))
        return hashlib.sha256(msgspec.json.encode(shown)).hexdigest()
