"""From the records of a file to whole MARC 21 records, one for each title.

Systems split a title over several records: when its copies do not fit into one, and when they
keep its holdings in records of their own. The parts are joined here.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from pymarc import Field, Record, Subfield

from stackroom.domain.core import wording
from stackroom.formats.reading.input_file import InputFile
from stackroom.formats.reading.marc.records import Read, from_json
from stackroom.formats.reading.marc.unimarc import as_marc21, is_unimarc

# The MARC record that the library has under a control number, given its 001 and its 003.
StoredRecord: TypeAlias = Callable[[str, str], str | None]
# By the 001 of their title, or by its place in the file if it has none.
HoldingsRecords: TypeAlias = dict[str | int, list[Read]]

_HOLDINGS_LEADER = re.compile(rb"[a-z][uvxy][ a-z\\#]{2}[ a\\#]22")
_FIRST_HOLDINGS_TAG = "841"


def whole_records(
    source: InputFile, records: Iterable[Read], holdings: HoldingsRecords
) -> Iterator[Read]:
    """Takes out of `holdings` those that it has joined to their titles."""
    joined = {each.number for group in holdings.values() for each in group}
    titles = (_as_marc21(source, _mended(read)) for read in records if read.number not in joined)
    for read in _rejoined(source, titles):
        parts = holdings.pop(_control(read, "001") or read.number, [])
        yield _joined(read, parts) if parts else read


def with_stored_titles(holdings: HoldingsRecords, stored: StoredRecord) -> Iterator[Read]:
    """Holdings whose titles are not in the file, each joined to the record that the library has."""
    for number, parts in holdings.items():
        first = parts[0]
        marc = stored(number, _control(first, "003")) if isinstance(number, str) else None
        if marc:
            yield _joined(Read(first.number, from_json(marc), ""), parts)
            continue
        fault = (
            f"this is a holdings record, and its title's record ({number}) is neither in this "
            "file nor in the library; import that first"
            if number
            else "this is a holdings record with no 004 to say which title it belongs to; "
            "export the holdings again, each after its title's record"
        )
        yield from (each._replace(record=fault) for each in parts)


def holdings_by_title(source: InputFile, records: Iterable[Read]) -> HoldingsRecords:
    """With no 004, a holdings record belongs to the title before it."""
    holdings: HoldingsRecords = defaultdict(list)
    # A quick look spares most files this reading. Zeros are those of UTF-16.
    if not _HOLDINGS_LEADER.search(source.data.replace(b"\0", b"")):
        return holdings
    before: str | int = 0
    for read in records:
        if isinstance(read.record, str):
            before = 0
        elif str(read.record.leader)[6] in "uvxy":
            holdings[_control(read, "004") or before].append(_mended(read))
        else:
            before = _control(read, "001") or read.number
    return holdings


def _control(read: Read, tag: str) -> str:
    field = None if isinstance(read.record, str) else read.record.get(tag)
    return (field.data or "").strip() if field else ""


def _mended(read: Read) -> Read:
    """Where a subfield's code has been lost, the first letter of its text stands in its place."""
    if isinstance(read.record, str) or read.marc:  # A regular record has all its codes.
        return read
    damaged = [f for f in read.record.fields for code, _ in f.subfields if not code.isascii()]
    for field in damaged:
        field.subfields = with_codes(field.subfields)
    if not damaged:
        return read
    tags = ", ".join(dict.fromkeys(field.tag for field in damaged))
    warning = f"field {tags} has a subfield with no code; its text is joined to the one before"
    return read._replace(warnings=(*read.warnings, warning))


def with_codes(subfields: list[Subfield]) -> list[Subfield]:
    mended: list[Subfield] = []
    for code, text in subfields:
        if code.isascii():
            mended.append(Subfield(code, text))
        elif mended and mended[-1].code.isalpha():
            mended[-1] = Subfield(mended[-1].code, f"{mended[-1].value} {code}{text}")
        else:
            mended.append(Subfield("a", code + text))
    return mended


def _as_marc21(source: InputFile, read: Read) -> Read:
    if isinstance(read.record, str) or not is_unimarc(read.record):
        return read
    message = f"this is UNIMARC; it is kept as MARC 21, which {wording.verb('export marc')} writes"
    source.warn(message, "unimarc")
    return read._replace(record=as_marc21(read.record), was_unimarc=True, marc=None)


def _rejoined(source: InputFile, records: Iterable[Read]) -> Iterator[Read]:
    group: list[Read] = []
    for read in records:
        if group and not _continues(group[0], read):
            yield _joined(group[0], group[1:])
            group = []
        elif group:
            message = f"some titles, such as no. {group[0].number}, are split over several records"
            source.warn(f"{message}; the parts were joined", "split")
        group.append(read)
    if group:
        yield _joined(group[0], group[1:])


def share_a_number(one: Read, other: Read) -> bool:
    return _control(one, "001") == _control(other, "001") != ""


def _continues(first: Read, later: Read) -> bool:
    """Whether the later record has the same description, or none, and other copies."""
    if isinstance(first.record, str) or isinstance(later.record, str):
        return False
    if not share_a_number(first, later):
        return False
    known = set(map(str, first.record.fields))
    further = [field for field in later.record.fields if str(field) not in known]
    return bool(further) and all(field.tag >= _FIRST_HOLDINGS_TAG for field in further)


def _joined(first: Read, parts: list[Read]) -> Read:
    record = first.record
    if not parts or isinstance(record, str):
        return first
    for part in parts:
        assert isinstance(part.record, Record)
        further = [field for field in part.record.fields if field.tag >= _FIRST_HOLDINGS_TAG]
        record.fields += _not_yet_in(record, further)
    return Read(
        first.number,
        record,
        ("" if first.raw.endswith("\x1d") else "\n").join(
            each.raw for each in (first, *parts) if each.raw
        ),
        tuple(warning for each in (first, *parts) for warning in each.warnings),
        (*first.parts, *(each.number for each in parts)),
        first.was_unimarc,
    )


def _not_yet_in(record: Record, fields: list[Field]) -> list[Field]:
    """An 863 means nothing without the 853 before it, so a repeated 853 stays if any is new."""
    known = set(map(str, record.fields))
    new = [field for field in fields if str(field) not in known]
    if not any(field.tag == "863" for field in new):
        return new
    return [field for field in fields if field.tag == "853" or str(field) not in known]
