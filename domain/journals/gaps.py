"""Issues that no pattern predicted: those recorded, and those that they show to be missing."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import islice, pairwise, takewhile
from typing import TypeAlias

from msgspec.structs import replace

from stackroom.domain.core.fields import Day
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.numbering import MOST_COMBINED, count_in, covered, relabel, whole
from stackroom.domain.journals.patterns import Pattern
from stackroom.domain.journals.prediction import after
from stackroom.domain.journals.records import Pause

Key: TypeAlias = tuple[str, str]  # A volume and a number.
Counted: TypeAlias = tuple[int, int]


def unforeseen(recorded: list[Issue], known: set[Key]) -> Iterator[Issue]:
    """The recorded issues that were not predicted, without repeating a number already listed."""
    listed = set(known)
    for issue in recorded:
        if issue.part:
            yield issue
        elif new := [n for n in covered(issue.number) if (issue.volume, n) not in listed]:
            listed.update((issue.volume, number) for number in new)
            if len(new) == len(covered(issue.number)):
                yield issue
            else:
                yield from (
                    Issue(volume=issue.volume, number=number, date=issue.date) for number in new
                )


def in_number_order(issues: Iterable[Issue]) -> tuple[list[Issue], list[Issue]]:
    """These issues, and the numbers skipped between them within each volume.

    None is dated after a higher number of its volume.
    """
    listed, skipped = list[Issue](), list[Issue]()
    numbered: defaultdict[str, list[tuple[int, Issue]]] = defaultdict(list)
    for issue in issues:
        first = whole(covered(issue.number)[0])
        if issue.part or first is None:
            listed.append(issue)
        else:
            numbered[issue.volume].append((first, issue))
    for volume, its_issues in numbered.items():
        above, day = None, Day.max
        for first, issue in sorted(its_issues, key=lambda pair: -pair[0]):
            between = range(first + len(covered(issue.number)), above or 0)
            if between.stop - between.start < MOST_COMBINED:  # len() overflows on a barcode.
                skipped += (Issue(volume=volume, number=str(n), date=day) for n in between)
            above, day = first, min(day, issue.date)
            listed.append(replace(issue, date=day))
    return listed, skipped


def skipped_by_count(
    pattern: Pattern, issues: Iterable[Issue], pauses: Sequence[Pause], noted: Container[Key]
) -> Iterator[Issue]:
    """What an irregular pattern counts from its start to the last of these issues, and they lack.

    Each is dated as the issue that came after it. `noted` has the numbers with any step.
    """
    came: dict[Counted, Issue] = {}
    for issue in issues:
        volume = count_in(pattern.volume, issue.volume) if pattern.volume else 0
        for label in covered(issue.number):
            number = count_in(pattern.number, label)
            if volume is not None and number is not None and not issue.part:
                came.setdefault((volume, number), issue)
    volume, number = pattern.start
    start = Issue(volume=pattern.volume, number="", date=pattern.first_date)
    run = [((volume, number - 1), start)]
    run += sorted((pair for pair in came.items() if pair[0] >= pattern.start), key=lambda x: x[0])
    for (low, earlier), (high, later) in pairwise(run):
        if any(earlier.date < each.before and each.after < later.date for each in pauses):
            continue
        first = pattern.start if earlier is start else after(pattern, *low)
        between = list(islice(_between(pattern, first, high), MOST_COMBINED))
        for volume, number in between if len(between) < MOST_COMBINED else ():
            label, likeliest = relabel(pattern.number, number), relabel(pattern.volume, volume)
            if pattern.numbering == "continuous":
                # A running number is claimed under one volume, even if a later issue casts doubt.
                around = (relabel(pattern.volume, each) for each in (volume - 1, volume + 1))
                choices = (each for each in (likeliest, *around) if (each, label) in noted)
                likeliest = next(choices, likeliest)
            yield Issue(volume=likeliest, number=label, date=later.date)


def _between(pattern: Pattern, first: Counted, end: Counted) -> Iterator[Counted]:
    if pattern.numbering == "continuous":
        return takewhile(lambda each: each[1] < end[1], _counting(pattern, first))
    if not pattern.per_volume and first[0] < end[0]:
        first = (end[0], 1)  # Nothing says how long the volumes before this one were.
    return takewhile(lambda each: each < end, _counting(pattern, first))


def _counting(pattern: Pattern, counted: Counted) -> Iterator[Counted]:
    while True:
        yield counted
        counted = after(pattern, *counted)
