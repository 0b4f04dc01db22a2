"""Trying a form's commands first, so that whatever looks wrong is shown before it is saved."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from stackroom.commands.outcome import Outcome, Refused, Remark
from stackroom.domain.core.magnitudes import if_mistyped
from stackroom.web.site import NoticeLink
from stackroom.web.visit import Visit


@dataclass(frozen=True)
class Objections:
    """Why a form is shown again. Refusals must be mended, and doubts can be overruled."""

    refusals: Sequence[str] = ()
    doubts: Sequence[str] = ()

    @property
    def digest(self) -> str:
        """Sent back with the user's consent, which therefore covers these doubts and no others."""
        return hashlib.sha256("\n".join(self.doubts).encode()).hexdigest()[:16]

    @property
    def status(self) -> int:
        return 422 if self.refusals or self.doubts else 200


NO_OBJECTIONS = Objections()


@dataclass
class Proposal:
    """The commands of one form. Each may have a label, such as its title, for messages about it."""

    commands: list[Mapping[str, Any]] = field(default_factory=list)
    labels: list[str | None] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # The page's own, besides the rules' warnings.

    def add(self, command: str, label: str | None = None, /, **fields: Any) -> None:
        self.commands.append({**fields, "type": command})
        self.labels.append(label)

    def enter(self, visit: Visit) -> Outcome | Objections:
        """Enter them all, unless one is refused or there is a doubt that has not been overruled."""
        objections = self._objections(visit, visit.picks.submit(self.commands, dry_run=True))
        is_overruled = visit.form["overrule"] == objections.digest
        if objections.refusals or (objections.doubts and not is_overruled):
            return objections
        outcome = visit.picks.submit(self.commands)
        return self._objections(visit, outcome) if outcome.refused else outcome

    def _objections(self, visit: Visit, outcome: Outcome) -> Objections:
        labels = dict(enumerate(self.labels, visit.picks.new_records + 1))

        def worded(about: Refused | Remark) -> str:
            label = labels.get(about.line or 0)
            # Nothing has been saved yet, so there is nothing to correct.
            message = about.message.removesuffix(f"; {if_mistyped()}")
            return f"{label}: {message}" if label else message

        doubts = [*self.doubts, *map(worded, outcome.warnings)]
        return Objections([worded(each) for each in outcome.refused], doubts)


def undo_link(visit: Visit, generation: int) -> NoticeLink:
    return NoticeLink("Undo", visit.url(f"/undo/generation/{generation}"))


def typed_number(text: str) -> Decimal | None:
    """None for anything but a plain number. The command that gets the text says what is wrong."""
    is_plain = re.fullmatch(r"-?([0-9]{1,12}(\.[0-9]{0,6})?|\.[0-9]{1,6})", text.strip())
    return Decimal(text) if is_plain else None
