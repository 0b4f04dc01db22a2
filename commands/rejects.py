"""Saving refused lines, to be mended and submitted again."""

from collections.abc import Sequence
from typing import BinaryIO

import msgspec

from stackroom.commands.lines import Line
from stackroom.commands.outcome import Refused


def write_rejects(file: BinaryIO, lines: Sequence[Line], refused: Sequence[Refused]) -> None:
    places = {(each.file, each.line) for each in refused}
    for line in lines:
        if (line.file, line.number) in places:
            raw = line.raw.encode() if isinstance(line.raw, str) else msgspec.json.encode(line.raw)
            file.write(raw + b"\n")
