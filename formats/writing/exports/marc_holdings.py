"""A journal's MARC holdings record: its pattern (853), its volumes (863) and a statement (866)."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from pymarc import Field, Record

from stackroom.domain.core.filing import natural
from stackroom.domain.core.state import State
from stackroom.domain.journals.holdings import Volume, all_volumes, runs_of
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.patterns import Pattern, in_force
from stackroom.domain.journals.records import Journal
from stackroom.domain.journals.statements import statement, unbroken_runs
from stackroom.formats.reading.imports.marc_patterns import SEASONS, WEEKDAYS
from stackroom.formats.reading.imports.marc_serials import FREQUENCY_CODES
from stackroom.formats.reading.marc.records import data_field, record_of

HOLDINGS_TAGS = ("852", "853", "863", "866")
Pairs = list[tuple[str, str]]


def holdings_record(state: State, journal: Journal, title: Record, day: date) -> Record:
    """`title` is the journal's own record, to which this one is linked by its 004."""
    kardex, details = Kardex(state, journal), journal.details
    volumes = all_volumes(kardex, day)
    pattern = in_force(kardex.patterns, day) or next(iter(kardex.patterns), None)
    number = title["001"].data if "001" in title else journal.code
    receipt = "4" if details.is_taken_on(day) else "5"
    fields = [
        Field("001", data=f"{number}-holdings"),
        Field("004", data=number),
        Field("008", data=f"{journal.added:%y%m%d}{receipt}u    0   0001uu   0{day:%y%m%d}"),
    ]
    if place := _filled([("c", details.location), ("h", details.class_number)]):
        fields.append(data_field("852", "", place))
    has_volumes = any(each.volume for each in volumes) or bool(pattern and pattern.volume)
    if volumes or pattern:
        fields.append(data_field("853", "20", _captions(pattern, has_volumes=has_volumes)))
    coded = [*_coded(volumes, pattern), *_latest(kardex, day, has_volumes=has_volumes)]
    for sequence, pairs in enumerate(coded, 1):
        fields.append(data_field("863", "40", [("8", f"1.{sequence}"), *pairs]))
    said = statement(kardex, volumes)
    held = ", ".join(filter(None, (said.held, said.current))) or details.holdings_note
    if held:
        lacks = said.lacking and f"Lacks {said.lacking}"
        fields.append(data_field("866", "40", _filled([("8", "0"), ("a", held), ("z", lacks)])))
    return record_of("00000ny  a22000004n 4500", fields)


def _filled(pairs: list[tuple[str, object]]) -> Pairs:
    return [(code, str(value)) for code, value in pairs if value]


def _captions(pattern: Pattern | None, *, has_volumes: bool) -> Pairs:
    volume, number = (pattern and pattern.volume_caption), (pattern and pattern.number_caption)
    pairs: list[tuple[str, object]] = [("8", "1")]
    if has_volumes:
        pairs += [("a", volume or "v."), ("b", number or "no.")]
        if pattern:
            pairs += [("u", pattern.per_volume or "var"), ("v", pattern.numbering[0])]
    else:
        pairs.append(("a", number or "no."))
    pairs += [("i", "(year)"), ("j", "(month)"), ("k", "(day)")]
    if pattern:
        codes = {word: code for code, word in FREQUENCY_CODES.items()}
        pairs.append(("w", codes.get(pattern.frequency, "x") if pattern.every == 1 else "z"))
        pairs.append(("x", ",".join(f"{month:02}" for month in pattern.volume_months)))
        pairs += [("y", text) for text in _regularity(pattern)]
    return _filled(pairs)


def _regularity(pattern: Pattern) -> Iterator[str]:
    seasons = {name: code for code, name in SEASONS.items()} | {"fall": "23"}
    weekdays = {name: code for code, name in WEEKDAYS.items()}
    listed = {
        "om": [f"{month:02}" for month in pattern.omit_months],
        "cm": ["/".join(f"{month:02}" for month in each) for each in pattern.combine_months],
        "ps": [seasons[season] for season in pattern.seasons],
        "pd": [f"{day:02}" for day in pattern.days_of_month]
        or [weekdays[day] for day in pattern.weekdays if not pattern.weeks],
        "od": [day.replace("-", "") for day in pattern.omit_dates if len(day) == len("12-25")],
    }
    return (kind + ",".join(values) for kind, values in listed.items() if values)


def _coded(volumes: list[Volume], pattern: Pattern | None) -> Iterator[Pairs]:
    """One 863 for each run of whole volumes, and for each run of numbers in any other."""
    held = (each for each in volumes if each.is_held)
    for is_whole, group in groupby(held, lambda x: x.status == "complete" and bool(x.volume)):
        if is_whole:
            for run in unbroken_runs(list(group)):
                years = [*run[0].years[:1], *run[-1].years[-1:]]
                span = _span([each.volume for each in run])
                yield _filled([("a", span), ("i", len(years) == 2 and _span(years))])
            continue
        for volume in group:
            for numbers in runs_of(_numbers(volume, pattern)):
                levels = [("a", volume.volume), ("b" if volume.volume else "a", _span(numbers))]
                yield _filled([*levels, ("i", volume.years and _span(volume.years))])


def _numbers(volume: Volume, pattern: Pattern | None) -> list[str]:
    """A back volume lists only its gaps. Without a pattern, only the 866 can say what is held."""
    held = set(volume.held)
    if volume.is_shelved and pattern and pattern.per_volume and pattern.numbering == "restart":
        every = {str(number) for number in range(1, pattern.per_volume + 1)}
        held |= every - {*volume.lacking, *volume.sequence}
    return sorted(held, key=natural)


def _latest(kardex: Kardex, day: date, *, has_volumes: bool) -> Iterator[Pairs]:
    """The last issue received, with its date, from which another system can predict."""
    held = (each for each in reversed(list(kardex.predicted(day))) if kardex.standing(each).is_held)
    if issue := next(held, None):
        levels = (
            [("a", issue.volume), ("b", issue.number)] if has_volumes else [("a", issue.number)]
        )
        dated = zip("ijk", issue.date.isoformat().split("-"), strict=True)
        yield _filled([*levels, *dated])


def _span(labels: list[str] | list[int]) -> str:
    return str(labels[0]) if labels[0] == labels[-1] else f"{labels[0]}-{labels[-1]}"
