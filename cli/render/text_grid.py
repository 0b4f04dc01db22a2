"""A grid in columns of plain text."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from stackroom.cli.render.grid import Grid
from stackroom.cli.render.widths import pad, share_out, width, wrap

GUTTER = "  "
# A date, a sum or a code this short is not broken to make room for prose.
UNBROKEN = 20
# With no width to keep to, one enormous title still must not stretch every other row.
WIDEST = 100


def grid_lines(grid: Grid, columns: int | None) -> Iterator[str]:
    """Wrapped to so many columns, if given."""
    widths = _widths(grid, columns)
    aligns = ["right" if right else "left" for right in grid.right]
    rule = GUTTER.join("-" * each for each in widths)
    template = GUTTER.join(
        f"{{:{'>' if right else '<'}{each}}}"
        for right, each in zip(grid.right, widths, strict=True)
    )

    def lines(row: Sequence[str]) -> list[str]:
        plain = template.format(*row)
        if len(plain) == len(rule) and plain.isascii() and "\n" not in plain:
            return [plain.rstrip()]
        wrapped = zip_longest(*map(wrap, row, widths), fillvalue="")
        return [GUTTER.join(map(pad, parts, widths, aligns)).rstrip() for parts in wrapped]

    if any(grid.headings):
        yield from (*lines(grid.headings), rule)
    for number, group in enumerate(grid.groups):
        if group.heading:
            yield from [""] * bool(number) + wrap(group.heading, columns or WIDEST)
        for row in group.rows:
            yield from lines(row)
    if grid.totals:
        yield from (rule, *lines(grid.totals))


def _widths(grid: Grid, columns: int | None) -> list[int]:
    wanted: list[float] = []
    least: list[float] = []
    for heading, cells in zip(grid.headings, grid.columns(), strict=True):
        widest = max(map(width, "\n".join(cells).split("\n")))
        wanted.append(min(max(widest, width(heading), 1), WIDEST))
        least.append(max(min(widest, UNBROKEN), *map(width, heading.split()), 1))
    if columns is not None:
        wanted = share_out(wanted, least, columns - len(GUTTER) * (len(wanted) - 1))
    return [max(1, int(each)) for each in wanted]
