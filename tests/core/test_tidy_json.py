"""The short cut for tidy JSON must read every line as the long way does."""

import json

import pytest

from stackroom.commands.lines import line_from
from stackroom.commands.readers import tidy_json
from stackroom.commands.readers.json_lines import read_json
from stackroom.domain import vocabulary
from stackroom.domain.messages import Refusal
from stackroom.domain.shapes import fields_of

ODD_VALUES = [
    *("plain", "two  spaces", " before", "after ", " ", "", ", comma", "}", "7", "true", "1.50"),
    *("2024-02-29", "2023-02-29", "0999-01-01", "20240229", "library", "a@example.org"),
    *("tab\t", "del\x7f", "back\\slash", 'a "quote"', "e\u0301", "x" * 100, "x" * 101),
    *(7, True, None, ["a"]),
]


def meaning(line):
    command = line.command
    return line.id, (command.field, command.message) if isinstance(command, Refusal) else command


@pytest.mark.parametrize("name", vocabulary.commands())
def test_any_value_in_any_field_means_what_it_does_without_the_short_cut(name):
    fields = fields_of(vocabulary.commands()[name])
    needed = {"type": name} | {field.name: "1" for field in fields if field.required}
    for field in ("id", "type", "unknown", *(field.name for field in fields)):
        for value in ODD_VALUES:
            given = needed | {field: value}
            expected = meaning(line_from(given, "", 1))
            for separators in ((",", ":"), (" , ", ": "), (", ", ": ")):
                text = json.dumps(given, separators=separators, ensure_ascii=False)
                (line,) = read_json(text.encode(), "", None, keep_raw=False)
                assert meaning(line) == expected, text


def test_only_the_lines_that_need_it_go_the_long_way():
    block = [
        b'{"type": "ChargeBook", "accession": "7", "person": "12", "date": "2024-03-01"}\n',
        b'{"type": "ChargeBook", "accession": "7", "person": "12", "override": "yes"}\n',
        b'{"type": "discharge-book", "accession": "7", "id": "a"}\n',
    ]
    assert tidy_json.is_tidy(b"".join(block))
    lines = tidy_json.read_tidy(block, "", 1, otherwise=lambda raw, number: [])
    assert [line.number for line in lines] == [1, 3]


def test_lines_keep_their_numbers_across_blocks_of_either_kind():
    tidy, untidy = b'{"type":"AddBook","title":"Optics"}\n', b'{"type":"AddBook","title":" x"}\n'
    lines = read_json(tidy * 700 + b"\n" + untidy + tidy * 700, "", None, keep_raw=False)
    assert [line.number for line in lines] == [*range(1, 701), *range(702, 1403)]
    assert lines[700].command.title == "x"
