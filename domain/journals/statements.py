"""A holdings statement: the account of what is held, in the few words of a catalogue."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from stackroom.domain.journals.holdings import Volume, ranges, years_of
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.numbering import count_of, joined, label_after


@dataclass(frozen=True)
class Statement:
    held: str | None  # v.1-3 (1990-1992), v.5-9 (1994-1998)
    current: str | None  # v.10 no.1-3
    lacking: str | None  # v.4; v.7 no.2
    extras: str | None  # v.9 index; v.10 suppl. 1


def statement(kardex: Kardex, volumes: list[Volume]) -> Statement:
    words = _Words(kardex, volumes)
    # A journal with no volumes is never finished, so all its numbers count as holdings.
    finished = [x for x in volumes if (x.held or x.is_shelved) and not (x.is_open and x.volume)]
    current = [words.numbers(x, x.held) for x in volumes if x.is_open and x.held and x.volume]
    absent = [x.volume for x in volumes if not x.held and x.is_absent]
    lacking = [words.volumes(ranges(absent))] if absent else []
    lacking += [words.numbers(x, x.lacking) for x in volumes if x.lacking and not x.is_absent]
    extras = [words.numbers(x, [each]) for x in volumes for each in x.extras]
    return Statement(
        held=", ".join(words.held(finished)) or None,
        current="; ".join(current) or None,
        lacking="; ".join(lacking) or None,
        extras="; ".join(extras) or None,
    )


def unbroken_runs(volumes: list[Volume]) -> Iterator[list[Volume]]:

    start = 0
    for end in range(1, len(volumes) + 1):
        if end == len(volumes) or volumes[end].volume != label_after(volumes[end - 1].volume):
            yield volumes[start:end]
            start = end


class _Words:
    def __init__(self, kardex: Kardex, volumes: list[Volume]) -> None:
        self.captions = kardex.captions
        self.by_year = bool(volumes) and _is_year(volumes[0]) and not kardex.captions.volume

    def volumes(self, labels: str) -> str:
        return labels if self.by_year else self.captions.of_volumes(labels)

    def numbers(self, volume: Volume, numbers: list[str]) -> str:
        return joined(self.volumes(volume.volume), self.captions.of_numbers(volume.ranges(numbers)))

    def held(self, finished: list[Volume]) -> Iterator[str]:
        for by_number, together in groupby(finished, lambda x: x.is_partial or not x.volume):
            if by_number:
                yield from (self._dated(self.numbers(x, x.held), x, x) for x in together)
                continue
            for run in unbroken_runs(list(together)):
                first, last = run[0], run[-1]
                labels = first.volume if first is last else f"{first.volume}-{last.volume}"
                yield self._dated(self.volumes(labels), first, last)

    def _dated(self, text: str, first: Volume, last: Volume) -> str:
        years = None if self.by_year else years_of(first, last)
        return f"{text} ({years})" if years else text


def _is_year(volume: Volume) -> bool:
    """Whether its label is its year, which a statement then need not give twice."""
    count = count_of(volume.volume) or 0
    return any(abs(count - year) <= 1 for year in volume.years)
