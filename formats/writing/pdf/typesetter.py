"""The one user of Typst: it measures text, and turns finished pages into a file."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from string import printable
from typing import get_args

import msgspec
import typst

from stackroom.formats.writing.pdf.marks import Box, Face, Page, Style, Words
from stackroom.formats.writing.widths import Measure

_HERE = Path(__file__).parent
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
_HALF_TIES = re.compile("\ufe20(.)\ufe21")

_Measured = list[tuple[float, float, float, bool]]


class Typesetter:
    def __init__(self) -> None:
        self.missing: set[str] = set()  # Characters that no font has.
        self.without_bars: list[str] = []  # Values that could not be printed as barcodes.
        self._widths: dict[Face, dict[str, float]] = {face: {} for face in get_args(Face)}
        self._system_fonts = False
        self._compiler = self._new_compiler()
        self.learn(printable[:95])

    def measure(self, style: Style) -> Measure:
        of, size = self._widths[style.face].__getitem__, style.size

        def measured(text: str) -> float:
            try:
                return sum(map(of, text)) * size
            except KeyError:
                self.learn(text)
                return sum(map(of, text)) * size

        return measured

    def learn(self, text: str) -> None:
        """Measure this text's new characters. Many at once cost little more than one."""
        new = "".join(sorted(set(text) - self._widths["regular"].keys()))
        for character, (*widths, found) in zip(new, self._measured(new), strict=True):
            kind = unicodedata.category(character)
            for known, width in zip(self._widths.values(), widths, strict=True):
                known[character] = 0 if kind in ("Mn", "Me", "Cf", "Cc") else width
            if not found and kind not in ("Cf", "Cc"):
                self.missing.add(character)

    def pdf(self, pages: Iterable[Page], title: str, author: str, keywords: str) -> bytes:
        drawn = [(page.width, page.height, _shapes(page), list(_runs(page))) for page in pages]
        data = {"title": title, "author": author, "keywords": keywords, "pages": drawn}
        written = self._compiler.compile(
            _HERE / "pages.typ",
            sys_inputs={"data": msgspec.json.encode(data).decode()},
            pdf_tags=False,
        )
        assert isinstance(written, bytes)
        return written

    def _new_compiler(self) -> typst.Compiler:
        fonts = typst.Fonts(include_system_fonts=self._system_fonts)
        return typst.Compiler(_HERE / "measure.typ", root=_HERE, font_paths=fonts)

    def _measured(self, characters: str) -> _Measured:
        """The computer's own fonts are looked at only once those in Typst fall short."""
        if not characters:
            return []
        # A query takes no inputs of its own, but sees those of the last compilation.
        self._compiler.compile(_HERE / "measure.typ", sys_inputs={"characters": characters})
        answer = self._compiler.query("<measured>", field="value", one=True)
        measured = msgspec.json.decode(answer, type=_Measured)
        if self._system_fonts or all(found for *_, found in measured):
            return measured
        self._system_fonts = True
        self._compiler = self._new_compiler()
        return self._measured(characters)


def _shapes(page: Page) -> str:
    """All of a page's boxes as one picture, which is far quicker than placing each."""
    paths: dict[str, list[str]] = defaultdict(list)
    for box in page.marks:
        if isinstance(box, Box):
            outline = f"M{box.x:.3f} {box.y:.3f}h{box.width:.3f}v{box.height:.3f}h{-box.width:.3f}z"
            paths[box.colour].append(outline)
    drawn = "".join(f'<path fill="{fill}" d="{"".join(each)}"/>' for fill, each in paths.items())
    size = f'viewBox="0 0 {page.width} {page.height}"'
    return drawn and f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{drawn}</svg>'


def _runs(page: Page) -> Iterator[Words]:
    """Lines that stand in one column, joined: Typst sets one long text faster than many short."""
    runs: list[tuple[Words, list[str]]] = []
    latest: dict[tuple[float, float, Style], tuple[Words, list[str]]] = {}
    for words in page.marks:
        if not isinstance(words, Words):
            continue
        key = words.x, words.width, words.style
        first, lines = latest.get(key) or (words, [])
        line = (words.y - first.y) / words.style.pitch
        if not lines or abs(line - round(line)) > 0.001 or round(line) < len(lines):
            first, lines, line = words, [], 0
            latest[key] = first, lines
            runs.append((first, lines))
        lines += [""] * (round(line) - len(lines))
        lines.append(_as_set(words.text))
    for first, lines in runs:
        yield msgspec.structs.replace(first, text="\n".join(lines))


def _as_set(line: str) -> str:
    if line.isascii():
        return line
    # Romanized Russian ties two letters with a half mark on each; more fonts have the whole tie.
    line = _HALF_TIES.sub("\u0361\\1", line)
    # Hebrew or Arabic takes its own direction, so that its full stop comes at the left.
    return f"\u2068{line}\u2069" if _RIGHT_TO_LEFT.search(line) else line
