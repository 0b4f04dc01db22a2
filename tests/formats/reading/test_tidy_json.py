"""The short cut for tidy JSON gives what the general reader gives."""

from datetime import date

import pytest

from stackroom.domain.circulation.charging import ChargeBook
from stackroom.domain.core.messages import Refusal
from stackroom.formats.reading.json_lines import read_json

CHARGE = '{"type": "ChargeBook", "accession": "7", "person": "12", "date": "2024-03-01"}'


def read(text, *, keep_raw):
    """Keeping the text of each line turns the short cut off."""
    return [
        (x.number, x.id, x.command.message if isinstance(x.command, Refusal) else x.command)
        for x in read_json(text.encode(), "batch.jsonl", None, keep_raw)
    ]


def test_lines_keep_their_numbers_across_blocks():
    charge = ChargeBook(accession="7", person="12", date=date(2024, 3, 1))
    found = read(f"{CHARGE}\n\n" * 500, keep_raw=False)
    assert found == [(number, None, charge) for number in range(1, 1000, 2)]


@pytest.mark.parametrize("field", ["accession", "date", "due", "type", "id", "renewals", "colour"])
@pytest.mark.parametrize("ending", ["}", " }", "\t}", "\r}", ',"person":"3"}'])
def test_any_value_is_read_alike(field, ending):
    texts = ["", " ", " 7", "7 ", "a  b", "é", "\x7f", "\\t7", "\\u0020", "x" * 101, "2024-02-30"]
    values = [*(f'"{text}"' for text in texts), '"2024-04-01"', '"0001-01-01"', "7", "null", "[]"]
    for value in values:
        line = f'{CHARGE[:-1]},"{field}":{value}{ending}\n'
        assert read(line, keep_raw=False) == read(line, keep_raw=True)
