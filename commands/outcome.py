"""What became of a batch."""

from typing import Literal

import msgspec

from stackroom.domain.core.messages import RefusalCode


class Refused(msgspec.Struct, frozen=True):
    file: str
    line: int
    code: RefusalCode
    message: str
    field: str | None = None


class Remark(msgspec.Struct, frozen=True):
    """Words about one line, or, with no file, about the whole batch."""

    file: str | None
    line: int | None
    message: str


class Outcome(msgspec.Struct, kw_only=True):
    generation: int | None = None  # None when nothing was written.
    accepted: int = 0  # The commands that passed, also when nothing was written.
    skipped: int = 0  # Repeats of an earlier command's `id`.
    duplicate_of: int | None = None
    refused: list[Refused] = []
    warnings: list[Remark] = []
    listing: list[Remark] = []  # The first accepted commands, each as a sentence.


class Dependent(msgspec.Struct, frozen=True):
    """A later entry that builds on one which is being undone or corrected."""

    position: int
    generation: int
    date: str
    type: str
    sentence: str
    action: Literal["undone", "corrected", "restored", "unchanged"]


class Effect(msgspec.Struct, frozen=True):
    """A row of one of today's reports that is added, removed or changed."""

    report: str
    change: str
    row: str
    detail: str


class AmendmentOutcome(Outcome, kw_only=True):
    """`accepted` counts the entries that change, and `line` gives an entry's position."""

    dependents: list[Dependent] = []
    effects: list[Effect] = []  # Worked out for a dry run only.
