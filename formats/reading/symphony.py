"""The flat files in which SirsiDynix Symphony writes users, charges, holds and bills."""

import re

from stackroom.formats.reading.table import InputTable

_BOUNDARY = "*** DOCUMENT BOUNDARY ***"
_TAGGED = re.compile(r"\.([\w/-]+)\.\s*\|a(.*)")
_SECRET = "USER_PIN"  # Left out, so that it reaches no page and no file of rejects.


def is_flat_file(text: str) -> bool:
    return text[:1000].lstrip().startswith(_BOUNDARY)


def read_flat_file(text: str) -> InputTable:
    """A row for each record and a column for each tag. Of a repeated tag, the first counts."""
    records: list[tuple[int, dict[str, str]]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith(_BOUNDARY):
            records.append((number, {}))
        elif (tagged := _TAGGED.fullmatch(line)) and tagged[1] != _SECRET:
            records[-1][1].setdefault(tagged[1], tagged[2].strip())
    header = list(dict.fromkeys(tag for _, tags in records for tag in tags))
    rows = [(line, [tags.get(tag, "") for tag in header]) for line, tags in records if tags]
    return InputTable(line=1, header=header, rows=rows)
