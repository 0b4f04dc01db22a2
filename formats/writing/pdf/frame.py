"""The printable area of a page, and filling it page after page."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from stackroom.formats.writing.pdf.marks import Mark, Strip, Style, Words, moved
from stackroom.formats.writing.pdf.typesetter import Typesetter
from stackroom.formats.writing.widths import shorten, wrap

SLACK = 0.01  # Sums of widths and heights are not exact.


@dataclass(frozen=True)
class Frame:
    setter: Typesetter
    left: float
    top: float
    width: float
    height: float
    type_size: float

    def text(
        self,
        text: str,
        style: Style,
        indent: float = 0,
        hanging: float = 0,
        max_lines: int | None = None,
    ) -> list[Strip]:
        """A strip for each line. Neither the first nor the last is left alone on a page."""
        measure, room = self.setter.measure(style), self.width - indent
        starts, lines = [], []
        for paragraph in text.split("\n"):
            for number, line in enumerate(wrap(paragraph, room + SLACK, measure, hanging)):
                starts.append(indent + (hanging if number else 0))
                lines.append(line)
        lines = shorten(lines, max_lines, room - hanging, measure)
        return [
            Strip(
                style.pitch,
                [Words(start, 0, self.width - start, line, style)],
                keep=number in (0, len(lines) - 2) and len(lines) > 1,
            )
            for number, (start, line) in enumerate(zip(starts, lines, strict=False))
        ]

    def filled(self, strips: Iterable[Strip]) -> list[list[Mark]]:
        """The marks of each page that these strips take."""
        pages: list[list[Mark]] = [[]]
        used = 0.0

        def put(strip: Strip) -> None:
            nonlocal used
            used = max(used, strip.top - self.top)
            pages[-1] += moved(strip.marks, self.left, self.top + used)
            used += strip.height

        for run in self._kept_together(strips):
            if pages[-1] and used + sum(strip.height for strip in run) > self.height + SLACK:
                if not any(strip.marks for strip in run):
                    used = self.height
                    continue
                pages.append([])
                used = 0
                if sum(strip.height for strip in run[0].headings) < self.height / 2:
                    run = [*run[0].headings, *run]
            for strip in run:
                put(strip)
        return pages

    def _kept_together(self, strips: Iterable[Strip]) -> Iterator[list[Strip]]:
        run: list[Strip] = []
        height = 0.0
        for strip in strips:
            if run and (not run[-1].keep or height + strip.height > self.height / 2):
                yield run
                run, height = [], 0
            run.append(strip)
            height += strip.height
        if run:
            yield run
