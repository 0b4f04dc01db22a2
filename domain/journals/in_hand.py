"""Working out which issue is being checked in, and whether anything about it is doubtful."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import Value
from stackroom.domain.journals.cover_dates import issue_dated
from stackroom.domain.journals.covers import Cover, read_cover
from stackroom.domain.journals.issues import Category, Issue
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.next_issue import (
    LOOK_AHEAD_DAYS,
    next_issue,
    next_part,
    volume_meant,
)
from stackroom.domain.journals.numbering import as_supplement, count_of, covered, tidy
from stackroom.domain.journals.prediction import is_whole_volume
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.standing import receipts_in

# An unannounced issue with more numbers than this is more likely a number and a year, as in 1/25.
MOST_LIKELY_COMBINED = 4
# An irregular title that skips more volumes or numbers than this has probably been mistyped.
MOST_LIKELY_SKIPPED = 12


class InHand(Value, kw_only=True):
    """What the librarian typed about an issue."""

    date: Day
    volume: str | None
    number: str | None
    part: str | None
    copy: int | None
    category: Category
    issue_date: Day | None
    cover: str | None

    @property
    def is_unnamed(self) -> bool:
        return not (self.number or self.issue_date or self.cover)

    @property
    def is_extra(self) -> bool:
        return self.category in ("supplement", "index")


class Identified(NamedTuple):
    issue: Issue
    foreseen: Issue | None  # The predicted issue that it is, or is a part of.
    cover_date: Day | None  # If one was typed, and it is not the predicted date.


def issue_in_hand(kardex: Kardex, hand: InHand) -> Identified:
    cover = read_cover(hand.cover, "cover") if hand.cover else None
    if cover:
        hand = replace(
            hand,
            volume=hand.volume or cover.volume,
            number=hand.number or cover.number,
            issue_date=hand.issue_date or cover.date,
        )
    volume, number, part = _key(kardex, hand, cover)
    if hand.category == "supplement":
        part = as_supplement(part)
    foreseen = kardex.find_predicted(volume, number, hand.date)
    if not foreseen:
        issue = Issue(volume=volume, number=number, date=hand.issue_date or hand.date, part=part)
        return Identified(kardex.captioned(issue), None, None)
    issue = kardex.captioned(replace(foreseen, number=number, part=part))
    # A date that picked the issue out, or that names only its month, says nothing new.
    typed = hand.issue_date if hand.number and not (cover and cover.season) else None
    if typed and cover and cover.style != "day":
        same_month = cover.style == "year" or typed.month == foreseen.date.month
        typed = None if same_month and typed.year == foreseen.date.year else typed
    if typed in (None, foreseen.date):
        return Identified(issue, foreseen, None)
    return Identified(replace(issue, cover_date=None), foreseen, typed)


def _key(kardex: Kardex, hand: InHand, cover: Cover | None) -> tuple[str, str, str]:
    volume, number = kardex.spelled(tidy(hand.volume or ""), tidy(hand.number or ""))
    part, journal = tidy(hand.part or ""), JOURNALS.describe(kardex.journal)
    pattern = kardex.patterns[-1] if kardex.patterns else None
    if number and (volume or (pattern and not pattern.volume)):
        return volume, number, part
    if hand.is_extra and not number:
        if not volume:
            raise Refusal(
                "invalid",
                f"give the volume or the number that this {hand.category} belongs to",
                "number",
            )
        return volume, "index" if hand.category == "index" else "", part
    if volume and pattern and is_whole_volume(pattern):
        return volume, "", part
    if not number and hand.issue_date and kardex.is_predicted:
        issue = issue_dated(kardex, hand.issue_date, cover)
    elif found := _next(kardex, hand):
        issue = found
    elif number and not pattern and not any(each for each, _ in kardex.stories()):
        return "", number, part
    else:
        raise Refusal(
            "invalid",
            f"no issue of {journal} is expected; give a volume and number, "
            f"or use {wording.command('SetPattern')}",
            "number",
        )
    if number:
        return volume_meant(kardex, issue, number, hand.date), number, part
    if volume and volume != issue.volume:
        which = "issue of that date" if hand.issue_date and kardex.is_predicted else "next issue"
        raise Refusal(
            "invalid", f"the {which} of {journal} is {issue.cited}; give a number", "number"
        )
    return issue.volume, issue.number, part or issue.part


def _next(kardex: Kardex, hand: InHand) -> Issue | None:
    if hand.part and not hand.number:
        raise Refusal("invalid", "a part needs the number of its issue", "number")
    if hand.number or hand.copy or not (kardex.is_predicted and kardex.patterns[-1].parts):
        return next_issue(kardex, hand.date, hand.copy)
    if part := next_part(kardex, hand.date):
        return part
    issue = next_issue(kardex, hand.date)
    return replace(issue, part="1") if issue else None


def _leapt_from(kardex: Kardex, issue: Issue) -> str | None:
    """Where an irregular title's count had reached, if this issue is too far on to be likely."""
    if not kardex.patterns:
        return None
    pattern = kardex.patterns[-1]
    came = (key for key, steps in kardex.stories().items() if receipts_in(steps))
    latest = max([(pattern.volume, pattern.number), *came], key=lambda key: _counts(*key))
    (volume, number), reached = _counts(issue.volume, issue.number), _counts(*latest)
    if volume < reached[0]:
        return None
    runs_on = volume == reached[0] or pattern.numbering == "continuous"
    leap = max(volume - reached[0], number - (reached[1] if runs_on else 0))
    return kardex.captions.cite(*latest) if leap > MOST_LIKELY_SKIPPED else None


def _counts(volume: str, number: str) -> tuple[int, int]:
    return count_of(volume) or 0, count_of(covered(number)[0]) or 0


def doubts_about(
    kardex: Kardex, hand: InHand, issue: Issue, foreseen: Issue | None
) -> Iterator[str]:
    journal = JOURNALS.describe(kardex.journal)
    what, numbers = f"{issue.cited} of {journal}", covered(issue.number)
    if len(numbers) > 2 and not (foreseen and foreseen.number == issue.number):
        listed = re.findall(r"[0-9]+", hand.number or "")
        skips = re.search(r"[,&+]", hand.number or "") and len(listed) < len(numbers)
        if skips or (len(numbers) > MOST_LIKELY_COMBINED and "-" not in (hand.number or "")):
            yield (
                f"{what} counts as all {len(numbers)} numbers from {numbers[0]} to {numbers[-1]}; "
                f"if that is wrong, use {wording.verb('correct')} to give {numbers[0]} alone"
            )
    if not (issue.volume or kardex.patterns) and not kardex.stories():
        yield f"{what} has no volume; if it should have one, use {wording.verb('correct')}"
    if hand.is_extra:
        return
    if not kardex.is_predicted:
        if latest := _leapt_from(kardex, issue):
            yield f"{what} is far beyond {latest}; check its volume and number"
    elif foreseen is None:
        if not kardex.shelf.accounts_for(issue.volume, numbers[0]):
            yield (
                f"{what} was not predicted; check its number, "
                f"and see {wording.report('pattern-drift')}"
            )
    elif not set(covered(foreseen.number)) <= set(numbers):
        yield f"{foreseen.cited} of {journal} was predicted as one; the rest is still expected"
    elif (early := (foreseen.date - hand.date).days) > LOOK_AHEAD_DAYS:
        yield f"{what} is not due until {foreseen.date}; check its number"
    elif hand.is_unnamed and early > kardex.patterns[-1].days_apart // 2:
        yield (
            f"{what} is not due until {foreseen.date}; if the last issue was checked in twice, "
            f"use {wording.verb('undo')}"
        )
