"""MARC holdings: captions and pattern (853), the issues held (863), and statements (866)."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pymarc import Field

from stackroom.domain.books.stored_marc import tidy
from stackroom.domain.core.errors import quoted
from stackroom.formats.reading.imports.holdings import Holdings
from stackroom.formats.reading.imports.marc_description import Tagged
from stackroom.formats.reading.imports.marc_patterns import counts_issues, pattern_after

_YEAR = r"(?:1[5-9]|20)[0-9]{2}"
# Such as `v.12:no.3(1998:Mar.)`. A caption may be in any language.
_POINT = re.compile(
    r"(?P<caption>[^\W\d]+\.?)? ?(?P<volume>[0-9]{1,4})"
    r"(?:(?::| (?=[^\W\d]))(?:[^\W\d]+\.?)? ?(?P<number>[0-9]{1,4})(?:/[0-9]+)?)?"
    r" ?(?:\((?P<dates>[^()]*)\))?"
)
_MORE_NUMBERS = re.compile(r"(?:no\. ?)?([0-9]{1,3}(?:-[0-9]{1,3})?(?: ?\([^()]*\))?)")
_LACKS = re.compile(r"\b(?:lacks|lacking|wanting|missing):? *(.+)", re.IGNORECASE)


class Span(NamedTuple):
    """From one volume to another. It may begin or end at a number within its volume."""

    first: int
    last: int
    first_number: int | None = None
    last_number: int | None = None
    first_year: int | None = None
    last_year: int | None = None
    per_volume: int | None = None  # Known only if numbers start again with each volume.
    of_issues: bool = False  # The journal has no volumes, and these are issue numbers.


def holdings_in(tagged: Tagged, warnings: list[str]) -> Holdings | None:
    if not (fields := tagged.among(("853", "863", "866"))):
        return None
    coded = list(_with_captions(fields))
    spans = [span for captions, field in coded if (span := _coded_span(captions, field))]
    lacking: list[Span] = []
    for field in tagged.all("866"):
        statement = tidy(field.get("a") or "")
        if (stated := _stated_spans(statement)) is None:
            warnings.append(
                f"the holdings {quoted(statement)} cannot be read as volumes, and are only a note"
            )
        spans += stated or ()
        for note in field.get_subfields("z"):
            if found := _LACKS.search(note):
                lacking += _stated_spans(found[1]) or ()
    holdings = _held(spans, lacking)
    holdings.pattern = pattern_after(coded)
    return holdings


def _with_captions(fields: Sequence[Field]) -> Iterator[tuple[Field, Field]]:
    """Each 863 with its 853. Each location may number its links from 1, so the nearest counts."""
    captions = {_link(field): field for field in reversed(fields) if field.tag == "853"}
    for field in fields:
        if field.tag == "853":
            captions[_link(field)] = field
        elif field.tag == "863" and _link(field) in captions and field.indicator2 != "4":
            yield captions[_link(field)], field


def _link(field: Field) -> str:
    return (field.get("8") or "").partition(".")[0].strip()


def _coded_span(captions: Field, field: Field) -> Span | None:
    first, last = _ends(field.get("a"))
    if first is None or last is None:
        return None
    is_by_year = "year" in (captions.get("a") or "").lower()
    years = _years(field.get("a" if is_by_year else "i") or "")
    numbers = (None, None) if (captions.get("b") or "(").startswith("(") else _ends(field.get("b"))
    count = captions.get("u") or ""
    restarts = count.isdecimal() and len(count) < 4 and captions.get("v") != "c"
    if captions.get("v") == "c":  # Nothing says which of the running numbers a volume has.
        numbers = None, None
    per_volume = int(count) if restarts else None
    return Span(first, last, *numbers, *years, per_volume, counts_issues(captions))


def _ends(text: str | None) -> tuple[int | None, int | None]:
    """Of `3`, `3/4` or `3-9`. An open range such as `3-` vouches only for its beginning."""
    found = re.fullmatch(r"([0-9]{1,4})(?:[-/](?:[0-9]+[-/])*([0-9]{1,4})?)?", (text or "").strip())
    return (int(found[1]), int(found[2] or found[1])) if found else (None, None)


def _years(text: str) -> tuple[int | None, int | None]:
    years = [int(year) for year in re.findall(_YEAR, text)]
    return (min(years), max(years)) if years else (None, None)


def _stated_spans(statement: str) -> list[Span] | None:
    """Of `v.1(1987)-v.10(1996), v.12` or `v.1-10 (1987-1996)`. None if any part is in doubt."""
    spans: list[Span] = []
    statement = re.sub(r"(\bv\. ?[0-9]+), ?no", r"\1:no", statement.strip(" ."))
    for part in filter(None, re.split(r" ?[,;](?![^()]*\)) ?", statement)):
        if spans and spans[-1].last_number and (more := _MORE_NUMBERS.fullmatch(part)):
            part = f"v.{spans[-1].last}:no.{more[1]}"  # As in `v.3:no.1-4, 6`.
        start = _POINT.match(part)
        rest = part[start.end() :].strip() if start else ""
        end = _POINT.fullmatch(rest[1:].strip()) if rest[1:] else start
        if not (start and end) or rest[:1] not in ("", "-"):
            return None
        first, last = int(start["volume"]), int(end["volume"])
        numbers = [int(each["number"]) if each["number"] else None for each in (start, end)]
        if start["number"] and end is not start and not (end["caption"] or end["number"]):
            last, numbers[1] = first, last  # As in `v.3:no.1-6`.
        is_year = not start["caption"] and re.fullmatch(_YEAR, start["volume"])
        if last < first or (is_year and not re.fullmatch(_YEAR, str(last))):
            return None
        dates = f"{first} {last}" if is_year else f"{start['dates']} {end['dates']}"
        caption = start["caption"] or ""
        of_issues = not start["number"] and caption.lower() in ("no.", "no", "nr.", "nr")
        of_issues = of_issues or bool(spans and not caption and spans[-1].of_issues)
        spans.append(Span(first, last, numbers[0], numbers[1], *_years(dates), None, of_issues))
    # Years among volumes are their dates, as in `1-9, 1987-1995`.
    volumes = [span for span in spans if span.first != span.first_year]
    return volumes or spans


def _held(spans: list[Span], lacking: list[Span]) -> Holdings:
    """One way of counting is kept: by volumes if any are given, else by numbers, else by years."""

    def counting(span: Span) -> int:
        return 2 if span.first == span.first_year else int(span.of_issues)

    best = min(map(counting, spans), default=0)
    holdings = Holdings(without_volumes=best == 1)
    numbers: defaultdict[int, set[int]] = defaultdict(set)
    sizes: dict[int, int] = {}
    whole: set[int] = set()
    for span in (each for each in spans if counting(each) == best):
        for volume in range(span.first, span.last + 1):
            start = (span.first_number if volume == span.first else None) or 1
            end = (span.last_number if volume == span.last else None) or span.per_volume
            if start == 1 and not (volume == span.last and span.last_number):
                whole.add(volume)
            numbers[volume].update(range(start, (end or start) + 1))
            sizes[volume] = max(sizes.get(volume, 0), span.per_volume or 0)
        if span.first_year and span.last_year:
            holdings.first_years.setdefault(span.first, span.first_year)
            holdings.last_years[span.last] = span.last_year
            if span.last - span.first == span.last_year - span.first_year:
                for offset, volume in enumerate(range(span.first, span.last + 1)):
                    holdings.first_years.setdefault(volume, span.first_year + offset)
                    holdings.last_years.setdefault(volume, span.first_year + offset)
    last = max(numbers, default=0)
    if numbers and last not in whole:
        holdings.later_numbers = tuple(range(max(numbers[last], default=0) + 1, sizes[last] + 1))
    for volume, held in numbers.items():
        # The latest volume may be still arriving, so only gaps before its last number count.
        size = max(held, default=0) if volume == last else max(sizes[volume], *held, 0)
        gaps = set() if volume in whole else set(range(1, size + 1)) - held
        holdings.volumes[volume] = _as_ranges(gaps)
    for span in lacking:
        _take_out(holdings, span)
    return holdings


def _take_out(holdings: Holdings, span: Span) -> None:
    if span.first_number and span.first == span.last and span.first in holdings.volumes:
        gaps = set(range(span.first_number, (span.last_number or span.first_number) + 1))
        holdings.volumes[span.first] += _as_ranges(gaps)
    elif not span.first_number and span.of_issues == holdings.without_volumes:
        for volume in range(span.first, span.last + 1):
            holdings.volumes.pop(volume, None)


def _as_ranges(numbers: set[int]) -> tuple[str, ...]:
    starts = sorted(number for number in numbers if number - 1 not in numbers)
    ends = sorted(number for number in numbers if number + 1 not in numbers)
    return tuple(f"{a}-{b}" if a < b else str(a) for a, b in zip(starts, ends, strict=True))
