"""Recognising a COUNTER report, and reading it as commands."""

import re

from stackroom.commands.lines import Line
from stackroom.formats.reading.counter.from_json import report_from_json
from stackroom.formats.reading.counter.from_table import report_from_table
from stackroom.formats.reading.counter.report import check_kind, commands_from
from stackroom.formats.reading.input_file import InputFile

_RELEASE_4 = re.compile(r"Journal Report [0-9].{0,20}\(R4\)")


def read_counter_json(source: InputFile, data: bytes) -> list[Line]:
    return commands_from(report_from_json(data), source)


def read_counter_table(source: InputFile, text: str | None) -> list[Line] | None:
    """None if the file is some other table."""
    if text and _RELEASE_4.search(text[:100]):
        check_kind("JR1", "4")
    report = report_from_table(source, text)
    return commands_from(report, source) if report else None
