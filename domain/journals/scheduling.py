"""Setting a journal's pattern."""

from itertools import takewhile
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Code, Count, Day, JournalRef
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    given,
    not_before,
    warned,
)
from stackroom.domain.core.state import State
from stackroom.domain.journals.covers import CoverDates
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.numbering import Label, covered, tidy
from stackroom.domain.journals.pattern_checks import check_pattern
from stackroom.domain.journals.patterns import (
    PATTERNS,
    CombinedNumbers,
    Numbering,
    OmittedNumbers,
    Pattern,
    Season,
    Week,
    Weekday,
)
from stackroom.domain.journals.prediction import numbers_before, predicted
from stackroom.domain.journals.records import JOURNALS, Frequency, Journal

Month = Annotated[int, Meta(ge=1, le=12)]
FirstDate = Annotated[Day, Meta(description="The date on the pattern's first issue.")]
FirstVolume = Annotated[
    Label, Meta(description="The first issue's volume, such as 12, 12A or 2024/25, if it has one.")
]
FirstNumber = Annotated[
    Label, Meta(description="The first issue's number. With none, issues go by their cover dates.")
]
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
Every = Annotated[
    int, Meta(ge=1, le=60, description="Stretches the frequency: weekly and 3 is every third week.")
]
Place = Annotated[
    Count,
    Meta(
        description="Where numbers run on, the first issue's place in its volume: 1 if it opens it."
    ),
]
Exceptions = Annotated[
    tuple[Code, ...],
    Meta(description="Months with days of their own, as month:day, such as 8:15 or 12:second-wed."),
]
Parts = Annotated[int, Meta(ge=2, le=20, description="How many parts each issue comes in.")]
VolumeCaption = Annotated[Label, Meta(description="The word before a volume, such as Jg. or Vol.")]
NumberCaption = Annotated[Label, Meta(description="The word before a number, such as Heft.")]
HowDated = Annotated[
    CoverDates,
    Meta(description="How the cover gives its date: a day, a month, months (Jan/Feb) or a year."),
]


class PatternSet(Event):
    name = "SetPattern"
    journal: JournalRef
    pattern: Pattern

    def sentence(self, names: Names) -> str:
        new = self.pattern
        return (
            f"Set the pattern of {names(self.journal)}: {how_often(new)}, "
            f"from {new.captions.cite(new.volume, new.number) or 'the issue'} on {new.first_date}."
        )


class SetPattern(Command):
    """Say when a journal's issues appear and how they are numbered, from `first_date` on.

    It replaces any pattern that begins on that day or later.
    """

    example = "--journal J1 --first-date 2024-01-15 --volume 5 --number 1 --per-volume 12"
    journal: JournalCode
    first_date: FirstDate
    volume: FirstVolume | None = None
    number: FirstNumber | None = None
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
    every: Every = 1
    place_in_volume: Place | None = None
    month_exceptions: Exceptions = ()
    parts: Parts | None = None
    volume_caption: VolumeCaption | None = None
    number_caption: NumberCaption | None = None
    cover_dates: HowDated | None = None

    def pattern(self, journals_frequency: Frequency) -> Pattern:
        decided = {
            "frequency": self.frequency or journals_frequency,
            "volume": tidy(self.volume or ""),
            "number": covered(tidy(self.number or ""))[0],
        }
        pattern = _completed(Pattern(**given(self, Pattern, **decided)))
        check_pattern(pattern)
        return pattern

    def decide(self, state: State) -> Decision:
        journal = journal_to_schedule(state, self.journal, self.date)
        pattern = self.pattern(journal.details.frequency)
        event = PatternSet(journal=journal.serial, pattern=pattern, date=self.date)
        year_taken = f"no volume was given, so the year {pattern.volume} stands for it"
        return warned(
            event,
            numbers_repeat(state, journal, pattern),
            _place_assumed(pattern),
            year_taken if pattern.volume and not self.volume else None,
        )


def journal_to_schedule(state: State, code: str, day: Day) -> Journal:
    journal = JOURNALS.find(state, code, day)
    last = state.changed(PATTERNS, journal.serial)
    not_before(day, last, f"the pattern of {JOURNALS.describe(journal)} was last set")
    return journal


def how_often(pattern: Pattern) -> str:
    if pattern.every == 1:
        return pattern.frequency
    months, days = pattern.months_apart, pattern.days_apart
    if months:
        return f"every {months} months" if months % 12 else f"every {months // 12} years"
    return f"every {days} days" if days % 7 else f"every {days // 7} weeks"


def _completed(pattern: Pattern) -> Pattern:
    """Fill in what follows from a journal's having no volumes or no numbers."""
    turns = pattern.per_volume or pattern.volume_months
    if not (pattern.number or turns) and pattern.months_apart >= 12:
        pattern, turns = replace(pattern, per_volume=1), 1
    if pattern.volume:
        return pattern
    if turns and pattern.numbering == "restart":
        # Numbers that start again need something to tell one no.1 from the next.
        return replace(pattern, volume=str(pattern.first_date.year))
    return replace(pattern, numbering="continuous", per_volume=None, volume_months=())


def _place_assumed(pattern: Pattern) -> str | None:
    runs_on = pattern.numbering == "continuous" and pattern.per_volume
    if not runs_on or pattern.place_in_volume or not (before := numbers_before(pattern)):
        return None
    return (
        f"no.{pattern.number} is taken as issue {before + 1} of the {pattern.per_volume} in its "
        f"volume; if it is not, give {wording.field('place_in_volume')}"
    )


def taking_over(patterns: tuple[Pattern, ...], new: Pattern) -> tuple[Pattern, ...]:
    return (*(each for each in patterns if each.first_date < new.first_date), new)


def numbers_repeat(state: State, journal: Journal, new: Pattern) -> str | None:
    patterns = taking_over(state.get(PATTERNS, journal.serial) or (), new)
    for issue in takewhile(lambda each: each.date < new.first_date, predicted(journal, patterns)):
        is_alike = new.number and bool(issue.volume) == bool(new.volume)
        if is_alike and issue.counted and issue.counted >= new.start:
            return (
                f"the pattern before this one reached {issue.cited} on {issue.date}, so some "
                "numbers may be expected twice; if that one was wrong, "
                f"use {wording.verb('correct')} on it instead, or begin on its first date"
            )
    return None
