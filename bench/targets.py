"""Stackroom against its targets and its baselines, as Markdown. Progress goes to standard error."""

import argparse
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from stackroom.bench import stages
from stackroom.bench.processes import compile_package, hardware
from stackroom.bench.trials import ERAS, REPORTS, Trial

DESK_EVENTS = 10_000
DESK_TURNS = 25  # One slow spell of the machine can cover five runs that are so short.
MEGABYTE = 10**6


def _print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [headings, ["---"] * len(headings), *rows]
    print("", *(f"| {' | '.join(cells)} |" for cells in lines), sep="\n", flush=True)


def _at_least(measure: str, found: float, must: float, aim: float) -> list[str]:
    verdict = "aim met" if found >= aim else "met" if found >= must else "**missed**"
    return [measure, f"{found:.2f}x as fast", f"{must}x", f"{aim}x", verdict]


def _at_most(measure: str, found: float, must: float, aim: float, unit: str = "x") -> list[str]:
    verdict = "aim met" if found <= aim else "met" if found <= must else "**missed**"
    figure = f"{found:.2f}x the time" if unit == "x" else f"{found:,.0f}{unit}"
    return [measure, figure, f"{must:,}{unit}", f"{aim:,}{unit}", verdict]


def _verdicts(desk: Trial, small: Trial, large: Trial) -> Iterator[list[str]]:
    for ours, rival, must, aim in (
        ("submit", "(b)", 3, 10),
        ("submit", "(a)", 1, 3),
        ("rebuild", "(b)'s replay", 3, 10),
    ):
        for trial in (small, large):
            ratio = trial.seconds(rival) / trial.seconds(f"our {ours}")
            yield _at_least(f"`{ours}` against {rival}, {trial.events:,} events", ratio, must, aim)
    slowest = max(
        large.seconds(f"{report}, {era}") / large.seconds(f"{report}, today")
        for report in REPORTS
        for era in ERAS
    )
    yield _at_most("A past report against today's, the worst of those below", slowest, 2, 1.2)
    for verb in ("do", "audit"):
        ratio = large.seconds(verb) / desk.seconds(verb)
        yield _at_most(
            f"`{verb}` at {large.events:,} events against {desk.events:,}", ratio, 1.3, 1
        )
    ratio = large.seconds("do") / large.seconds("bare imports")
    yield _at_most("`do` against the bare imports", ratio, 2, 1.3)
    for verb in ("submit", "rebuild", "verify"):
        ratio = (large.seconds(verb) / large.events) / (small.seconds(verb) / small.events)
        measure = f"`{verb}` per event, {large.events:,} against {small.events:,}"
        yield _at_most(measure, ratio, 1.3, 1)
    for verb, most in (("submit", 1000), ("rebuild", 400)):
        if peak := large.peak_bytes(verb) / MEGABYTE:
            yield _at_most(f"Peak private memory of `{verb}`", peak, most, most // 2, " MB")


def _print_figures(desk: Trial, small: Trial, large: Trial) -> None:
    both, sizes = (small, large), [f"{small.events:,} events", f"{large.events:,} events"]
    counts = (f"{len(each.runs['submit'])} at {each.events:,}" for each in both)
    print(f"{hardware()}. Medians of runs: {DESK_TURNS} at the desk,", end=" ")
    print(f"and over a whole history {' and '.join(counts)} events.")
    _print_table(["Measure", "Found", "Must reach", "Aim", ""], _verdicts(desk, small, large))

    def rate(trial: Trial, name: str) -> str:
        return f"{trial.seconds(name):.2f} s, {trial.events / trial.seconds(name):,.0f}/s"

    for heading, names in (
        ("Circulation, submitted", ("our submit", "(a)", "(b)", "(c)", "floor")),
        ("Circulation, rebuilt", ("our rebuild", "(b)'s replay", "(c)'s rebuild")),
        ("Whole history", ("submit", "rebuild", "verify")),
    ):
        _print_table([heading, *sizes], ([name, *(rate(x, name) for x in both)] for name in names))
    eras = ("today", *ERAS)
    _print_table(
        [f"Report at {sizes[1]}", *eras],
        ([x, *(f"{large.seconds(f'{x}, {era}'):.2f} s" for era in eras)] for x in REPORTS),
    )
    _print_table(
        ["At the desk", f"{desk.events:,} events", sizes[1]],
        (
            [name, *(f"{each.seconds(name) * 1000:.0f} ms" for each in (desk, large))]
            for name in ("do", "audit", "bare imports")
        ),
    )
    _print_table(
        ["Bytes on disk per event", *sizes],
        (
            [name, *(f"{each.bytes_on_disk[name] / each.events:.0f}" for each in both)]
            for name in large.bytes_on_disk
        ),
    )


def _round(trial: Trial) -> float:
    """Returns the seconds that it took."""
    start = time.monotonic()
    trial.time_circulation()
    trial.time_whole_history()
    return time.monotonic() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs=2, default=[100_000, 1_000_000], metavar="N")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--minutes", type=float, help="make fewer large runs, to end in this time")
    options = parser.parse_args()
    deadline = time.monotonic() + 60 * (options.minutes or float("inf"))
    compile_package()
    with tempfile.TemporaryDirectory() as folder:
        desk = Trial(Path(folder, "desk"), DESK_EVENTS)
        small = Trial(Path(folder, "small"), options.sizes[0])
        large = Trial(Path(folder, "large"), options.sizes[1])
        desk.load()
        for _ in range(options.runs):
            _round(small)
        took = _round(large)
        for turn in range(options.runs):
            large.time_reports(turn)
        for turn in range(DESK_TURNS):
            desk.time_desk(turn)
            large.time_desk(turn)
        profiles = {
            each.events: stages.profile(each.circulation, each.events, Path(folder, f"p{number}"))
            for number, each in enumerate((small, large))
        }
        for _ in range(options.runs - 1):
            if time.monotonic() + took < deadline:
                took = _round(large)
        _print_figures(desk, small, large)
        for events, profile in profiles.items():
            _print_table([f"Microseconds per event, of {events:,}", "submit", "rebuild"], profile)


if __name__ == "__main__":
    main()
