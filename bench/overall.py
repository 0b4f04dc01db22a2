"""Stackroom against its baselines, as Markdown. Progress goes to standard error."""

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


def _ratios(desk: Trial, small: Trial, large: Trial) -> Iterator[tuple[str, str]]:
    for ours, rival in (("submit", "(b)"), ("submit", "(a)"), ("rebuild", "(b)'s replay")):
        for trial in (small, large):
            ratio = trial.seconds(rival) / trial.seconds(f"our {ours}")
            yield f"`{ours}` against {rival}, {trial.events:,} events", f"{ratio:.2f}x as fast"
    for measure, ratio in _times_as_long(desk, small, large):
        yield measure, f"{ratio:.2f}x the time"
    for verb in ("submit", "rebuild"):
        if peak := large.peak_bytes(verb) / MEGABYTE:
            yield f"Peak private memory of `{verb}`", f"{peak:,.0f} MB"


def _times_as_long(desk: Trial, small: Trial, large: Trial) -> Iterator[tuple[str, float]]:
    slowest = max(
        large.seconds(f"{report}, {era}") / large.seconds(f"{report}, today")
        for report in REPORTS
        for era in ERAS
    )
    yield "A past report against today's, the worst of those below", slowest
    for verb in ("do", "audit"):
        ratio = large.seconds(verb) / desk.seconds(verb)
        yield f"`{verb}` at {large.events:,} events against {desk.events:,}", ratio
    yield "`do` against the bare imports", large.seconds("do") / large.seconds("bare imports")
    for verb in ("submit", "rebuild", "verify"):
        ratio = (large.seconds(verb) / large.events) / (small.seconds(verb) / small.events)
        yield f"`{verb}` per event, {large.events:,} against {small.events:,}", ratio


def _print_figures(desk: Trial, small: Trial, large: Trial) -> None:
    both, sizes = (small, large), [f"{small.events:,} events", f"{large.events:,} events"]
    counts = (f"{len(each.runs['submit'])} at {each.events:,}" for each in both)
    print(f"{hardware()}. Medians of runs: {DESK_TURNS} at the desk,", end=" ")
    print(f"and over a whole history {' and '.join(counts)} events.")
    _print_table(["Measure", "Found"], _ratios(desk, small, large))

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
