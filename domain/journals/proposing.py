"""Proposing a pattern from a few covers or from the issues checked in, and adopting it."""

import re
from calendar import month_name
from collections.abc import Iterator
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day, Note
from stackroom.domain.core.messages import Command, Decision, Refusal, warned
from stackroom.domain.core.state import State
from stackroom.domain.journals.covers import Cover, read_cover
from stackroom.domain.journals.drift import covers_checked_in
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.kardex import Kardex, kardex_of
from stackroom.domain.journals.pattern_checks import check_pattern
from stackroom.domain.journals.patterns import Pattern
from stackroom.domain.journals.proposal import last_date, pattern_from
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.scheduling import (
    PatternSet,
    how_often,
    journal_to_schedule,
    numbers_repeat,
)

Covers = Annotated[
    Note,
    Meta(
        description="A few issues in a row as their covers read, on separate lines or with "
        "semicolons between: 'Vol. 8 no. 12, Dec. 2024; Vol. 9 no. 1, Jan. 2025'. By default, "
        "the issues that were checked in last."
    ),
]
FEWEST_CHECK_INS = 3
MOST_COVERS = 60
MOST_YEARS = 30


def from_covers(text: str) -> tuple[Pattern, Day]:
    """The pattern, and the date of the last of the covers."""
    lines = [line for line in re.split(r"[;\n]", text) if line.strip()]
    covers = list(dict.fromkeys(read_cover(line, "covers") for line in lines))
    days = [each.date for each in covers if each.date]
    if len(days) < len(covers) or not 2 <= len(covers) <= MOST_COVERS:
        raise Refusal(
            "invalid",
            f"give from 2 to {MOST_COVERS} different covers, each with its date",
            "covers",
        )
    is_recent = max(days).year - min(days).year <= MOST_YEARS
    if not (pattern := is_recent and pattern_from(covers)):
        raise Refusal(
            "invalid",
            "no regular pattern gives these issues; check them for a slip, give only the latest, "
            f"or use {wording.command('SetPattern')} with the frequency irregular",
            "covers",
        )
    check_pattern(pattern)
    return pattern, last_date(covers)


def from_check_ins(kardex: Kardex, day: Day) -> tuple[Pattern, Day]:
    """The pattern of the longest run of the latest issues that has one."""
    covers = covers_checked_in(kardex, day)
    for start in range(len(covers) - FEWEST_CHECK_INS + 1):
        latest = covers[start:]
        if pattern := _fitting(latest):
            check_pattern(pattern)
            return replace(pattern, cover_dates=None), max(x.date or day for x in latest)
    raise Refusal(
        "invalid",
        f"{JOURNALS.describe(kardex.journal)} has no {FEWEST_CHECK_INS} latest check-ins that "
        f"follow a pattern; type a few {wording.field('covers')} instead",
        "covers",
    )


def _fitting(covers: list[Cover]) -> Pattern | None:
    days = [each.date for each in covers if each.date]
    if len(set(days)) < len(days) or max(days).year - min(days).year > MOST_YEARS:
        return None
    return pattern_from(covers) or pattern_from(covers, by_arrival=True)


def in_words(pattern: Pattern) -> str:
    return "; ".join(_phrases(pattern)).replace("; on ", " on ")


def _phrases(pattern: Pattern) -> Iterator[str]:
    yield how_often(pattern).capitalize()
    if pattern.weekdays:
        weeks = f"the {', '.join(pattern.weeks)} " if pattern.weeks else ""
        yield f"on {weeks}{', '.join(each.capitalize() for each in pattern.weekdays)}"
    if pattern.days_of_month:
        yield f"on days {' and '.join(map(str, pattern.days_of_month))}"
    if pattern.omit_months:
        yield f"none in {_months(pattern.omit_months)}"
    yield from (f"{_months(months)} as one" for months in pattern.combine_months)
    if pattern.per_volume:
        yield f"{pattern.per_volume} to a volume"
    if pattern.volume_months:
        yield f"a new volume in {_months(pattern.volume_months)}"
    if pattern.numbering == "continuous" and pattern.number:
        yield "numbers run on"


def _months(months: tuple[int, ...]) -> str:
    return " and ".join(month_name[each] for each in months)


class PatternAdopted(PatternSet):
    name = "AdoptPattern"


class AdoptPattern(Command):
    """Set a journal's pattern from a few of its covers, or from the issues checked in last.

    `report proposed-pattern` shows the pattern and its next year beforehand. It holds from the
    first of those issues, and replaces any pattern that begins then or later.
    """

    example = "--journal J1 --covers 'Vol. 8 no. 12, Dec. 2024; Vol. 9 no. 1, Jan. 2025'"
    journal: JournalCode
    covers: Covers | None = None

    def decide(self, state: State) -> Decision:
        journal = journal_to_schedule(state, self.journal, self.date)
        if self.covers:
            pattern, _ = from_covers(self.covers)
        else:
            then = state.as_of(self.date)
            pattern, _ = from_check_ins(
                kardex_of(then, JOURNALS.get(then, journal.serial)), self.date
            )
        event = PatternAdopted(journal=journal.serial, pattern=pattern, date=self.date)
        return warned(event, numbers_repeat(state, journal, pattern))
