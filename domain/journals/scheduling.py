"""Setting a journal's pattern."""

import re
from itertools import pairwise, takewhile
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Code, Count, Day, JournalRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    given,
    not_before,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.numbering import Label, cited, covered, tidy, whole
from stackroom.domain.journals.patterns import (
    DAYS_APART,
    MONTHS_APART,
    PATTERNS,
    CombinedNumbers,
    Numbering,
    OmittedNumbers,
    Pattern,
    Season,
    Week,
    Weekday,
    days_of,
)
from stackroom.domain.journals.prediction import predicted
from stackroom.domain.journals.records import JOURNALS, Frequency, Journal

Month = Annotated[int, Meta(ge=1, le=12)]
FirstDate = Annotated[Day, Meta(description="The date on the pattern's first issue.")]
FirstVolume = Annotated[Label, Meta(description="The volume of the pattern's first issue.")]
FirstNumber = Annotated[Label, Meta(description="The number of the pattern's first issue.")]
PerVolume = Annotated[Count, Meta(description="How many numbers make a volume.")]
HowOften = Annotated[
    Frequency, Meta(description="How often issues appear. By default, as in the journal's record.")
]
HowNumbered = Annotated[
    Numbering, Meta(description="Whether numbers restart with each volume, or run on.")
]
VolumeMonths = Annotated[
    tuple[Month, ...],
    Meta(description="The months (1 to 12) in which a new volume begins, instead of `per_volume`."),
]
Weekdays = Annotated[
    tuple[Weekday, ...], Meta(description="The days of the week on which issues appear.")
]
Weeks = Annotated[
    tuple[Week, ...],
    Meta(description="With `weekdays`, which of them in the month: first for the first Monday."),
]
DaysOfMonth = Annotated[
    tuple[Annotated[int, Meta(ge=1, le=31)], ...],
    Meta(description="The days of the month on which issues appear, such as 1,15."),
]
Seasons = Annotated[
    tuple[Season, ...],
    Meta(description="The seasons that name a volume's issues, starting with its first."),
]
OmitMonths = Annotated[
    tuple[Month, ...], Meta(description="The months (1 to 12) that have no issue.")
]
OmitDates = Annotated[
    tuple[Code, ...],
    Meta(description="Days that have no issue: 12-25 for every year, or 2024-12-25 for one."),
]
Omitted = Annotated[
    OmittedNumbers, Meta(description="Whether each omitted issue uses up a number, or none does.")
]
Combined = Annotated[
    tuple[Annotated[tuple[Month, ...], Meta(min_length=2, max_length=11)], ...],
    Meta(description="Months that make one issue, such as '7,8;11,12'."),
]
HowCombined = Annotated[
    CombinedNumbers,
    Meta(description="Whether a combined issue has one number, or one for each month, as in 7/8."),
]

_OMITTED = re.compile(r"(?:([0-9]{4})-)?([0-9]{2})-([0-9]{2})")
LEAP_YEAR = 2000


class PatternSet(Event):
    name = "SetPattern"
    journal: JournalRef
    pattern: Pattern

    def sentence(self, names: Names) -> str:
        new = self.pattern
        return (
            f"Set the pattern of {names(self.journal)}: {new.frequency}, "
            f"from {cited(new.volume, new.number)} on {new.first_date}."
        )


class SetPattern(Command):
    """Say when a journal's issues appear and how they are numbered, from `first_date` on.

    It replaces any pattern that begins on that day or later.
    """

    example = "--journal J1 --first-date 2024-01-15 --volume 5 --number 1 --per-volume 12"
    journal: JournalCode
    first_date: FirstDate
    volume: FirstVolume
    number: FirstNumber
    per_volume: PerVolume | None = None
    frequency: HowOften | None = None
    numbering: HowNumbered = "restart"
    volume_months: VolumeMonths = ()
    weekdays: Weekdays = ()
    weeks: Weeks = ()
    days_of_month: DaysOfMonth = ()
    seasons: Seasons = ()
    omit_months: OmitMonths = ()
    omit_dates: OmitDates = ()
    omitted_numbers: Omitted = "none"
    combine_months: Combined = ()
    combined_numbers: HowCombined = "one"

    def decide(self, state: State) -> Decision:
        journal = JOURNALS.find(state, self.journal, self.date)
        last = state.changed(PATTERNS, journal.serial)
        not_before(self.date, last, f"the pattern of {JOURNALS.describe(journal)} was last set")
        decided = {
            "frequency": self.frequency or journal.details.frequency,
            "volume": tidy(self.volume),
            "number": covered(tidy(self.number))[0],
        }
        pattern = Pattern(**given(self, Pattern, **decided))
        for check in (_check_numbers, _check_days, _check_omissions, _check_combinations):
            check(pattern)
        event = PatternSet(journal=journal.serial, pattern=pattern, date=self.date)
        return warned(event, _numbers_repeat(state, journal, pattern))


def taking_over(patterns: tuple[Pattern, ...], new: Pattern) -> tuple[Pattern, ...]:
    return (*(each for each in patterns if each.first_date < new.first_date), new)


def _invalid(field: str, message: str) -> Refusal:
    return Refusal("invalid", message, field)


def _check_numbers(pattern: Pattern) -> None:
    for field, label in (("volume", pattern.volume), ("number", pattern.number)):
        if whole(label) is None or len(label) > 9:
            raise _invalid(
                field,
                f"{wording.field(field)} must be a whole number to count on from, not {label!r}",
            )
    if int(pattern.number) == 0:
        raise _invalid("number", "number must be 1 or more; check a no.0 in without a pattern")
    if pattern.per_volume and pattern.volume_months:
        raise _invalid(
            "volume_months",
            f"give {wording.field('per_volume')} or {wording.field('volume_months')}, not both",
        )
    if not (pattern.per_volume or pattern.volume_months or pattern.frequency == "irregular"):
        raise _invalid(
            "per_volume",
            f"{wording.command('SetPattern')} needs {wording.field('per_volume')}, "
            f"or else {wording.field('volume_months')}",
        )
    if pattern.numbering == "restart" and 0 < (pattern.per_volume or 0) < int(pattern.number):
        raise _invalid(
            "number",
            f"a volume of {pattern.per_volume} has no number {pattern.number}; "
            "if numbers run on from volume to volume, "
            f"give {wording.field('numbering')} continuous",
        )


def _check_days(pattern: Pattern) -> None:
    by_months = pattern.frequency in MONTHS_APART
    if pattern.days_of_month and (pattern.weekdays or not by_months):
        raise _invalid(
            "days_of_month",
            f"{wording.field('days_of_month')} goes with semimonthly or rarer, "
            f"and without {wording.field('weekdays')}",
        )
    if pattern.weeks and not (by_months and pattern.weekdays):
        raise _invalid(
            "weeks",
            f"{wording.field('weeks')} needs {wording.field('weekdays')}, "
            "and a frequency of semimonthly or rarer",
        )
    if pattern.weekdays and not pattern.weeks and pattern.frequency not in DAYS_APART:
        raise _invalid(
            "weekdays",
            f"weekdays alone do not date a journal that is {pattern.frequency}; "
            f"give {wording.field('weeks')} too, or the frequency weekly",
        )


def _check_omissions(pattern: Pattern) -> None:
    for text in pattern.omit_dates:
        if not _is_date(text):
            raise _invalid(
                "omit_dates",
                f"{wording.field('omit_dates')} takes 12-25 or 2024-12-25, not {text!r}",
            )
    # Weekdays fall on the same dates again after 28 years.
    cycle = add_months(pattern.first_date, 28 * 12)
    days = takewhile(lambda day: day < cycle, days_of(pattern, pattern.first_date))
    if pattern.frequency != "irregular" and all(map(pattern.omits, days)):
        raise _invalid("omit_months", "every issue would be omitted; omit fewer months or dates")


def _is_date(text: str) -> bool:
    if not (found := _OMITTED.fullmatch(text)):
        return False
    try:
        Day(int(found[1] or LEAP_YEAR), int(found[2]), int(found[3]))
    except ValueError:
        return False
    return True


def _check_combinations(pattern: Pattern) -> None:
    months = [month for group in pattern.combine_months for month in group]
    if len(set(months)) < len(months) or set(months) & set(pattern.omit_months):
        raise _invalid("combine_months", "a month can be combined once, and not also omitted")
    for group in pattern.combine_months:
        months_on = [(month - group[0]) % 12 for month in group]
        if any(not 0 < later - earlier <= 6 for earlier, later in pairwise(months_on)):
            raise _invalid("combine_months", "give combined months in order, as 7,8 or 12,1")


def _numbers_repeat(state: State, journal: Journal, new: Pattern) -> str | None:
    patterns = taking_over(state.get(PATTERNS, journal.serial) or (), new)
    start = (int(new.volume), int(new.number))
    for issue in takewhile(lambda each: each.date < new.first_date, predicted(journal, patterns)):
        if issue.counted >= start:
            return (
                f"the pattern before this one reached {issue.cited} on {issue.date}, so some "
                "numbers may be expected twice; if that one was wrong, "
                f"use {wording.verb('correct')} on it instead, or begin on its first date"
            )
    return None
