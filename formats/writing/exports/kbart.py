"""The journals as a KBART title list (NISO RP-9-2014): a row for each unbroken run."""

import re
from collections.abc import Iterator
from datetime import date

from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.core.state import State
from stackroom.domain.journals.holdings import Volume, all_volumes
from stackroom.domain.journals.kardex import Kardex
from stackroom.domain.journals.numbering import count_of
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.journals.statements import unbroken_runs
from stackroom.formats.reading.imports.journal_columns import IN_WORDS, coverage_ranges
from stackroom.formats.reading.imports.journal_values import value_of
from stackroom.formats.writing.exports.cells import cell
from stackroom.formats.writing.exports.tables import inert

COLUMNS = """
    publication_title print_identifier online_identifier date_first_issue_online
    num_first_vol_online num_first_issue_online date_last_issue_online num_last_vol_online
    num_last_issue_online title_url first_author title_id embargo_info coverage_depth notes
    publisher_name publication_type date_monograph_published_print date_monograph_published_online
    monograph_volume monograph_edition first_editor parent_publication_title_id
    preceding_publication_title_id access_type
"""
# A sign is harmless by itself. With these, a spreadsheet could call a function or a program.
_DANGEROUS = re.compile(r"^[=']|[(|!]")


def kbart_file(state: State, day: date) -> bytes:
    names = COLUMNS.split()
    lines = ["\t".join(names)]
    for journal in sorted(JOURNALS.all(state), key=lambda each: title_key(each.label)):
        for row in _rows(state, journal, day):
            lines.append("\t".join(_as_published(row.get(name, "")) for name in names))
    return "".join(f"{line}\n" for line in lines).encode()


def _as_published(text: str) -> str:
    """A knowledge base would keep the apostrophe that guards a title such as +972 Magazine."""
    text = " ".join(text.split())
    return inert(text) if _DANGEROUS.search(text) else text


def _rows(state: State, journal: Journal, day: date) -> Iterator[dict[str, str]]:
    details = journal.details
    ranges = coverage_ranges(details.coverage) if details.coverage else _held(state, journal, day)
    notes = [details.notes, f"{IN_WORDS}{details.coverage}" if ranges is None else None]
    for covered in ranges or [{}]:
        yield covered | {
            "publication_title": details.title,
            "print_identifier": cell(details.issn),
            "online_identifier": cell(details.online_issn),
            "title_url": cell(details.url),
            "title_id": journal.code,
            "embargo_info": cell(details.embargo),
            "coverage_depth": "fulltext" if details.url or details.coverage else "print",
            "notes": " ".join(filter(None, notes)),
            "publisher_name": cell(value_of(state, journal, "publisher")),
            "publication_type": "serial",
            "access_type": "P",  # KBART allows F only for what is known to be wholly free.
        }


def _held(state: State, journal: Journal, day: date) -> list[dict[str, str]]:
    """The volumes on the shelves. The last run is left open while the journal is taken."""
    volumes = [each for each in all_volumes(Kardex(state, journal), day) if each.is_held]
    ranges = []
    for run in unbroken_runs(
        [x for x in volumes if not x.volume or count_of(x.volume) is not None]
    ):
        first, last = run[0], run[-1]
        covered = {
            "num_first_vol_online": first.volume,
            "num_first_issue_online": _end_numbers(first)[0],
            "date_first_issue_online": cell(next(iter(first.years), None)),
        }
        if not (last.is_open and journal.details.is_taken_on(day)):
            covered["num_last_vol_online"] = last.volume
            covered["num_last_issue_online"] = _end_numbers(last)[1]
            covered["date_last_issue_online"] = cell(max(last.years, default=None))
        ranges.append(covered)
    return ranges


def _end_numbers(volume: Volume) -> tuple[str, str]:
    """The first and last numbers held, where the volume alone would promise more than there is."""
    numbers = sorted((each for each in volume.held if count_of(each)), key=natural)
    is_needed = volume.is_partial or not volume.volume
    return (numbers[0], numbers[-1]) if numbers and is_needed else ("", "")
