"""A grid in columns of plain text."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import zip_longest

from stackroom.formats.writing.columns import SHORT, needs_of
from stackroom.formats.writing.grid import Grid, Group
from stackroom.formats.writing.widths import is_even, pad, width, wrap

GUTTER = "  "
# With no width to keep to, one enormous title still must not stretch every other row.
WIDEST = 100
PROSE = 28  # Sentences are hard to read in a narrower column.


def grid_lines(grid: Grid, columns: int | None) -> Iterator[str]:
    """Wrapped to so many columns, if given."""
    if columns is None:
        return _in_columns(grid, list(map(_ample, grid.headings, grid.columns())), WIDEST)
    needs = needs_of(grid, width)
    room = columns - len(GUTTER) * (len(grid.headings) - 1)
    if sum(needs.words) > room and len(grid.headings) > 2:
        return grid_lines(_as_paragraphs(grid), columns)
    # Rounded up slightly, since the share is found by bisection and falls just short.
    widths = [max(1, int(each + 0.001)) for each in needs.within(room)]
    cramped = [given < min(usual, PROSE) for given, usual in zip(widths, needs.usual, strict=True)]
    if _can_fold(grid) and cramped[-2] and needs.widest[-1] > SHORT:
        return grid_lines(_folded(grid), columns)
    return _in_columns(grid, widths, columns)


def _ample(heading: str, cells: Sequence[str]) -> int:
    text = "\n".join({heading, *cells})
    return min(max(1, *map(len if is_even(text) else width, text.split("\n"))), WIDEST)


def _can_fold(grid: Grid) -> bool:
    return len(grid.headings) > 2 and all(grid.headings) and not grid.totals


def _folded(grid: Grid) -> Grid:
    """Two last columns of prose as one, with the second's cells labelled under the first's."""

    def folded(row: Sequence[str]) -> list[str]:
        under = row[-1] and f"{grid.headings[-1]}: {row[-1]}"
        return [*row[:-2], "\n".join(filter(None, (row[-2], under)))]

    groups = [Group(each.heading, list(map(folded, each.rows))) for each in grid.groups]
    return Grid(grid.headings[:-1], grid.right[:-1], groups)


def _as_paragraphs(grid: Grid) -> Grid:
    """For too narrow a terminal: each row as a paragraph, with a line for each cell."""

    def paragraph(row: Sequence[str]) -> list[Sequence[str]]:
        return [*(pair for pair in zip(grid.headings, row, strict=True) if pair[1]), ("", "")]

    groups = [*grid.groups, *([Group("Total", [grid.totals])] if grid.totals else [])]
    return Grid(
        ["", ""],
        [False, False],
        [
            Group(g.heading, [pair for row in g.rows for pair in paragraph(row)][:-1])
            for g in groups
        ],
    )


def _in_columns(grid: Grid, widths: list[int], columns: int) -> Iterator[str]:
    aligns = ["right" if right else "left" for right in grid.right]
    rule = GUTTER.join("-" * each for each in widths)
    template = GUTTER.join(
        f"{{:{'>' if right else '<'}{each}}}"
        for right, each in zip(grid.right, widths, strict=True)
    )

    @cache  # A book is listed under each of its subjects.
    def lines(*row: str) -> list[str]:
        plain = template.format(*row)
        if len(plain) == len(rule) and is_even(plain) and "\n" not in plain:
            return [plain.rstrip()]
        wrapped = zip_longest(*map(wrap, row, widths), fillvalue="")
        if is_even(plain):
            return [template.format(*parts).rstrip() for parts in wrapped]
        return [GUTTER.join(map(pad, parts, widths, aligns)).rstrip() for parts in wrapped]

    if any(grid.headings):
        yield from (*lines(*grid.headings), rule)
    for number, group in enumerate(grid.groups):
        if group.heading:
            yield from [""] * bool(number) + wrap(f"== {group.heading} ==", columns)
        for row in group.rows:
            yield from lines(*row)
    if grid.totals:
        yield from (rule, *lines(*grid.totals))
