"""The use of online journals, as each platform counts it by the month.

Titles are kept as the platform names them, and are matched to journals when a report is made.
So an ISSN that is added to a journal later needs no second import.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.dates import add_months
from stackroom.domain.core.fields import Code, Day, Text
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.state import State, Table, Value
from stackroom.domain.journals import issn
from stackroom.domain.journals.records import JOURNALS, FormerTitle, Journal, JournalDetails

MOST_MONTHS = 120
MOST_NAMED = 10


class TitleUses(Value):
    title: Text
    uses: tuple[Annotated[int, Meta(ge=0, le=10**9)], ...]  # One figure for each month.
    issn: Code | None = None
    online_issn: Code | None = None


class PlatformUsage(Value):
    platform: str
    first_month: Day
    titles: tuple[TitleUses, ...]

    @property
    def months(self) -> list[Day]:
        return [add_months(self.first_month, n) for n in range(len(self.titles[0].uses))]


# By each year that it covers, and position.
USAGE = Table("journal-usage", tuple[int, int], PlatformUsage)


class TitleMatcher:
    """Finds the journal that a platform means, under its present title or a former one."""

    def __init__(self, state: State) -> None:
        self._known = defaultdict[str, list[tuple[Journal, JournalDetails | FormerTitle]]](list)
        for journal in JOURNALS.all(state):
            names: list[JournalDetails | FormerTitle] = [journal.details, *journal.former_titles]
            for name in names:
                for key in _keys(name):
                    self._known[key].append((journal, name))

    def journal_for(self, used: TitleUses) -> Journal | None:
        """None if no journal fits, or if several fit equally well."""
        found = [pair for key in _keys(used) for pair in self._known.get(key, ())]
        fits = [(_fit(used, name), journal) for journal, name in found]
        best = max((fit for fit, _ in fits), default=0)
        journals = {journal.serial: journal for fit, journal in fits if fit == best}
        return journals.popitem()[1] if best and len(journals) == 1 else None


def _keys(name: TitleUses | JournalDetails | FormerTitle) -> Iterator[str]:
    return filter(None, (name.issn, name.online_issn, title_key(name.title)))


def _fit(used: TitleUses, name: JournalDetails | FormerTitle) -> int:
    """An ISSN in common counts most. The title alone will do, unless an ISSN contradicts it."""
    same_title = title_key(used.title) == title_key(name.title)
    if {used.issn, used.online_issn} & {name.issn, name.online_issn} - {None}:
        same_online = used.online_issn is not None and used.online_issn == name.online_issn
        return 2 + 2 * same_online + same_title
    differs = (used.issn and name.issn) or (used.online_issn and name.online_issn)
    return int(same_title and not differs)


@dataclass(frozen=True)
class YearUses:
    """One title's use on one platform in one year."""

    platform: str
    title: TitleUses
    uses: int
    months: frozenset[int]  # Those for which the platform has reported.
    journal: Journal | None


def uses_in(state: State, year: int) -> Iterator[YearUses]:
    """Each month is taken from the last report that covers it, since platforms restate them."""
    by_platform = defaultdict[str, dict[int, tuple[PlatformUsage, int]]](dict)
    for _, usage in state.scan(USAGE, year):
        for place, month in enumerate(usage.months):
            if month.year == year:
                by_platform[usage.platform.casefold()][month.month] = usage, place
    matcher = TitleMatcher(state)
    for months in by_platform.values():
        totals = Counter[TitleUses]()
        for usage, place in months.values():
            for each in usage.titles:
                totals[replace(each, uses=())] += each.uses[place]
        for title, uses in totals.items():
            yield YearUses(
                platform=months[max(months)][0].platform,
                title=title,
                uses=uses,
                months=frozenset(months),
                journal=matcher.journal_for(title),
            )


class UsageRecorded(Event):
    name = "RecordUsage"
    usage: PlatformUsage

    def sentence(self, names: Names) -> str:
        usage, count = self.usage, len(self.usage.titles)
        return (
            f"Recorded the use of {count:,} title{'s' * (count > 1)} on {usage.platform}, "
            f"from {usage.first_month:%Y-%m} to {usage.months[-1]:%Y-%m}."
        )


Titles = Annotated[
    tuple[TitleUses, ...],
    Meta(
        min_length=1,
        max_length=100_000,
        description="Each title with its uses, month by month, such as 'Plasma Letters:12,9,15'.",
    ),
]


class RecordUsage(Command):
    """Record how often a platform's journals were used. It replaces that platform's same months.

    There is seldom need to type this: `stackroom submit` reads it from a COUNTER report.
    """

    example = "--platform 'Example Host' --first-month 2024-01-01 --titles 'Plasma Letters:12,9,15'"
    platform: Annotated[Text, Meta(description="The site or service that counted the uses.")]
    first_month: Annotated[Day, Meta(description="Any day in the first month that is counted.")]
    titles: Titles

    def decide(self, state: State) -> Decision:
        lengths = {len(each.uses) for each in self.titles}
        if len(lengths) > 1 or not 1 <= min(lengths) <= MOST_MONTHS:
            message = f"give every title one figure for each month, for 1 to {MOST_MONTHS} months"
            raise Refusal("invalid", message, "titles")
        first = self.first_month.replace(day=1)
        begun = (self.date.year - first.year) * 12 + self.date.month - first.month + 1
        if begun < 1 or any(any(each.uses[begun:]) for each in self.titles):
            message = (
                f"this is dated {self.date}, but counts uses in a later month; check the dates"
            )
            raise Refusal("invalid", message, "first_month")
        titles = tuple(
            TitleUses(
                title=each.title,
                uses=each.uses[:begun],
                issn=each.issn and issn.written(each.issn, "titles"),
                online_issn=each.online_issn and issn.written(each.online_issn, "titles"),
            )
            for each in self.titles
        )
        usage = PlatformUsage(platform=self.platform, first_month=first, titles=titles)
        return warned(UsageRecorded(usage=usage, date=self.date), _unmatched(state, usage))


def _unmatched(state: State, usage: PlatformUsage) -> str | None:
    matcher = TitleMatcher(state)
    titles = [each.title for each in usage.titles if not matcher.journal_for(each)]
    if not titles:
        return None
    others = f" and {len(titles) - MOST_NAMED:,} more" if len(titles) > MOST_NAMED else ""
    return (
        f"no journal matches {'; '.join(titles[:MOST_NAMED])}{others}; "
        f"{wording.report('journal-usage')} lists them, and each counts once a journal has its ISSN"
    )
