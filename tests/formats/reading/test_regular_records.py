"""Regular binary records take a quicker way, which must come to the same."""

import json

import pytest
from made_files import marc

from stackroom.formats.reading.input_file import InputFile
from stackroom.formats.reading.marc.binary import read_binary
from stackroom.formats.reading.marc.records import to_json

TITLE = {"245": {"ind1": "1", "ind2": "0", "subfields": [{"a": "Optics /"}, {"c": "Ada"}]}}


def read(*fields):
    (only,) = read_binary(InputFile("made.mrc", marc(b"001 7", b"245 10$aOptics /$cAda", *fields)))
    return only


@pytest.mark.parametrize(
    "text", ["", "plain", 'a "quoted" one', "C:\\", "Größe 😀", "\t\x7f", '"}]}},', "u001f"]
)
def test_the_json_of_a_regular_record_is_made_without_splitting_it(text):
    note = {"500": {"ind1": " ", "ind2": " ", "subfields": [{"a": text}, {"5": text}]}}
    expected = {"leader": "00000nam a2200000 a 4500", "fields": [{"001": "7"}, TITLE, note]}
    found = read(f"500   $a{text}$5{text}".encode())
    assert found.marc == to_json(found.record) == json.dumps(expected, separators=(",", ":"))


@pytest.mark.parametrize(
    "field",
    [
        b"500   $aC:\\u001fb",
        b"500   $aEnds with a delimiter$",
        b"500   $aTwo$$bdelimiters",
        b'500   $"Odd code',
        "500   $éLost code".encode(),
        b"500   No code",
        b"500 1$aOne indicator",
        b'500 "\\$aOdd indicators',
        b"500 ",
        b'5"0   $aOdd tag',
        b"008 A late control field",
    ],
)
def test_any_other_record_is_split_field_by_field(field):
    assert read(field).marc is read(field, b"650  0$aOptics").marc is None
    assert json.loads(to_json(read(field).record))["fields"][1] == TITLE


def test_a_field_answers_the_same_before_it_is_split_and_follows_changes_after():
    def answers(field):
        return field.get("a"), field.get("z", "-"), field.get_subfields("x", "a"), "x" in field

    field = read(b"650  0$aOptics$xHistory$aLight").record["650"]
    assert answers(field) == ("Optics", "-", ["Optics", "History", "Light"], True)
    assert field.get_subfields() == field.get_subfields("ax", "]") == []
    field.delete_subfield("x")
    field.add_subfield("z", "Peru")
    assert answers(field) == ("Optics", "Peru", ["Optics", "Light"], False)
