"""Issues and volumes that leave the shelves, and whole volumes that come back."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Count, JournalRef
from stackroom.domain.core.messages import Command, Decision, Event, Names, Refusal, warned
from stackroom.domain.core.state import State
from stackroom.domain.journals.back_volumes import LONGEST_SPAN, numbers_in
from stackroom.domain.journals.fields import JournalCode
from stackroom.domain.journals.holdings import Volume, all_volumes, ranges
from stackroom.domain.journals.kardex import Kardex, kardex_of
from stackroom.domain.journals.numbering import Label, cited, count_in, count_of, relabel, tidy
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.journals.shelf import Reason
from stackroom.domain.journals.standing import receipts_in

FirstVolume = Annotated[Label, Meta(description="The volume, or the first of several.")]
LastVolume = Annotated[Label, Meta(description="The last volume, if there are several.")]
Numbers = Annotated[
    Label, Meta(description="A number, or a range such as 3-5. By default, the whole volume.")
]
Part = Annotated[Label, Meta(description="One part or supplement, such as 2 or 'suppl. 1'.")]
Copy = Annotated[Count, Meta(description="One copy that was checked in. By default, all copies.")]
Why = Annotated[
    Reason,
    Meta(description="What is lost or damaged is listed as lacking. What is discarded is not."),
]


class ShelfCommand(Command):
    journal: JournalCode

    def _on_the_day(self, state: State) -> tuple[Kardex, dict[str, Volume]]:
        serial, then = JOURNALS.find(state, self.journal, self.date).serial, state.as_of(self.date)
        kardex = kardex_of(then, JOURNALS.get(then, serial))
        return kardex, {each.volume: each for each in all_volumes(kardex, self.date)}


def volumes_from(kardex: Kardex, first: str | None, last: str | None) -> list[str]:
    first, last = (kardex.spelled(tidy(each or ""), "")[0] for each in (first, last))
    if not last:
        return [first]
    low, high = count_of(first), count_in(first, last)
    if low is None or high is None or not 0 <= high - low < LONGEST_SPAN:
        raise Refusal(
            "invalid",
            f"{wording.field('last_volume')} must be a later volume that is written like "
            f"{wording.field('volume')}",
            "last_volume",
        )
    return [relabel(first, count) for count in range(low, high + 1)]


def _beyond_the_volume(kardex: Kardex, volume: str, numbers: tuple[str, ...]) -> str | None:
    """A back volume does not list its numbers, so only the pattern can show up a slip."""
    pattern = kardex.patterns[0] if kardex.patterns else None
    if not (pattern and pattern.per_volume and pattern.numbering == "restart"):
        return None
    beyond = [
        number
        for number in numbers
        if (count_of(number) or 0) > pattern.per_volume and not kardex.story(volume, number)
    ]
    if not beyond:
        return None
    what = kardex.captions.cite(volume, ranges(beyond))
    return f"a volume has {pattern.per_volume} numbers in the pattern; check {what}"


class IssuesWithdrawn(Event):
    name = "WithdrawIssues"
    journal: JournalRef
    reason: Reason
    volumes: tuple[str, ...]
    numbers: tuple[str, ...] = ()  # With none, the volumes go whole.
    part: str | None = None
    copy: int | None = None

    def sentence(self, names: Names) -> str:
        what = cited(ranges(self.volumes), ranges(self.numbers), self.part)
        copy = f"copy {self.copy} of " if self.copy else ""
        return f"Withdrew {copy}{what} of {names(self.journal)} as {self.reason}."


class WithdrawIssues(ShelfCommand):
    """Record that issues or whole volumes are lost, damaged or discarded.

    They are not claimed, unless `MarkIssueMissing` then asks for a replacement. Check a
    replacement in with `ReceiveIssue`, or use `ReplaceVolumes` for whole volumes.
    """

    example = "--journal J1 --volume 5 --number 3 --reason lost"
    reason: Why
    volume: FirstVolume | None = None
    last_volume: LastVolume | None = None
    number: Numbers | None = None
    part: Part | None = None
    copy: Copy | None = None

    def decide(self, state: State) -> Decision:
        kardex, known = self._on_the_day(state)
        volumes, part = volumes_from(kardex, self.volume, self.last_volume), tidy(self.part or "")
        numbers = tuple(numbers_in(self.number or "")) or (("",) if part else ())
        if (self.number and not any(numbers)) or not (self.volume or self.number):
            raise Refusal("invalid", "give a volume, a number, or numbers such as 3-5", "number")
        if numbers and self.last_volume:
            raise Refusal("invalid", "numbers are withdrawn from one volume at a time", "number")
        if numbers:
            numbers = tuple(n for n in numbers if self._has(kardex, known, volumes[0], n, part))
            held = volumes if numbers else []
        else:
            held = [each for each in volumes if each in known and self._may_go(known[each])]
        if not held:
            what = kardex.captions.cite(ranges(volumes), self.number or "", part)
            raise Refusal(
                "unknown-record",
                f"{f'copy {self.copy} of ' if self.copy else ''}{what} of "
                f"{JOURNALS.describe(kardex.journal)} was not held on {self.date}; "
                f"see {wording.report('holdings')}",
                "number" if self.number else "volume",
            )
        event = IssuesWithdrawn(
            journal=kardex.journal.serial,
            reason=self.reason,
            volumes=tuple(held),
            numbers=numbers,
            part=part or None,
            copy=self.copy,
            date=self.date,
        )
        return warned(event, _beyond_the_volume(kardex, held[0], numbers))

    def _may_go(self, volume: Volume) -> bool:
        if self.copy:
            return bool(volume.held) and volume.last_received is not None
        # Discarding a volume that is lacking takes it off the list of gaps.
        return (
            volume.is_held
            or bool(volume.extras)
            or (self.reason == "discarded" and volume.is_absent)
        )

    def _has(
        self, kardex: Kardex, known: dict[str, Volume], volume: str, number: str, part: str
    ) -> bool:
        for receipt in receipts_in(kardex.story(volume, number)):
            kept = set(receipt.copies) - set(kardex.shelf.lost_copies(volume, receipt))
            is_the_part = receipt.part == part or not (part or receipt.is_extra)
            if is_the_part and kept and self.copy in (None, *kept):
                return True
        found = known.get(volume)
        if not found or part or self.copy:
            return False
        return number in found.held or (found.is_shelved and number not in found.lacking)


class VolumesReplaced(Event):
    name = "ReplaceVolumes"
    journal: JournalRef
    volumes: tuple[str, ...]

    def sentence(self, names: Names) -> str:
        return f"Put {cited(ranges(self.volumes), '')} of {names(self.journal)} back, complete."


class ReplaceVolumes(ShelfCommand):
    """Record that volumes which were withdrawn, or had gaps, are on the shelves complete."""

    example = "--journal J1 --volume 4"
    volume: FirstVolume
    last_volume: LastVolume | None = None

    def decide(self, state: State) -> VolumesReplaced:
        kardex, known = self._on_the_day(state)
        volumes = volumes_from(kardex, self.volume, self.last_volume)
        wanting = [
            each
            for each in volumes
            if each in kardex.shelf.losses or (each in known and known[each].lacking)
        ]
        if not wanting:
            raise Refusal(
                "invalid",
                f"nothing of {kardex.captions.of_volumes(ranges(volumes))} of "
                f"{JOURNALS.describe(kardex.journal)} was lacking or withdrawn on {self.date}; "
                f"add a volume that is new to the library with {wording.command('AddBackVolumes')}",
                "volume",
            )
        return VolumesReplaced(
            journal=kardex.journal.serial, volumes=tuple(wanting), date=self.date
        )
